#include "core/timing/pipeline.hpp"

#include <cstring>
#include <type_traits>

namespace s370::core {

/// Why the instruction unit cannot issue now.
std::optional<Wait> Pipeline::obstacle(const Work& work, const Usage& usage) const {
  if (usage.drains && !flight_.operations.empty()) return Wait{Activity::wait_drain};
  if (const auto r = flight_.pending(usage.at_issue)) return Wait{Activity::wait_address, *r};
  if (usage.branches) {
    // One branch may be guessed: not to be taken, unless it closes the loop. Only a right guess
    // helps.
    const bool guessed =
        profile_.conditional_issue && work.taken == (work.address() == loop_.branch);
    const bool tests = usage.unit == Unit::instruction && flight_.pending(usage.reads);
    if (flight_.has_guess() || (tests && !guessed)) return Wait{Activity::wait_condition_code};
  }
  return flight_.lacks_place(usage);
}

u64 Pipeline::issue_cycles(const Work& work, const Usage& usage) const {
  if (work.part == Work::Part::interruption) return profile_.interruption;
  if (usage.unit != Unit::instruction && !usage.branches) return 1;
  if (work.taken && work.address() == loop_.branch && work.target == loop_.start)
    return profile_.loop_branch;
  return whole_cycles(work.plain_cycles(profile_.cost_of(work.opcode)));
}

/// A short branch backwards starts loop mode, and leaving the loop ends it.
void Pipeline::follow_loop(const Work& work) {
  if (!work.taken) {
    if (work.address() == loop_.branch || work.part == Work::Part::interruption) loop_ = {};
    return;
  }
  const u32 last = work.address() +
                   (work.part == Work::Part::subject ? 4 : instruction_length(work.opcode->code)) -
                   1;
  if (work.target <= work.address() && last / 8 - work.target / 8 < profile_.instruction_stack) {
    loop_ = {work.target, work.address()};
  } else if (work.target < loop_.start || work.target > loop_.branch) {
    loop_ = {};
  }
}

void Pipeline::issue(const Work& work, Schedule* schedule) {
  const bool interruption = work.part == Work::Part::interruption;
  Usage usage = usage_of(work);
  usage.drains = usage.drains || interruption;
  if (work.part == Work::Part::instruction) {
    for (Operation& each : flight_.operations) ++each.age;
  }
  while (const auto wait = obstacle(work, usage)) {
    const u64 begin = now();
    flight_.advance(~u64{0}, schedule);
    // Before an interruption, the instruction's own phases show what is being waited for.
    if (schedule != nullptr && !interruption)
      schedule->phases.push_back({wait->cause, begin, now(), 0, work.address(), wait->awaited});
  }
  const u64 begin = now();
  const u64 end = begin + issue_cycles(work, usage);
  if (schedule != nullptr && end != begin) {
    schedule->phases.push_back(
        {interruption ? Activity::interruption : Activity::issue, begin, end, 0, work.address()});
    schedule->holds.push_back({Resource::instruction_unit, begin, end, 0, work.address()});
  }
  while (now() < end) flight_.advance(end - now(), schedule);
  flight_.add(work, usage, schedule);
  follow_loop(work);
}

u64 Pipeline::finish(Schedule* schedule) const {
  Flight rest = flight_;
  while (!rest.operations.empty()) rest.advance(~u64{0}, schedule);
  return rest.now;
}

static_assert(std::has_unique_object_representations_v<Operation>);
constexpr std::size_t words_of_operation = sizeof(Operation) / sizeof(u32);

void Pipeline::save(Shape& shape) const {
  shape = {loop_.start, loop_.branch};
  for (const Operation& each : flight_.operations) {
    shape.resize(shape.size() + words_of_operation);
    std::memcpy(&shape[shape.size() - words_of_operation], &each, sizeof each);
  }
}

void Pipeline::restore(std::span<const u32> shape, u64 now) {
  flight_.now = now;
  loop_ = {shape[0], shape[1]};
  flight_.operations.clear();
  for (shape = shape.subspan(2); !shape.empty(); shape = shape.subspan(words_of_operation))
    std::memcpy(static_cast<void*>(&flight_.operations.emplace_back()), shape.data(),
                sizeof(Operation));
}

}  // namespace s370::core
