// The figures of one machine. docs/timing.md explains each.
#pragma once

#include <array>
#include <vector>

#include "core/isa/opcode.hpp"
#include "core/timing/cost.hpp"
#include "core/timing/model.hpp"
#include "s370/core/timing.hpp"

namespace s370::core {

struct Profile : Model {
  unsigned interruption = 0;
  unsigned index = 0;  ///< serial only

  // Overlapped only.
  unsigned fetch = 0;
  unsigned store = 0;
  unsigned instruction_stack = 0;
  unsigned loop_branch = 0;
  bool conditional_issue = false;

  Cost fallback;
  std::vector<Cost> costs;  ///< one for each row of the opcode table

  /// A profile with no cycle at all only counts instructions.
  bool timed() const { return cycle_nanoseconds != 0; }
  bool serial() const { return timed() && !overlapped; }

  const Cost& cost_of(const Opcode* opcode) const {
    return opcode != nullptr ? costs[opcode - opcodes().data()] : fallback;
  }
};

}  // namespace s370::core
