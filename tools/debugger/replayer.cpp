#include "tools/debugger/replayer.hpp"

#include <algorithm>
#include <utility>

#include "tools/support/failure.hpp"

namespace s370::tools {
namespace {

/// Follows one floating-point register through a run.
class RightHalf : public core::StopCondition {
 public:
  RightHalf(const core::Machine& machine, unsigned fpr, TracedStep& step)
      : machine_(machine), fpr_(fpr), step_(step) {}

  Interest interest() const override { return {1U << (core::first_floating_register + fpr_)}; }
  bool stops_after(const core::Executed& executed) override {
    step_.executed = {executed.began, executed.instruction, executed.subject};
    step_.after = machine_.registers();
    follow_right_halves(step_);
    return false;
  }

 private:
  const core::Machine& machine_;
  unsigned fpr_;
  TracedStep& step_;
};

}  // namespace

Replayer::Replayer(Session& session, const Pace& pace)
    : session_(session), pace_(pace), start_(position()) {
  session.dd_table().remember_input();
}

core::Ending Replayer::step(core::Schedule* schedule) {
  if (recorder_.full()) take_first_checkpoint();
  const std::uint64_t before = position();
  core::Ending ending = recorder_.step(schedule);
  if (was_interrupted(ending)) {
    recorder_.back();
  } else if (!last().executed.began && last().before != last().after) {
    events_.push_back({before, true});
    ++events_done_;
    ++idle_steps_;
  }
  return ending;
}

core::Ending Replayer::run(core::StopCondition& lookout, std::uint64_t budget,
                           const std::function<bool()>& go_on) {
  take_first_checkpoint();
  const std::uint64_t start = position();
  std::optional<core::Ending> ending;
  try {
    core::AttendedRun attended{session_.machine(), session_.supervisor(), lookout};
    while (!(ending = attended.run(std::min(pace_.stride, budget - (position() - start)))) &&
           position() - start < budget && go_on())
      after_running();
  } catch (const Failure&) {
    seek(position() - 1, pace_.steps_at_hand);
    throw;
  }
  if (position() == start) return step();
  seek(position() - 1, pace_.steps_at_hand);
  return ending && was_interrupted(*ending) ? *ending : step_again();
}

/// Until this is needed, the recorder reaches back to the start.
void Replayer::take_first_checkpoint() {
  if (checkpoints_.size() != 0) return;
  const std::uint64_t now = position();
  const TracedStep kept = last();
  while (position() != start_) undo_step();
  const auto in_place = [&](const Event& each) {
    return each.position == start_ && !each.idle_step;
  };
  events_done_ = std::ranges::count_if(events_, in_place);
  checkpoints_.take({start_, events_done_, last().leftovers});
  run_again(now, nullptr);
  recorder_.last() = kept;
}

void Replayer::after_running() {
  recorder_.lose_track();
  if (checkpoints_.due() && position() > checkpoints_.mark(checkpoints_.size() - 1).position)
    checkpoints_.take({position(), events_done_, last().leftovers});
}

void Replayer::restore(std::size_t checkpoint) {
  checkpoints_.restore(checkpoint);
  const Checkpoints::Mark& mark = checkpoints_.mark(checkpoint);
  idle_steps_ = mark.position - session_.machine().instructions();
  events_done_ = mark.events;
  recorder_.lose_track();
  recorder_.last().leftovers = mark.leftovers;
  apply_changes();
}

void Replayer::apply_changes() {
  for (; events_done_ < events_.size(); ++events_done_) {
    const Event& event = events_[events_done_];
    if (event.position != position() || event.idle_step) return;
    if (event.registers) {
      recorder_.set_registers(*event.registers);
    } else {
      recorder_.write(event.address, event.bytes);
    }
  }
}

core::Ending Replayer::step_again() {
  const DdTable::Replay replay{session_.dd_table()};
  const bool idle = events_done_ < events_.size() && events_[events_done_].position == position();
  core::Ending ending = recorder_.step();
  if (idle) {
    ++events_done_;
    ++idle_steps_;
  }
  apply_changes();
  return ending;
}

/// An ending on the way is passed, since the user must have gone on from it.
void Replayer::run_again(std::uint64_t goal, core::AttendedRun* attended) {
  while (position() < goal) {
    const std::uint64_t before = position();
    const std::uint64_t stop =
        events_done_ < events_.size() ? std::min(goal, events_[events_done_].position) : goal;
    const std::uint64_t budget = std::min(pace_.stride, stop - before);
    const DdTable::Replay replay{session_.dd_table()};
    if (budget == 0) {
      step_again();
    } else if (attended != nullptr) {
      attended->run(budget);
    } else {
      session_.run(budget);
      after_running();
    }
    if (position() == before) throw Failure("the program did not run the same way again");
    apply_changes();
  }
}

void Replayer::seek(std::uint64_t goal, std::uint64_t recorded) {
  recorded = std::min(recorded, goal - start_);
  restore(checkpoints_.index_at(goal - recorded));
  run_again(goal - recorded, nullptr);
  for (; recorded != 0; --recorded) step_again();
}

void Replayer::undo_step() {
  if (recorder_.entries().back().number == session_.machine().instructions()) --idle_steps_;
  recorder_.back();
}

std::uint64_t Replayer::back(std::uint64_t count) {
  count = std::min(count, position() - start_);
  const std::uint64_t goal = position() - count;
  if (count > recorder_.entries().size()) {
    checkpoints_.drop_after(goal);
    seek(goal + 1, pace_.steps_at_hand);
  }
  while (position() != goal) undo_step();
  checkpoints_.drop_after(goal);
  while (!events_.empty() && events_.back().position + (events_.back().idle_step ? 1 : 0) > goal)
    events_.pop_back();
  events_done_ = events_.size();
  return count;
}

const std::deque<Recorder::Entry>& Replayer::recall(std::uint64_t count) {
  count = std::min<std::uint64_t>({count, position() - start_, Recorder::max_steps});
  if (count > recorder_.entries().size()) {
    const TracedStep kept = last();
    seek(position(), std::max(count, pace_.steps_at_hand));
    recorder_.last() = kept;
  }
  return recorder_.entries();
}

/// Searches back, from checkpoint to checkpoint, for the last write. Leaves the machine anywhere.
bool Replayer::was_stale(unsigned fpr, std::uint64_t at) {
  const unsigned both = (1U | unknown_leftover) << fpr;
  RightHalf lookout{session_.machine(), fpr, recorder_.last()};
  core::AttendedRun attended{session_.machine(), session_.supervisor(), lookout};
  const std::size_t newest = checkpoints_.index_at(at);
  std::size_t index = newest;
  for (;; at = checkpoints_.mark(index--).position) {
    restore(index);
    run_again(at, &attended);
    if ((last().leftovers >> fpr & unknown_leftover) == 0) break;
  }
  while (index != newest) {
    unsigned& leftovers = checkpoints_.mark(++index).leftovers;
    leftovers = (leftovers & ~both) | (last().leftovers & both);
  }
  return (last().leftovers & both) != 0;
}

void Replayer::settle_last() {
  if (last().leftovers_read < unknown_leftover) return;
  TracedStep kept = last();
  const std::uint64_t now = position();
  for (unsigned fpr = 0; fpr < 4; ++fpr) {
    const unsigned unknown = unknown_leftover << fpr;
    if ((kept.leftovers_read & unknown) == 0) continue;
    const unsigned change = unknown | (was_stale(fpr, now - 1) ? 1U << fpr : 0);
    kept.leftovers_read ^= change;
    if ((kept.leftovers & unknown) != 0) kept.leftovers ^= change;
  }
  seek(now, pace_.steps_at_hand);
  recorder_.last() = std::move(kept);
}

void Replayer::add(Event event) {
  events_.push_back(std::move(event));
  apply_changes();
}

void Replayer::write(std::uint32_t address, std::span<const std::uint8_t> bytes) {
  add({.position = position(), .address = address, .bytes = {bytes.begin(), bytes.end()}});
}

void Replayer::set_registers(const core::Registers& registers) {
  if (registers != session_.machine().registers())
    add({.position = position(), .registers = registers});
}

}  // namespace s370::tools
