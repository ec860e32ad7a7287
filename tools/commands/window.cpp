#include <cstdint>

#include <fmt/format.h>

#include "tools/commands/running.hpp"
#include "tools/support/failure.hpp"

namespace s370::tools {

void Window::declare(CommandLine& line, std::uint64_t max_count) {
  line.count("--skip", skip, "Start after N instructions");
  line.text("--at", at, "Then start on reaching this address, name or FILE:LINE", "ADDRESS");
  line.count("--count", count, fmt::format("Instructions to show ({})", count), max_count);
}

RunResult Window::reach(Session& session) const {
  using enum RunResult::Status;
  const std::uint32_t goal = at.empty() ? 0 : session.parse_address(at);
  RunResult result = skip != 0 ? session.run({.count = skip}) : RunResult{};
  if (result.status == running && !at.empty()) {
    core::Arrival arrival{goal};
    result = session.run({.until = &arrival});
    if (result.status == paused ||
        (result.status == limit && session.next_instruction().address == goal))
      return {};
  }
  if (result.status == limit) throw Failure("the instruction limit comes before the window");
  return result;
}

}  // namespace s370::tools
