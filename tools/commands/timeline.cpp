// s370 timeline
#include "tools/commands/timeline.hpp"

#include <algorithm>
#include <cstdint>
#include <string>

#include <fmt/format.h>
#include <unistd.h>

#include "tools/commands/commands.hpp"
#include "tools/program/locations.hpp"
#include "tools/report/abend.hpp"
#include "tools/report/registers.hpp"
#include "tools/report/timing.hpp"
#include "tools/report/trace.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"
#include "tools/timeline/timeline.hpp"

namespace s370::tools {
namespace {

constexpr std::uint64_t max_window = 100'000;

/// Hands each phase to its instruction's row, unless that is before the window.
void distribute(const Session& session, const core::Schedule& schedule, Timeline& timeline) {
  for (const auto& phase : schedule.phases) {
    if (phase.age >= timeline.rows.size()) continue;
    Timeline::Row& row = timeline.rows[timeline.rows.size() - 1 - phase.age];
    row.phases.push_back(phase);
    const std::string awaited = awaited_name(session, phase.what, phase.awaited);
    if (!awaited.empty() && std::ranges::count(row.awaited, awaited) == 0)
      row.awaited.push_back(awaited);
  }
}

int load_and_draw(CommandLine& line) {
  Loading loading;
  TimelineOptions options;
  loading.declare(line);
  line.count("--max-instructions", options.window.max_instructions, "Stop after N instructions");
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

int draw_session(Session& session, Console& console, const TimelineOptions& options) {
  if (session.model() == nullptr)
    throw Failure("--model none counts no cycles, so it has no timeline");
  console.sink = report;
  const auto svg = OutputFile::if_named(options.svg, session.files_in_use());
  const auto kanata = OutputFile::if_named(options.kanata, session.files_in_use());
  catch_interrupts();
  core::Ending ending = options.window.reach(session);
  if (interrupted()) return exit_interrupted;

  const std::uint64_t first = session.machine().instructions();
  Timeline timeline;
  core::Schedule schedule;
  core::Schedule rest;
  for (TracedStep step; options.window.goes_on(session, timeline.rows.size(), ending);) {
    ending = traced_step(session, step, &schedule);
    if (!step.executed.began) break;
    const core::Instruction& instruction = step.executed.instruction;
    const std::uint64_t begin =
        timeline.rows.empty() ? schedule.phases.front().begin : timeline.begin();
    if (session.machine().cycles() - begin > max_window) {
      console.warn(
          fmt::format("the window is cut short: it can show {} cycles", with_commas(max_window)));
      break;
    }
    timeline.rows.push_back(
        {location_or_address(session.image(), instruction.address), session.text_of(instruction)});
    distribute(session, schedule, timeline);
    rest.clear();
    forecast(session.machine(), rest);
  }
  distribute(session, rest, timeline);
  const bool abend = ending.status == core::Ending::Status::abend;
  if (abend) report(abend_report(session, ending, LineWidth{STDERR_FILENO}()));
  if (timeline.rows.empty()) {
    if (abend) return exit_abend;
    throw Failure(
        fmt::format("the window is empty; the program ran {}", counted(first, "instruction")));
  }
  timeline.title = fmt::format("Model {}: instructions {} to {}", session.model_name(),
                               with_commas(first + 1), with_commas(first + timeline.rows.size()));
  if (options.svg != "-" && options.kanata != "-") print(timeline_text(timeline));
  session.dd_table().save();
  if (svg) svg->write_whole(timeline_svg(timeline));
  if (kanata) kanata->write_whole(timeline_kanata(timeline));
  return abend ? exit_abend : exit_success;
}

const Command timeline_command{"timeline", "Show what each instruction did in each cycle",
                               "  s370 timeline prog.obj --at MAIN+56 --count 24\n"
                               "  s370 timeline prog.obj --model 360-91 --skip 1000 --svg loop.svg",
                               load_and_draw};

}  // namespace s370::tools
