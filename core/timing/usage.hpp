// The unit of the overlapped engine that executes an instruction, and when it needs its operands.
#pragma once

#include <array>

#include "core/timing/schedule.hpp"
#include "core/timing/timed_instruction.hpp"

namespace s370::core {

enum class ExecutionUnit : u8 {
  instruction,
  branch,  ///< no unit: a predicted branch that waits for the condition code
  fixed,
  copy,  ///< from one floating-point register to another
  load,
  store,
  adder,
  multiplier,
};

/// Whether its operations pass through the floating-point operation stack.
constexpr bool is_floating(ExecutionUnit unit) {
  return unit != ExecutionUnit::instruction && unit != ExecutionUnit::branch &&
         unit != ExecutionUnit::fixed;
}

struct Usage {
  ExecutionUnit unit = ExecutionUnit::instruction;
  bool branches = false;
  bool drains = false;       ///< waits until everything before it has finished
  RegisterSet at_issue = 0;  ///< read by the instruction unit
  RegisterSet reads = 0;
  RegisterSet writes = 0;
  std::array<bool, 2> fetches{};  ///< by operand
  bool stores = false;            ///< the first operand

  bool fetches_any() const { return fetches[0] || fetches[1]; }
};

Usage usage_of(const TimedInstruction& timed);

}  // namespace s370::core
