// The stretch of a run that a command shows.
#pragma once

#include <cstdint>
#include <string>

#include "tools/commands/loading.hpp"

namespace s370::tools {

struct Window {
  std::uint64_t skip = 0;
  std::string at{};
  std::uint64_t count = 0;

  bool operator==(const Window&) const = default;

  /// The default of --count is `count` as it stands.
  void declare(CommandLine& line, std::uint64_t max_count);

  /// Runs to the first instruction, and is then `running`. Throws Failure.
  RunResult reach(Session& session) const;
};

}  // namespace s370::tools
