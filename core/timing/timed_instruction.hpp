// An executed instruction, as the timing engines see it.
#pragma once

#include <array>
#include <span>

#include "core/timing/profile.hpp"

namespace s370::core {

struct TimedInstruction {
  /// An EX's subject and an interruption follow their instruction, and have its address.
  enum class Part : u8 { instruction, subject, interruption };

  const Opcode* opcode = nullptr;  ///< null if the operation code or a register was invalid
  const Opcode* owner = nullptr;   ///< of the instruction that this is part of, if that is assigned
  Instruction instruction;
  Fields fields{};
  Part part = Part::instruction;
  bool taken = false;
  u32 bytes = 0;                 ///< of an SS instruction's operand 1; of MVCL, those processed
  std::array<u32, 2> lengths{};  ///< of the operands in storage
  u32 target = 0;                ///< of a branch that is taken

  // The rest depends on the data.
  std::array<u32, 2> operands{};  ///< the addresses that the two base and displacement fields gave
  u64 stores = 0;                 ///< bit n: a fetch overlaps the nth store of the StoreTrail

  // For the serial engine.
  bool negative = false;  ///< R2 of an RR instruction, beforehand
  bool unaligned = false;
  bool zero_code = false;  ///< the condition code is 0 afterwards
  std::span<const fpu::Step> steps{};

  /// All that the instruction's own bytes tell.
  static TimedInstruction of(const Instruction& instruction, Part part = Part::instruction);

  u32 address() const { return instruction.address; }
  u32 registers() const { return register_count(r1_of(instruction), r2_of(instruction)); }
  /// How far an operand begins before its address.
  u32 lead(int operand) const { return bytes_before_address(*opcode, operand, lengths[operand]); }

  /// Takes what depends on the general registers, before the instruction runs.
  void note_operands(const AddressRegisters& gpr) {
    operands = fields.addresses(opcode->syntax, gpr);
    unaligned = opcode->syntax == Syntax::rx && (operands[0] & (opcode->boundary - 1U)) != 0;
    negative = opcode->syntax == Syntax::rr && static_cast<i32>(gpr[fields.r2]) < 0;
  }
  void branch_to(u32 where) {
    taken = true;
    target = where;
  }

  /// The profile's figure, with the terms of scope Term::both_engines.
  double plain_cycles(const Cost& cost) const;
};

/// Never less than one.
inline u64 whole_cycles(double cycles) {
  return cycles < 1 ? 1 : static_cast<u64>(2 * cycles + 1) / 2;
}

}  // namespace s370::core
