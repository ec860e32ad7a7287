// The registers and storage that an instruction uses, and the unit that executes it.
#pragma once

#include <array>

#include "core/timing/schedule.hpp"
#include "core/timing/work.hpp"

namespace s370::core {

enum class Unit : u8 {
  instruction,
  branch,  ///< no unit: a branch that waits to confirm its guess
  fixed,
  // The rest pass through the floating-point operation stack.
  copy,
  load,
  store,
  adder,
  multiplier,
};

struct Usage {
  Unit unit = Unit::instruction;
  bool branches = false;
  bool drains = false;       ///< waits until everything before it has finished
  RegisterSet at_issue = 0;  ///< read by the instruction unit
  RegisterSet reads = 0;
  RegisterSet writes = 0;
  std::array<bool, 2> fetches{};  ///< by operand
  bool stores = false;            ///< the first
};

Usage usage_of(const Work& work);

}  // namespace s370::core
