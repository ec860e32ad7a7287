#include "tools/commands/window.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "core/cpu/control.hpp"
#include "tools/program/locations.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/terminal.hpp"

namespace s370::tools {

void Window::declare(CommandLine& line, std::uint64_t most) {
  line.count("--skip", skip, "Start after N instructions");
  line.text("--at", at, "Then start on reaching this address, name or FILE:LINE", "ADDRESS");
  line.count("--count", count, fmt::format("Instructions to show ({})", count), most);
}

core::Ending Window::reach(Session& session) const {
  const std::uint32_t goal = at.empty() ? 0 : session.parse_address(at);
  halt_when(session.machine(), interruption());
  core::Ending ending;
  while (ending.status == core::Ending::Status::limit && !interrupted()) {
    const std::uint64_t done = session.machine().instructions();
    if (done >= skip && (at.empty() || session.machine().registers().psw.address() == goal)) break;
    if (done >= max_instructions) throw Failure("the instruction limit comes before the window");
    ending = session.run(done < skip ? std::min(skip, max_instructions) - done : 1);
  }
  return ending;
}

bool Window::goes_on(const Session& session, std::uint64_t taken,
                     const core::Ending& ending) const {
  return ending.status == core::Ending::Status::limit && taken < count &&
         session.machine().instructions() < max_instructions;
}

}  // namespace s370::tools
