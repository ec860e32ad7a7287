// s370 timeline
#include "tools/timeline/timeline.hpp"

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "tools/commands/running.hpp"
#include "tools/report/report.hpp"
#include "tools/support/address_names.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

constexpr std::uint64_t max_window = 100'000;

/// Makes a row of each step, and stops the run before the window grows too wide.
class TimelineRecorder : public StepObserver, public core::StopCondition {
 public:
  explicit TimelineRecorder(const Session& session) : session_(session) {}

  core::StepDetail needs() const override { return {.cycles = false, .schedule = true}; }

  void after_step(const StepRecord& step, const RunResult& /*result*/) override {
    if (!step.executed.began) return;
    if (timeline_.rows.empty()) first_cycle_ = step.schedule.phases.front().begin;
    too_wide = session_.machine().cycles() - first_cycle_ > max_window;
    if (too_wide) return;
    timeline_.rows.push_back({location_or_address(session_.image(), step.instruction.address),
                              session_.text_of(step.instruction)});
    passages_.emplace_back();
    deal_out(session_, step.schedule, passages_);
    rest_.clear();
    forecast(session_.machine(), rest_);
  }

  bool stops_after(const core::Executed& /*executed*/) override { return too_wide; }

  Timeline finish() && {
    deal_out(session_, rest_, passages_);
    for (std::size_t i = 0; i < passages_.size(); ++i)
      timeline_.rows[i].phases = std::move(passages_[i].phases);
    return std::move(timeline_);
  }

  bool too_wide = false;

 private:
  const Session& session_;
  Timeline timeline_;
  std::vector<Passage> passages_;
  core::Schedule rest_;  ///< what is left of them if nothing more is issued
  std::uint64_t first_cycle_ = 0;
};

int load_and_draw(CommandLine& line) {
  Loading loading;
  TimelineOptions options;
  loading.declare(line);
  loading.declare_limit(line);
  options.declare(line);
  line.parse();
  Session session{loading.options, loading.console};
  return draw_session(session, loading.console, options);
}

}  // namespace

void TimelineOptions::declare(CommandLine& line) {
  window.declare(line, 10'000);
  line.path("--svg", svg, "Write a picture");
  line.path("--kanata", kanata, "Write a log for the Konata viewer");
}

int draw_session(Session& session, Console& console, const TimelineOptions& options,
                 const OutputOptions& output_options) {
  if (session.model() == nullptr)
    throw Failure("--model none counts no cycles, so it has no timeline");
  console.sink = report;
  const auto svg = OutputFile::if_named(options.svg, session.files_in_use());
  const auto kanata = OutputFile::if_named(options.kanata, session.files_in_use());
  RunOutputs outputs{session, output_options};
  RunResult result = options.window.reach(session);
  const std::uint64_t first = session.machine().instructions();
  TimelineRecorder recorder{session};
  session.observe(recorder);
  if (result.status == RunResult::Status::running)
    result = session.run({options.window.count, &recorder});
  if (result.interrupted()) {
    outputs.save(result);
    return exit_interrupted;
  }
  if (recorder.too_wide)
    console.warn(
        fmt::format("the window is cut short: it can show {} cycles", with_commas(max_window)));
  Timeline timeline = std::move(recorder).finish();

  const bool abend = result.abend();
  if (abend) report(ending_report(session, result.ending, report_width()));
  if (timeline.rows.empty()) {
    if (!abend)
      throw Failure("the window is empty; the program ran " + counted(first, "instruction"));
    outputs.save(result);
    return exit_abend;
  }
  timeline.title = fmt::format("Model {}: instructions {} to {}", session.model_name(),
                               with_commas(first + 1), with_commas(first + timeline.rows.size()));
  if (options.svg != "-" && options.kanata != "-")
    (output_options.json == "-" ? report : print)(timeline_text(timeline));
  outputs.show_profile();
  outputs.save(result);
  if (svg) svg->write_whole(timeline_svg(timeline));
  if (kanata) kanata->write_whole(timeline_kanata(timeline));
  return abend ? exit_abend : exit_success;
}

const Command timeline_command{"timeline", "Show what each instruction did in each cycle",
                               "  s370 timeline prog.obj --at MAIN+56 --count 24\n"
                               "  s370 timeline prog.obj --model 360-91 --skip 1000 --svg loop.svg",
                               load_and_draw};

}  // namespace s370::tools
