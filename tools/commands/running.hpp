// What s370 call shares with run, debug and timeline, by the file that defines it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "tools/commands/commands.hpp"
#include "tools/commands/loading.hpp"
#include "tools/commands/outputs.hpp"

namespace s370::tools {

// run.cpp
struct RunOptions {
  OutputOptions outputs;
  bool accuracy = false;
  std::vector<std::string> shown;  ///< storage for the report on accuracy
};

int run_session(Session& session, const RunOptions& options);

// debug.cpp
/// The limit is on each command, so the session must have none. Only the final state can be
/// written.
int debug_session(Session& session, std::uint64_t max_instructions,
                  const OutputOptions& output_options = {});

// window.cpp
/// The stretch of a run that a command shows.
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

// timeline.cpp
struct TimelineOptions {
  Window window{.count = 40};
  std::filesystem::path svg;
  std::filesystem::path kanata;

  void declare(CommandLine& line);
};

int draw_session(Session& session, Console& console, const TimelineOptions& options,
                 const OutputOptions& output_options = {});

}  // namespace s370::tools
