// Adding cycles to a profile of the run.
#pragma once

#include "core/timing/model.hpp"
#include "core/timing/timed_instruction.hpp"

namespace s370::core {

inline void tally(Tallies& tallies, const Schedule& schedule, u64 times) {
  for (const auto& phase : schedule.phases) {
    const u64 cycles = times * (phase.end - phase.begin);
    tallies.by_activity[static_cast<int>(phase.what)] += cycles;
    if (awaits_register(phase.what) || phase.what == Activity::wait_store)
      tallies.waits[{phase.address, phase.what, phase.awaited}] += cycles;
  }
  for (const auto& hold : schedule.holds)
    tallies.by_resource[static_cast<int>(hold.what)] += times * (hold.end - hold.begin);
}

/// An EX has its subject's cycles, and an instruction those of its interruption.
inline void tally(Tallies& tallies, const TimedInstruction& timed, i64 cycles,
                  const Schedule& schedule, u64 times) {
  Share& each = tallies.by_instruction[{timed.address(), timed.owner}];
  each.count += timed.part == TimedInstruction::Part::instruction ? times : 0;
  each.cycles += cycles * static_cast<i64>(times);
  tally(tallies, schedule, times);
}

}  // namespace s370::core
