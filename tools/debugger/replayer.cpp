#include "tools/debugger/replayer.hpp"

#include <algorithm>
#include <utility>

#include "tools/support/failure.hpp"

namespace s370::tools {
namespace {

/// Never stops a run, but makes it keep the precision of one floating-point register.
struct FollowedRegister : core::StopCondition {
  explicit FollowedRegister(unsigned r) : set(core::floating_set(r, 8)) {}
  Interest interest() const override { return {set}; }
  core::RegisterSet set;
};

}  // namespace

Replayer::Replayer(Session& session, const Pace& pace)
    : session_(session), pace_(pace), start_(position()) {
  session.dd_table().remember_input();
}

RunResult Replayer::step(core::StepDetail detail) {
  if (log_.full()) take_first_checkpoint();
  const std::uint64_t before = position();
  RunResult result = log_.step(detail);
  if (result.status == RunResult::Status::read_interrupted) {
    log_.back();
  } else if (!last().executed.began && last().before != last().after) {
    events_.push_back({before, true});
    ++events_done_;
    ++idle_steps_;
  }
  return result;
}

RunResult Replayer::run(core::StopCondition& until, std::uint64_t count,
                        const std::function<void()>& now_and_then) {
  take_first_checkpoint();
  const std::uint64_t start = position();
  const auto between_stretches = [&] {
    now_and_then();
    after_fast_run();
  };
  RunResult result;
  try {
    result = session_.run({count, &until, between_stretches, pace_.stride});
  } catch (const Failure&) {
    seek(position() - 1, pace_.steps_at_hand);
    throw;
  }
  if (position() == start) return step();
  // The last instruction runs again as a step, so that there is a record of it.
  seek(position() - 1, pace_.steps_at_hand);
  return result.status == RunResult::Status::read_interrupted ? result : step_again();
}

/// It is put off for as long as the undo log reaches back to the start.
void Replayer::take_first_checkpoint() {
  if (checkpoints_.size() != 0) return;
  const std::uint64_t now = position();
  const StepRecord kept = last();
  while (position() != start_) undo_step();
  const auto in_place = [&](const Event& each) {
    return each.position == start_ && !each.idle_step;
  };
  events_done_ = std::ranges::count_if(events_, in_place);
  checkpoints_.take({start_, events_done_, last().precisions});
  run_again(now, nullptr);
  last() = kept;
}

void Replayer::after_fast_run() {
  log_.clear();
  if (checkpoints_.due() && position() > checkpoints_.mark(checkpoints_.size() - 1).position)
    checkpoints_.take({position(), events_done_, last().precisions});
}

void Replayer::restore(std::size_t checkpoint) {
  checkpoints_.restore(checkpoint);
  const Checkpoints::Mark& mark = checkpoints_.mark(checkpoint);
  idle_steps_ = mark.position - session_.machine().instructions();
  events_done_ = mark.events;
  log_.clear();
  last().precisions = mark.precisions;
  apply_changes();
}

void Replayer::apply_changes() {
  for (; events_done_ < events_.size(); ++events_done_) {
    const Event& event = events_[events_done_];
    if (event.position != position() || event.idle_step) return;
    if (event.registers) {
      log_.set_registers(*event.registers);
    } else {
      log_.write(event.address, event.bytes);
    }
  }
}

RunResult Replayer::step_again() {
  const DdTable::Replay replay{session_.dd_table()};
  const bool idle = events_done_ < events_.size() && events_[events_done_].position == position();
  RunResult result = log_.step();
  if (idle) {
    ++events_done_;
    ++idle_steps_;
  }
  apply_changes();
  return result;
}

/// Replays up to `goal`. It runs past an ending, since the user must have gone on from that.
void Replayer::run_again(std::uint64_t goal, core::StopCondition* watcher) {
  while (position() < goal) {
    const std::uint64_t before = position();
    const std::uint64_t stop =
        events_done_ < events_.size() ? std::min(goal, events_[events_done_].position) : goal;
    RunPlan plan{stop - before, watcher, {}, pace_.stride, false};
    const DdTable::Replay replay{session_.dd_table()};
    if (plan.count == 0) {
      step_again();
    } else if (watcher != nullptr) {
      session_.run(plan);
    } else {
      plan.now_and_then = [&] { after_fast_run(); };
      session_.run(plan);
      after_fast_run();
    }
    if (position() == before) throw Failure("the program did not run the same way again");
    apply_changes();
  }
}

/// Replays from a checkpoint to `goal`, and puts the last `recorded` steps in the undo log.
void Replayer::seek(std::uint64_t goal, std::uint64_t recorded) {
  recorded = std::min(recorded, goal - start_);
  restore(checkpoints_.index_at(goal - recorded));
  run_again(goal - recorded, nullptr);
  for (; recorded != 0; --recorded) step_again();
}

void Replayer::undo_step() {
  if (log_.entries().back().undo.machine.instructions == session_.machine().instructions())
    --idle_steps_;
  log_.back();
}

std::uint64_t Replayer::back(std::uint64_t count) {
  count = std::min(count, position() - start_);
  const std::uint64_t goal = position() - count;
  if (count > log_.entries().size()) {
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

const std::deque<UndoLog::Entry>& Replayer::recall(std::uint64_t count) {
  count = std::min<std::uint64_t>({count, position() - start_, UndoLog::max_steps});
  if (count > log_.entries().size()) {
    const StepRecord kept = last();
    seek(position(), std::max(count, pace_.steps_at_hand));
    last() = kept;
  }
  return log_.entries();
}

/// The size of register r's last result before position `at`. Searches back for that write, from
/// checkpoint to checkpoint, and leaves the machine anywhere.
unsigned Replayer::size_at(unsigned r, std::uint64_t at) {
  FollowedRegister followed{r};
  const std::size_t newest = checkpoints_.index_at(at);
  std::size_t index = newest;
  for (;; at = checkpoints_.mark(index--).position) {
    restore(index);
    run_again(at, &followed);
    if (last().precisions.size(r) != core::Precisions::unknown) break;
  }
  const unsigned size = std::min(last().precisions.size(r), 8U);  // the other half is not followed
  while (index != newest) checkpoints_.mark(++index).precisions.set(r, size);
  return size;
}

void Replayer::recover_precisions() {
  const core::RegisterSet unknown = last().right_halves_read(core::Precisions::unknown);
  if (unknown == 0) return;
  StepRecord kept = last();
  const std::uint64_t now = position();
  for (unsigned r = 0; r < 8; r += 2) {
    if ((unknown & core::floating_set(r, 8)) == 0) continue;
    const unsigned size = size_at(r, now - 1);
    kept.precisions_before.set(r, size);
    if (kept.precisions.size(r) == core::Precisions::unknown) kept.precisions.set(r, size);
  }
  seek(now, pace_.steps_at_hand);
  last() = std::move(kept);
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
