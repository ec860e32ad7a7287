// The record of one step, which every tool reads.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "core/isa/effects.hpp"
#include "core/timing/schedule.hpp"
#include "s370/core/machine.hpp"

namespace s370::core {

/// The machine does not know whether a floating-point register holds a short, a long or an extended
/// number. The tools go by its last result.
class Precisions {
 public:
  static constexpr unsigned never_set = 0;
  static constexpr unsigned unknown = 1;  ///< lost in a run at full speed

  /// Of register 0, 2, 4 or 6: one of those two, or 4, 8 or 16 bytes.
  unsigned size(unsigned r) const { return sizes_[r / 2]; }

  /// A write to either half of an extended pair leaves the other half long.
  void set(unsigned r, unsigned size) {
    u8& other_half = sizes_[r / 2 ^ 1];
    if (size == 16 || other_half == 16) other_half = static_cast<u8>(std::max(size, 8U));
    sizes_[r / 2] = static_cast<u8>(size);
  }

  /// Follows an instruction that has completed.
  void follow(const Effects& effects) {
    if (effects.opcode->floating_point() && (effects.writes & floating_registers) != 0)
      set(effects.fields.r1, effects.opcode->result_size);
  }

  void forget_all_but(RegisterSet followed) {
    for (unsigned r = 0; r < 8; r += 2) {
      if ((followed & floating_set(r, 8)) == 0) sizes_[r / 2] = unknown;
    }
  }

 private:
  std::array<u8, 4> sizes_{};
};

/// False if no instruction began, or an interruption suppressed it.
bool completed(const Executed& executed);

struct StepRecord {
  static constexpr u32 max_operand_bytes = 32;

  // Known beforehand.
  Instruction instruction;
  Instruction effective;  ///< what does the work: for an EX, its subject's bytes at its own address
  Effects effects;        ///< of `effective`
  std::array<StorageOperand, 2> operands{};
  std::array<std::array<u8, max_operand_bytes>, 2> contents{};  ///< the first bytes of each
  Registers before;
  Precisions precisions_before;

  // Known afterwards. What the supervisor did for the instruction counts as the instruction's.
  Executed executed;
  Registers after;
  Precisions precisions;
  i64 cycles = 0;     ///< added to the total; a new order in a unit can even save one
  Schedule schedule;  ///< the cycles up to the next issue, if they were asked for

  /// As much of operand 0 or 1 as is kept.
  std::span<const u8> bytes_of_operand(int operand) const;
  /// Whether the instruction delivered its result, though an interruption may have followed.
  bool completed() const { return effects.valid && core::completed(executed); }
  /// The floating-point registers that it read whole, whose right half is not zero, and whose last
  /// result had this size. With 4, those halves are stale.
  RegisterSet right_halves_read(unsigned size) const;
};

/// Fills in what is known beforehand, for the next instruction.
void describe_next(StepRecord& record, const Machine& machine);

/// The same for any instruction, with the registers that are already in `record.before`. `work` is
/// the instruction itself, or the subject of an EX.
void describe(StepRecord& record, const Machine& machine, const Instruction& instruction,
              const Instruction& work);

/// The instruction that would do the work now: the subject for an EX, as modified.
Instruction effective(const Machine& machine, const Instruction& instruction);

/// The last few instructions, oldest first.
std::vector<Instruction> recent_instructions(const Machine& machine);

}  // namespace s370::core
