// The record of one step, which every tool reads.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/debug/precisions.hpp"
#include "core/timing/schedule.hpp"
#include "s370/core/machine.hpp"

namespace s370::core {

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
