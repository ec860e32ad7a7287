// Debugger commands on a small program. The input's length chooses the timing model and pace.
#include "tools/debugger/debugger.hpp"

#include <string>
#include <string_view>

#include "tests/fuzz/fuzz.hpp"
#include "tools/commands/console.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/log.hpp"

namespace s370::fuzz {
namespace {

loader::Image linked_program() {
  tools::set_log_level(tools::Level::none);
  tools::Frontend nobody;
  require(std::freopen("/dev/null", "r", stdin) != nullptr, "the program has no input");
  return tools::Session{{.program = {.files = {S370_SEEDS "/debugged.asm"}}}, nobody}.image();
}

}  // namespace

void try_input(Input input) {
  static const loader::Image image = linked_program();
  constexpr const char* models[] = {"none", "370-195", "none", "360-91"};
  tools::Console console;
  console.sink = [](std::string_view text) {
    require_plain(text.substr(text.starts_with('\f') ? 1 : 0));
  };
  tools::Session session{{.model = models[input.size() % 4], .linked = image}, console};
  std::size_t written = 0;
  const auto write = [&](std::string_view text) {
    require_plain(text);
    written += text.size();
    if (written > 30'000) throw tools::WriteFailure("enough");
  };
  // A checkpoint takes far longer than the rest, so few inputs run fast.
  const tools::Pace pace = input.size() % 7 == 0 ? tools::Pace{1, 16, 4} : tools::Pace{};
  tools::Debugger debugger{session, write, false, pace};
  debugger.max_instructions = 60;

  // `back` undoes the user's changes with the step before them, so one step comes first.
  const core::Machine& machine = session.machine();
  const core::Registers start = machine.registers();
  debugger.execute("step");
  try {
    const std::string script = loader::decode_text(input);
    std::string_view rest = script;
    for (int line = 0; line < 30 && !rest.empty(); ++line) {
      debugger.execute(loader::take_line(rest));
      if (machine.instructions() == 0) return;
    }
  } catch (const tools::WriteFailure&) {
    return;
  }
  written = 0;
  debugger.execute("back 100000");
  require(machine.registers() == start && machine.cycles() == 0, "back restores the registers");
  require(machine.read(image.origin, image.bytes.size()) == image.bytes, "back restores storage");
}

}  // namespace s370::fuzz
