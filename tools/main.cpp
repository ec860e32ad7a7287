// The process: signals, the options of every command, and the report of an error that ends it.
#include <csignal>
#include <cstdio>
#include <exception>
#include <new>
#include <string_view>
#include <typeinfo>

#include "tools/commands/commands.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/log.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/paths.hpp"
#include "tools/support/signals.hpp"

namespace s370::tools {
namespace {

constexpr const char* footer = R"(Examples:
  s370 run prog.obj                 link, run and show the registers
  s370 debug prog.asm               step through source
  s370 hfp explain SER 1 0.1        watch one subtraction
  s370 dump prog.obj                look inside a deck
  s370 run --help                   the options of one command

Exit status: 0 returned 0 or disabled wait, 1 another return code, 2 bad usage or input,
3 abnormal end, 4 limit reached, 130 Ctrl-C.)";

int execute(int argc, char** argv) try {
  CommandLine line{{argv + 1, argv + argc},
                   "s370: an IBM System/370 and its hexadecimal floating-point unit",
                   footer};
  line.version("s370 " S370_VERSION);
  line.flag(
      "-v,--verbose", [] { set_log_level(Level::detail); }, "Say what is being done");
  line.flag(
      "-q,--quiet", [] { set_log_level(Level::error); }, "Report only errors and abnormal ends");
  const Command commands[] = {run_command,     debug_command,    call_command, asm_command,
                              compile_command, timeline_command, view_command, accuracy_command,
                              bench_command,   models_command,   dump_command, extract_command,
                              hfp_command};
  return line.choose(commands);
} catch (const HelpShown&) {
  return exit_success;
}

/// The standard library's own failures to allocate have only their type's name for a message.
std::string_view cause_of(const std::exception& error) {
  const bool unexplained =
      typeid(error) == typeid(std::bad_alloc) || typeid(error) == typeid(std::bad_array_new_length);
  return unexplained ? "out of memory: the input needs more than this process may use"
                     : error.what();
}

}  // namespace
}  // namespace s370::tools

int main(int argc, char** argv) {
  using namespace s370::tools;
  try {
    occupy_standard_descriptors();
    // A closed pipe or a size limit is a failed write, which cleans up and says so.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    discard_output_on_signals();
    const int status = execute(argc, argv);
    flush_standard_output();
    if (must_exit()) end_by_signal(interruption());
    return interrupted() ? exit_interrupted : status;
  } catch (const std::exception& error) {
    std::fflush(stdout);
    log(Level::error, cause_of(error));
    return exit_bad_input;
  }
}
