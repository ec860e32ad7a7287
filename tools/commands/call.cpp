// s370 call
#include <cstdint>
#include <utility>

#include "tools/commands/running.hpp"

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
  loading.declare_limit(line);
  run.outputs.declare(line);
  line.flag("--debug", debugging, "Step through the call");
  line.flag("--timeline", drawing, "Show the call's timeline");
  line.exclude("--timeline", "--debug");
  timeline.declare(line);
  line.parse();

  drawing = drawing || !timeline.svg.empty() || !timeline.kanata.empty();
  if (drawing && debugging)
    loading.console.warn("--debug does not go with a timeline, and is left out");
  if (!drawing && timeline.window != TimelineOptions{}.window)
    loading.console.warn("--skip, --at and --count are for --timeline, and are left out");
  if (debugging && !drawing) {
    const OutputOptions& wanted = run.outputs;
    if (wanted.trace || !wanted.trace_json.empty() || wanted.profile)
      loading.console.warn(
          "a trace or a profile does not go with --debug, and is left out; t+ traces there");
    const std::uint64_t limit = std::exchange(loading.options.max_instructions, unlimited);
    Session session{loading.options, loading.console};
    return debug_session(session, limit, {wanted.save_storage, wanted.json});
  }
  Session session{loading.options, loading.console};
  return drawing ? draw_session(session, loading.console, timeline, run.outputs)
                 : run_session(session, run);
}

}  // namespace

const Command call_command{"call", "Call one routine of a library, and show its result",
                           "  s370 call DSQRT \"D'2'\" --library fortlib\n"
                           "  s370 call FDXPD# \"D'2'\" \"D'0.5'\" --library fortlib --debug",
                           call_routine};

}  // namespace s370::tools
