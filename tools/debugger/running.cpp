// The commands that run the program, forwards and backwards.
#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "tools/debugger/call_stack.hpp"
#include "tools/debugger/debugger.hpp"
#include "tools/report/report.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"
#include "tools/timeline/passages.hpp"

namespace s370::tools {
namespace {

bool stalls_issue(core::Activity activity) {
  using enum core::Activity;
  return std::ranges::count(std::array{wait_stack, wait_operand_buffer, wait_store_buffer,
                                       wait_address, wait_condition_code, wait_drain},
                            activity) != 0;
}

/// Pauses where either the user's breakpoints and watches or the command's own goal would.
class StopsOrGoal : public core::StopCondition {
 public:
  StopsOrGoal(Stops& stops, core::StopCondition& goal) : stops_(stops), goal_(goal) {}
  Interest interest() const override { return stops_.interest(); }
  bool wants(const core::Instruction& each) const override {
    return stops_.wants(each) || goal_.wants(each);
  }
  bool stops_before(const core::Instruction& next) override {
    return stops_.stops_before(next) || goal_.stops_before(next);
  }
  bool stops_after(const core::Executed& executed) override {
    return stops_.stops_after(executed) || goal_.stops_after(executed);
  }

 private:
  Stops& stops_;
  core::StopCondition& goal_;
};

}  // namespace

void Debugger::show_next() { write_(layout().alone("Next: ", session_.next_instruction())); }

bool Debugger::can_run() {
  clear_interrupt();
  stops_.note_values();
  if (ending_.ended())
    write_("The program has ended. `back` goes back, and `psw ia=ADDR` goes on from elsewhere.\n");
  return !ending_.ended();
}

/// Shows what came of a step or a run. False if the command should stop, once it has said why.
bool Debugger::report(const RunResult& result, bool show) {
  if (result.status == RunResult::Status::read_interrupted) {
    write_("Interrupted\n");
    show_next();
    return false;
  }
  const StepRecord& step = session_.last_step();
  const bool ended = result.ended();
  std::string reason = step.executed.began ? stops_.reason(step) : "";
  if (const auto code = step.executed.program_interruption; code != 0 && !ended) {
    reason += fmt::format("Program check {:02X}: {} exception; its handler is next\n", code,
                          core::program_interruption_name(code));
  }
  if (interrupted()) reason += "Interrupted\n";
  if (step.executed.began && (show || tracing_ || ended || !reason.empty())) {
    replayer_.recover_precisions();
    write_(trace_lines(layout(), step));
  }
  if (!reason.empty()) write_(reason);
  if (ended) {
    ending_ = result;
    write_(ending_report(session_, result.ending, width()) + counts_summary(session_));
  } else if (!reason.empty()) {
    show_next();
  }
  return !ended && reason.empty();
}

/// `goal` stops a fast run where `arrived` may hold. Without one, every step is shown.
void Debugger::run_until(const std::function<bool()>& arrived, core::StopCondition* goal) {
  if (!can_run()) return;
  next_tick_.reset();
  const bool show = goal == nullptr;
  Progress progress{!show && !tracing_};
  const std::uint64_t start = replayer_.position();
  const auto done = [&] { return replayer_.position() - start; };
  const auto show_progress = [&] {
    if (progress.due()) progress.show(counted(done(), "instruction") + "; Ctrl-C stops");
  };
  const auto advance = [&] {
    if (show || tracing_ || done() < steps_first_) return replayer_.step();
    StopsOrGoal either{stops_, *goal};
    return replayer_.run(either, max_instructions - done(), show_progress);
  };
  while (report(advance(), show)) {
    if (arrived()) return show ? void() : show_next();
    if (done() >= max_instructions) {
      write_("The instruction limit was reached\n");
      return show_next();
    }
  }
}

void Debugger::step(Words words) {
  std::uint64_t left = count_in(words, 1);
  run_until([&] { return --left == 0; }, nullptr);
}

void Debugger::next(Words /*words*/) {
  const std::uint64_t start = session_.machine().instructions();
  const core::Registers before = session_.machine().registers();
  CallStack calls{session_.machine()};
  const auto returned = [&] { return calls.stops_after(session_.last_step().executed); };
  bool in_call = false;
  run_until([&] { return (in_call = !returned()), true; }, nullptr);
  if (!in_call) return;
  const auto arrived = [&] {
    if (!returned()) return false;
    write_(filled(fmt::format("Returned after {}:",
                              counted(session_.machine().instructions() - start, "instruction")),
                  changed_registers(before, session_.machine().registers(), 8), width()));
    return true;
  };
  run_until(arrived, &calls);
}

void Debugger::until(Words words) {
  const core::Instruction here = session_.next_instruction();
  const std::uint32_t goal = words.empty() ? (here.address + here.length()) & core::address_mask
                                           : session_.parse_address(words[0]);
  core::Arrival arrival{goal};
  run_until([&] { return session_.last_step().after.psw.address() == goal; }, &arrival);
}

void Debugger::go(Words /*words*/) {
  core::StopCondition nowhere;
  run_until([] { return false; }, &nowhere);
}

void Debugger::back(Words words) {
  const std::uint64_t wanted = count_in(words, 1);
  const std::uint64_t done = replayer_.back(wanted);
  if (done != 0 || session_.machine().instructions() == 0) ending_ = {};
  next_tick_.reset();
  write_(fmt::format("Back {}{}\n", counted(done, "instruction"),
                     done < wanted ? ", to the start" : ""));
  show_next();
}

void Debugger::trace_on(Words /*words*/) {
  tracing_ = true;
  write_("Tracing is on\n");
}

void Debugger::trace_off(Words /*words*/) {
  tracing_ = false;
  write_("Tracing is off\n");
}

/// An instruction takes effect on the registers when the instruction unit reaches it.
void Debugger::tick(Words words) {
  if (session_.model() == nullptr) throw Failure("--model none counts no cycles");
  clear_interrupt();
  stops_.note_values();
  bool go_on = true;
  for (std::uint64_t left = std::min(count_in(words, 1), max_instructions);
       left != 0 && go_on && !interrupted(); --left) {
    const std::uint64_t cycle = next_tick_.value_or(totals_of(session_.machine()).next_issue);
    if (!ending_.ended() && totals_of(session_.machine()).next_issue <= cycle) {
      const RunResult result = replayer_.step({.schedule = true});
      ticked_ = session_.last_step().schedule;
      go_on = report(result, true);
    }
    if (cycle >= totals_of(session_.machine()).cycles) {
      if (go_on) can_run();
      return;
    }
    show_cycle(cycle);
    next_tick_ = cycle + 1;
  }
}

void Debugger::show_cycle(std::uint64_t cycle) {
  using core::Resource;
  const core::Model& model = *session_.model();
  std::array<std::vector<std::string>, std::size(core::resource_names)> occupants;
  core::Schedule schedule = ticked_;
  if (cycle >= totals_of(session_.machine()).next_issue) {
    schedule.clear();
    forecast(session_.machine(), schedule);
  }
  std::vector<Passage> passages = passages_in(schedule);
  deal_out(session_, schedule, passages);
  const auto& entries = replayer_.recall(passages.size());
  const auto covers = [&](const auto& span) { return span.begin <= cycle && cycle < span.end; };
  for (std::size_t age = std::min(passages.size(), entries.size()); age-- > 0;) {
    const Passage& passage = passages[passages.size() - 1 - age];
    const auto phase = std::ranges::find_if(passage.phases, covers);
    if (phase == passage.phases.end()) continue;
    const std::string text =
        squeezed(core::disassemble(entries[entries.size() - 1 - age].step.instruction));
    const std::string doing = phase->awaited.empty() ? std::string{core::name_of(phase->what).words}
                                                     : "waiting for " + phase->awaited;
    const auto add = [&](Resource resource) {
      occupants[static_cast<int>(resource)].push_back(
          resource == Resource::bus ? text : fmt::format("{} [{}]", text, doing));
    };
    if (stalls_issue(phase->what)) add(Resource::instruction_unit);
    for (const Passage::Hold& hold : passage.holds) {
      if (covers(hold)) add(hold.what);
    }
  }

  std::string text = fmt::format("Cycle {}\n", with_commas(cycle + 1));
  for (std::size_t i = 0; i < (model.overlapped ? occupants.size() : 1); ++i) {
    const auto resource = static_cast<Resource>(i);
    if (resource == Resource::adder || resource == Resource::multiplier) continue;
    for (std::size_t k = 1; k < occupants[i].size(); ++k) occupants[i][k - 1] += ',';
    text += filled(fmt::format("  {:18} {}/{}{}", core::resource_names[i], occupants[i].size(),
                               model.capacity(resource), occupants[i].empty() ? "" : " "),
                   occupants[i], width());
  }
  write_(text);
}

}  // namespace s370::tools
