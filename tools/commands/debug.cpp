// s370 debug
#include <cstdint>
#include <optional>
#include <string_view>

#include <unistd.h>

#include "tools/commands/running.hpp"
#include "tools/debugger/debugger.hpp"
#include "tools/debugger/line_editor.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/terminal.hpp"

namespace s370::tools {
namespace {

int load_and_debug(CommandLine& line) {
  Loading loading;
  std::uint64_t max_instructions = unlimited;
  loading.declare(line);
  line.count("--max-instructions", max_instructions, "Stop any one command after N instructions");
  line.parse();
  Session session{loading.options, loading.console};
  return debug_session(session, max_instructions);
}

}  // namespace

int debug_session(Session& session, std::uint64_t max_instructions,
                  const OutputOptions& output_options) {
  const auto write = [](std::string_view text) {
    Progress::erase();
    print(text);
  };
  Debugger debugger{session, write, wants_colour(STDOUT_FILENO)};
  debugger.max_instructions = max_instructions;
  debugger.width = LineWidth{STDOUT_FILENO};
  RunOutputs outputs{session, output_options};
  std::optional<LineEditor> editor;
  if (isatty(STDIN_FILENO) != 0) {
    editor.emplace([&](std::string_view line) { return debugger.completions(line); });
    print("Enter steps, g runs, back undoes, help lists the commands.\n");
    debugger.show_next();
  }
  bool cut_short = false;  // whether Ctrl-C has stopped a command
  bool last_cut_short = false;
  while (!debugger.finished() && !must_exit()) {
    clear_interrupt();
    const auto line = editor ? editor->read() : read_standard_input_line();
    if (line) {
      debugger.execute(*line);
      last_cut_short = interrupted();
      cut_short |= last_cut_short;
    } else if (!interrupted()) {
      break;
    }
  }
  clear_interrupt();
  const bool by_signal = must_exit() || (cut_short && !debugger.ending().ended());
  outputs.save(by_signal ? RunResult{RunResult::Status::interrupted} : debugger.ending());
  if (last_cut_short && !editor) return exit_interrupted;
  return debugger.assertion_failed() ? exit_nonzero_result : exit_success;
}

const Command debug_command{"debug", "Step through a program, forwards and backwards",
                            "  s370 debug prog.obj\n"
                            "  s370 debug prog.obj < script",
                            load_and_debug};

}  // namespace s370::tools
