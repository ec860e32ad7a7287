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
#include "tools/program/locations.hpp"
#include "tools/report/abend.hpp"
#include "tools/report/timing.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

class Arrival : public core::StopCondition {
 public:
  explicit Arrival(std::uint32_t address) : address_(address) {}
  bool wants(const core::Instruction& each) const override { return each.address == address_; }
  bool stops_before(const core::Instruction& next) override { return wants(next); }

 private:
  std::uint32_t address_;
};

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

void Debugger::show_next() {
  const core::Machine& machine = session_.machine();
  write_(layout().alone("Next: ", machine.instruction_at(machine.registers().psw.address())));
}

bool Debugger::can_run() {
  clear_interrupt();
  stops_.note_values();
  if (ending_)
    write_("The program has ended. `back` goes back, and `psw ia=ADDR` goes on from elsewhere.\n");
  return !ending_;
}

/// Follows a step or a run. False, once it has said why, if the command should stop.
bool Debugger::report(const core::Ending& ending, bool show) {
  if (was_interrupted(ending)) {
    write_("Interrupted\n");
    show_next();
    return false;
  }
  const TracedStep& step = replayer_.last();
  const bool ended = ending.status != core::Ending::Status::limit;
  std::string reason = step.executed.began ? stops_.reason(step) : "";
  if (const auto code = step.executed.program_interruption; code != 0 && !ended) {
    reason += fmt::format("Program check {:02X}: {} exception; its handler is next\n", code,
                          core::program_interruption_name(code));
  }
  if (interrupted()) reason += "Interrupted\n";
  if (step.executed.began && (show || tracing_ || ended || !reason.empty())) {
    replayer_.settle_last();
    write_(trace_lines(layout(), step));
  }
  if (!reason.empty()) write_(reason);
  if (ended) {
    ending_ = ending;
    write_(ending_report(session_, ending, width()) + counts_summary(session_));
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
  const auto go_on = [&] {
    if (progress.due()) progress.show(counted(done(), "instruction") + "; Ctrl-C stops");
    return !interrupted();
  };
  const auto advance = [&] {
    if (show || tracing_ || done() < steps_first_) return replayer_.step();
    StopsOrGoal lookout{stops_, *goal};
    return replayer_.run(lookout, max_instructions - done(), go_on);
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
  const auto returned = [&] { return calls.stops_after(replayer_.last().executed); };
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
  const core::Instruction here =
      session_.machine().instruction_at(session_.machine().registers().psw.address());
  const std::uint32_t goal = words.empty() ? (here.address + here.length()) & core::address_mask
                                           : session_.parse_address(words[0]);
  Arrival arrival{goal};
  run_until([&] { return replayer_.last().after.psw.address() == goal; }, &arrival);
}

void Debugger::go(Words /*words*/) {
  core::StopCondition nowhere;
  run_until([] { return false; }, &nowhere);
}

void Debugger::back(Words words) {
  const std::uint64_t wanted = count_in(words, 1);
  const std::uint64_t done = replayer_.back(wanted);
  if (done != 0 || session_.machine().instructions() == 0) ending_.reset();
  next_tick_.reset();
  const char* limit =
      session_.machine().instructions() == 0 ? ", to the start" : ", as far as the record goes";
  write_(fmt::format("Back {}{}\n", counted(done, "instruction"), done < wanted ? limit : ""));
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
    if (!ending_ && totals_of(session_.machine()).next_issue <= cycle)
      go_on = report(replayer_.step(&ticked_), true);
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
  std::ranges::stable_sort(schedule.phases, std::greater{}, &core::Span<core::Activity>::age);
  const auto& entries = replayer_.recall(schedule.phases.empty() ? 0 : schedule.phases[0].age + 1);
  for (const auto& phase : schedule.phases) {
    if (!phase.covers(cycle) || phase.age >= entries.size()) continue;
    std::string text = core::disassemble(entries[entries.size() - 1 - phase.age].instruction);
    text.erase(
        std::unique(text.begin(), text.end(), [](char a, char b) { return a == ' ' && b == ' '; }),
        text.end());
    const std::string awaited = awaited_name(session_, phase.what, phase.awaited);
    const std::string doing =
        awaited.empty() ? std::string{core::name_of(phase.what).words} : "waiting for " + awaited;
    const auto add = [&](Resource resource) {
      occupants[static_cast<int>(resource)].push_back(
          resource == Resource::bus ? text : fmt::format("{} [{}]", text, doing));
    };
    if (phase.what >= core::Activity::wait_stack && phase.what <= core::Activity::wait_drain)
      add(Resource::instruction_unit);
    for (const auto& hold : schedule.holds) {
      if (hold.age == phase.age && hold.covers(cycle)) add(hold.what);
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
