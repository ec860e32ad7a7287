// What a debugger wants to see of a program that runs at full speed.
#pragma once

#include "core/cpu/state.hpp"

namespace s370::core {

/// While State::break_filter is set, Machine::run stops with Reason::trap before each instruction
/// that would take the careful path, such as those wanted here and stores into guarded bytes. It
/// also stops after taking a program interruption. When the answers change, call forget_code().
class BreakFilter {
 public:
  virtual ~BreakFilter() = default;

  /// Asked when the instruction is decoded, so the answer must not depend on any data.
  virtual bool wants(const Instruction& instruction) const = 0;
};

/// The meanings of Stop::Reason::trap.
enum class Trap : u8 {
  none,                ///< the stop has another reason
  address,             ///< the next instruction is at an address given to Machine::set_trap
  before_instruction,  ///< for the filter: the next instruction is to be stepped carefully
  after_interruption,  ///< for the filter: program interruption Stop::code has been taken
};

/// Of the stop that the machine has just made.
inline Trap trap_of(const State& state, const Stop& stop) {
  if (stop.reason != Stop::Reason::trap) return Trap::none;
  if (stop.code != 0) return Trap::after_interruption;
  return (state.guards[state.address] & guard::trap) != 0 ? Trap::address
                                                          : Trap::before_instruction;
}

}  // namespace s370::core
