// s370 call
#include "tools/commands/commands.hpp"
#include "tools/commands/debug.hpp"
#include "tools/commands/run.hpp"
#include "tools/commands/timeline.hpp"

namespace s370::tools {
namespace {

int call_routine(CommandLine& line) {
  Loading loading;
  RunOptions run;
  TimelineOptions timeline;
  bool debugging = false;
  bool drawing = false;
  line.text("NAME", loading.options.program.link.entry, "The routine");
  line.require("NAME");
  line.texts("ARG", loading.options.program.arguments.emplace(),
             "DC operands, such as D'2' or X'41200000'");
  loading.declare_machine(line);
  run.declare(line);
  line.flag("--debug", debugging, "Step through the call");
  line.flag("--timeline", drawing, "Show the call's timeline");
  line.exclude("--timeline", "--debug");
  timeline.declare(line);
  line.parse();

  Session session{loading.options, loading.console};
  timeline.window.max_instructions = run.max_instructions;
  if (drawing || !timeline.svg.empty() || !timeline.kanata.empty())
    return draw_session(session, loading.console, timeline);
  return debugging ? debug_session(session, run.max_instructions) : run_session(session, run);
}

}  // namespace

const Command call_command{"call", "Call one routine of a library, and show its result",
                           "  s370 call DSQRT \"D'2'\" --library fortlib\n"
                           "  s370 call FDXPD# \"D'2'\" \"D'0.5'\" --library fortlib --debug",
                           call_routine};

}  // namespace s370::tools
