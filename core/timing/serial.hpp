// The serial engine: one instruction at a time, at a cost that follows what the arithmetic did.
#pragma once

#include <optional>

#include "core/timing/schedule.hpp"
#include "core/timing/timed_instruction.hpp"

namespace s370::core {

/// Adds the instruction's phases from cycle `begin` to `schedule`, if that is not null.
u64 serial_cycles(const Profile& profile, const TimedInstruction& timed, u64 begin,
                  Schedule* schedule);

/// What an instruction's cycles depend on, besides its bytes, its address and its branch address.
enum class Dependence : u8 { none, alignment, data };
Dependence dependence_of(const Profile& profile, const TimedInstruction& timed);

/// The terms that no data change. Empty if a general register, or an address made from one, counts.
std::optional<double> fixed_cycles(const Profile& profile, const TimedInstruction& timed);

inline bool is_indexed(const TimedInstruction& timed) {
  return timed.opcode != nullptr && timed.opcode->syntax == Syntax::rx &&
         timed.fields.r2 != no_register;
}

/// The same total for an instruction that has no TimedInstruction::steps. A floating-point one
/// gives its operands as they were instead, each with its first byte leftmost. CostCache is
/// quicker.
u64 serial_cycles(const Profile& profile, const TimedInstruction& timed, fpu::Uint128 first,
                  fpu::Uint128 second, fpu::ProgramMask mask);

}  // namespace s370::core
