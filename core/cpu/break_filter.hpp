// What a debugger wants to see of a program that runs at full speed.
#pragma once

#include "s370/core/instruction.hpp"

namespace s370::core {

/// While State::attention is set, Machine::run stops with Reason::trap before each instruction that
/// would take the careful path: those that are wanted here, and stores into guarded bytes among
/// them. It also stops after a program interruption that it has taken, with Stop::code set.
/// forget_code() must follow any change of mind.
class BreakFilter {
 public:
  virtual ~BreakFilter() = default;

  /// Asked when the instruction is decoded, so the answer must not depend on any data.
  virtual bool wants(const Instruction& instruction) const = 0;
};

}  // namespace s370::core
