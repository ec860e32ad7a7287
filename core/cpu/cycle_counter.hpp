// What the CPU asks of the timer, which is in core/timing. A timer only watches: it changes no
// result, but for the clock's.
#pragma once

#include <memory>
#include <optional>

#include "core/cpu/cpu.hpp"

namespace s370::core {

class CycleCounter {
 public:
  virtual ~CycleCounter() = default;

  /// Calls execute_fetched, and counts the instruction by what it finds before and after.
  virtual Outcome execute(Cpu cpu, const Instruction& instruction) = 0;
  /// A program or SVC interruption, after its instruction has been counted.
  virtual void add_interruption(const Instruction& instruction) = 0;
  /// What the fast loop has just run on a budget of `budget`: `count` instructions from `address`,
  /// among which are the first `ends` of the log's run ends.
  virtual void add_slice(u32 address, i64 count, const SliceLog& log, std::size_t ends,
                         i64 budget) = 0;

  virtual bool allows_translation() const = 0;
  /// Until all that has been issued has finished.
  virtual u64 cycles() = 0;
  /// The same in simulated time; nothing if it only counts instructions.
  virtual std::optional<fpu::Uint128> picoseconds() = 0;

  /// It must hear the steps of the arithmetic, so the fast loop cannot be used.
  bool needs_steps = false;
  /// No instruction but MVCL and CLCL adds more than this to the time-of-day clock.
  u64 longest_instruction = 0;
};

/// The state owns the new timer. Code that is decoded already must be forgotten.
void attach_timer(State& state, std::shared_ptr<const Profile> profile);

}  // namespace s370::core
