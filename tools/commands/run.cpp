// s370 run
#include <cstdint>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "tools/accuracy/follower.hpp"
#include "tools/commands/running.hpp"
#include "tools/report/report.hpp"
#include "tools/support/address_names.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/log.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

/// A function need not set R15, so for a call only a small number there is a return code.
bool signals_failure(const Session& session, const core::Ending& ending) {
  const std::int32_t code = session.return_code(ending);
  return session.is_call() ? code > 0 && code < 4096 : code != 0;
}

RunResult run_with_progress(Session& session, bool wanted) {
  Progress progress{wanted};
  return session.run({.now_and_then = [&] {
    if (!progress.due()) return;
    progress.show(fmt::format(
        "{}, at {}; Ctrl-C stops", counted(session.machine().instructions(), "instruction"),
        address_and_location(session.image(), session.next_instruction().address)));
  }});
}

void show_ending(Session& session, const RunResult& result, const RunOptions& options) {
  const std::size_t width = report_width();
  const core::Ending& ending = result.ending;
  if (ending.status == core::Ending::Status::returned) session.dd_table().note_unread_data();
  if (ending.status == core::Ending::Status::returned && session.is_call()) {
    // Such as 16, with which FORTRAN's runtime ends a run: the registers then hold no result.
    if (signals_failure(session, ending)) report(ending_report(session, ending, width));
    (options.outputs.json == "-" ? report : print)(call_result(session) + counts_summary(session));
  } else if (result.abend() || result.interrupted() || logs(Level::summary)) {
    report(
        ending_report(session, ending, width) +
        (result.abend() ? last_instructions(session, width) : "") +
        (options.accuracy && !result.abend() ? "" : all_registers(session.machine().registers())) +
        counts_summary(session));
  }
}

int load_and_run(CommandLine& line) {
  Loading loading;
  RunOptions options;
  loading.declare(line);
  loading.declare_limit(line);
  options.outputs.declare(line);
  line.parse();
  Session session{loading.options, loading.console};
  return run_session(session, options);
}

}  // namespace

int run_session(Session& session, const RunOptions& options) {
  RunOutputs outputs{session, options.outputs};
  std::vector<accuracy::ShownStorage> shown;
  shown.reserve(options.shown.size());
  for (const std::string& text : options.shown)
    shown.push_back(accuracy::parse_shown(session, text));
  const auto follower = options.accuracy ? accuracy::Follower::of(session) : nullptr;

  const RunResult result =
      run_with_progress(session, logs(Level::summary) && !options.outputs.trace);
  show_ending(session, result, options);
  outputs.show_profile();
  if (follower) {
    const accuracy::Findings findings = follower->findings(shown);
    report(accuracy_report(session, findings, report_width()));
    outputs.save(result, [&](Json& json) { add_json(json, session, findings); });
  } else {
    outputs.save(result);
  }
  if (!result.ended()) return result.interrupted() ? exit_interrupted : exit_limit;
  if (result.abend()) return exit_abend;
  return signals_failure(session, result.ending) ? exit_nonzero_result : exit_success;
}

const Command run_command{"run", "Link and run a program",
                          "  s370 run main.obj sub.obj --library lib --map\n"
                          "  s370 run prog.obj --trace --max-instructions 100\n"
                          "  s370 run --image storage.bin --json -",
                          load_and_run};

}  // namespace s370::tools
