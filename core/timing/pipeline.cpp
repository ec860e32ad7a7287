#include "core/timing/pipeline.hpp"

#include <cstring>
#include <type_traits>

namespace s370::core {

/// Why the instruction unit cannot issue now.
std::optional<Wait> Pipeline::obstacle(const TimedInstruction& timed, const Usage& usage) const {
  if (usage.drains && !window_.operations.empty()) return Wait{Activity::wait_drain};
  if (const auto r = window_.pending(usage.at_issue)) return Wait{Activity::wait_address, *r};
  if (usage.branches) {
    // One branch may be predicted: not taken, unless it closes the loop. Only a right prediction
    // helps.
    const bool predicted =
        profile_.conditional_issue && timed.taken == (timed.address() == loop_.branch);
    const bool tests = usage.unit == ExecutionUnit::instruction && window_.pending(usage.reads);
    if (window_.has_predicted_branch() || (tests && !predicted))
      return Wait{Activity::wait_condition_code};
  }
  return window_.wait_for_place(usage);
}

u64 Pipeline::issue_cycles(const TimedInstruction& timed, const Usage& usage) const {
  if (timed.part == TimedInstruction::Part::interruption) return profile_.interruption;
  if (usage.unit != ExecutionUnit::instruction && !usage.branches) return 1;
  if (timed.taken && timed.address() == loop_.branch && timed.target == loop_.start)
    return profile_.loop_branch;
  return whole_cycles(timed.plain_cycles(profile_.cost_of(timed.opcode)));
}

/// A short branch backwards starts loop mode, and leaving the loop ends it.
void Pipeline::follow_loop(const TimedInstruction& timed) {
  if (!timed.taken) {
    if (timed.address() == loop_.branch || timed.part == TimedInstruction::Part::interruption)
      loop_ = {};
    return;
  }
  const u32 last =
      timed.address() +
      (timed.part == TimedInstruction::Part::subject ? 4 : instruction_length(timed.opcode->code)) -
      1;
  if (timed.target <= timed.address() && last / 8 - timed.target / 8 < profile_.instruction_stack) {
    loop_ = {timed.target, timed.address()};
  } else if (timed.target < loop_.start || timed.target > loop_.branch) {
    loop_ = {};
  }
}

void Pipeline::issue(const TimedInstruction& timed, Schedule* schedule) {
  const bool interruption = timed.part == TimedInstruction::Part::interruption;
  Usage usage = usage_of(timed);
  usage.drains = usage.drains || interruption;
  if (timed.part == TimedInstruction::Part::instruction) {
    for (IssuedOperation& each : window_.operations) ++each.age;
  }
  while (const auto wait = obstacle(timed, usage)) {
    const u64 begin = now();
    window_.advance(~u64{0}, schedule);
    // Before an interruption, the instruction's own phases show what is being waited for.
    if (schedule != nullptr && !interruption)
      schedule->phases.push_back({wait->cause, begin, now(), 0, timed.address(), wait->awaited});
  }
  const u64 begin = now();
  const u64 end = begin + issue_cycles(timed, usage);
  if (schedule != nullptr && end != begin) {
    schedule->phases.push_back(
        {interruption ? Activity::interruption : Activity::issue, begin, end, 0, timed.address()});
    schedule->holds.push_back({Resource::instruction_unit, begin, end, 0, timed.address()});
  }
  while (now() < end) window_.advance(end - now(), schedule);
  window_.add(timed, usage, schedule);
  follow_loop(timed);
}

u64 Pipeline::finish(Schedule* schedule) const {
  OperationWindow rest = window_;
  while (!rest.operations.empty()) rest.advance(~u64{0}, schedule);
  return rest.now;
}

static_assert(std::has_unique_object_representations_v<IssuedOperation>);
constexpr std::size_t words_of_operation = sizeof(IssuedOperation) / sizeof(u32);

void Pipeline::save(Words& words) const {
  words = {loop_.start, loop_.branch};
  for (const IssuedOperation& each : window_.operations) {
    words.resize(words.size() + words_of_operation);
    std::memcpy(&words[words.size() - words_of_operation], &each, sizeof each);
  }
}

void Pipeline::restore(std::span<const u32> words, u64 now) {
  window_.now = now;
  loop_ = {words[0], words[1]};
  window_.operations.clear();
  for (words = words.subspan(2); !words.empty(); words = words.subspan(words_of_operation))
    std::memcpy(static_cast<void*>(&window_.operations.emplace_back()), words.data(),
                sizeof(IssuedOperation));
}

}  // namespace s370::core
