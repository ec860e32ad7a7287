// One executed instruction, and what it changed.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/timing/schedule.hpp"
#include "tools/report/step_layout.hpp"
#include "tools/session/session.hpp"

namespace s370::tools {

/// Shifted left by n, in TracedStep::leftovers: a fast run has left bit n to be found out.
inline constexpr unsigned unknown_leftover = 0x10;

struct TracedStep {
  core::Executed executed;
  core::Registers before;
  core::Registers after;
  std::int64_t cycles = 0;  ///< added to the total; a new order in a unit can even save one
  /// Bit n: F(2n) has a short result on the left of an older right half that is not zero. This one
  /// is carried from step to step.
  unsigned leftovers = 0;
  unsigned leftovers_read = 0;  ///< by this instruction

  /// The instruction that did the work: the subject, for an EX.
  const core::Instruction& effective() const {
    return executed.subject ? *executed.subject : executed.instruction;
  }
};

core::Ending traced_step(Session& session, TracedStep& step, core::Schedule* schedule = nullptr,
                         Undo* undo = nullptr);

/// The machine lists a store in pieces. Here those that adjoin are one.
std::vector<core::Executed::Store> joined_stores(const core::Executed& executed);

/// Brings the leftovers up to date from `executed` and `after`, as traced_step does.
void follow_right_halves(TracedStep& step);

/// Exceptions, and the traps that catch people without one.
std::vector<std::string> step_marks(const TracedStep& step);

/// Floating-point registers are taken as `size` bytes.
std::vector<std::string> changed_registers(const core::Registers& before,
                                           const core::Registers& after, unsigned size);

/// Must be called before the next step, as it reads the stored bytes from the machine.
std::string trace_lines(StepLayout& layout, const TracedStep& step);

}  // namespace s370::tools
