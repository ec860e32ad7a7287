// The unit of the overlapped engine that executes an instruction, and when it needs its operands.
#pragma once

#include <array>

#include "core/timing/schedule.hpp"
#include "core/timing/work.hpp"

namespace s370::core {

enum class Unit : u8 {
  instruction,
  branch,  ///< no unit: a branch that waits to confirm its guess
  fixed,
  copy,  ///< from one floating-point register to another
  load,
  store,
  adder,
  multiplier,
};

/// Whether its operations pass through the floating-point operation stack.
constexpr bool is_floating(Unit unit) {
  return unit != Unit::instruction && unit != Unit::branch && unit != Unit::fixed;
}

struct Usage {
  Unit unit = Unit::instruction;
  bool branches = false;
  bool drains = false;       ///< waits until everything before it has finished
  RegisterSet at_issue = 0;  ///< read by the instruction unit
  RegisterSet reads = 0;
  RegisterSet writes = 0;
  std::array<bool, 2> fetches{};  ///< by operand
  bool stores = false;            ///< the first

  bool fetches_any() const { return fetches[0] || fetches[1]; }
};

Usage usage_of(const Work& work);

}  // namespace s370::core
