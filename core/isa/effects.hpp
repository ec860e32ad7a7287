// What one instruction reads and writes, by its row of the opcode table: first what its bytes alone
// tell, then where its operands lie for given registers. The effects of an EX are not those of its
// subject, and an interruption's are no part of them.
#pragma once

#include <array>
#include <bit>
#include <span>

#include "core/isa/opcode.hpp"

namespace s370::core {

/// Registers are numbered R0 to R15, then F0 to F6, then the condition code.
inline constexpr u32 first_floating_register = 16;
inline constexpr u32 condition_code_register = 20;

/// Bit n is register n.
using RegisterSet = u32;
inline constexpr RegisterSet floating_registers = 15U << first_floating_register;
inline constexpr RegisterSet condition_code_set = 1U << condition_code_register;

/// Empty for `no_register`.
constexpr RegisterSet general_set(unsigned r) { return 1U << r & 0xFFFF; }
/// Floating-point register r, and the next too if the size is 16 bytes.
constexpr RegisterSet floating_set(unsigned r, unsigned size) {
  return (size == 16 ? 3U : 1U) << (first_floating_register + r / 2);
}

struct StorageOperand {
  u32 address = 0;  ///< of the first byte
  u32 length = 0;   ///< the most that it takes, where the data decide
  bool fetched = false;
  bool stored = false;
};

struct Effects {
  const Opcode* opcode = nullptr;  ///< null if the operation code is not assigned
  Fields fields{};
  /// False if the code or a register number is not allowed. Then nothing is read or written.
  bool valid = false;
  RegisterSet address_reads = 0;  ///< bases, indexes, and a register that holds a branch address
  RegisterSet reads = 0;          ///< all others
  RegisterSet writes = 0;
  /// Without their addresses, and with no length where a register gives it.
  std::array<StorageOperand, 2> storage{};
  bool may_branch = false;  ///< not with a mask of 0, nor with R2 = 0
  bool always_branches = false;

  /// Subtracting a floating-point register from itself clears it, whatever it held.
  bool clears_register() const {
    return valid && opcode->has(trait::subtracts) && opcode->syntax == Syntax::rr &&
           fields.r1 == fields.r2;
  }
  /// Of an instruction that moves bytes between storage and registers from R1 on: which bytes of
  /// each register, as ICM's mask would say.
  unsigned moved_bytes() const {
    if (opcode->lengths[0] == Length::mask) return fields.r2;
    return storage[0].length < 4 ? (1U << storage[0].length) - 1 : 15;
  }
};

Effects effects_of(const Opcode& opcode, const Instruction& instruction);
inline Effects effects_of(const Instruction& instruction) {
  const Opcode* opcode = find_opcode(instruction);
  return opcode != nullptr ? effects_of(*opcode, instruction) : Effects{};
}

/// The operands in storage, if the instruction ran with these general registers. Where there is
/// none, the address is still what the fields give: that of LA or BC, or a shift's count.
std::array<StorageOperand, 2> storage_operands(const Effects& effects,
                                               std::span<const u32, 16> gpr);

/// The length of operand 0 or 1, as in Effects::storage.
constexpr u32 operand_length(const Opcode& opcode, const Fields& f, int operand) {
  switch (opcode.lengths[operand]) {
    case Length::fixed: return opcode.size;
    case Length::l1:
    case Length::backward:
    case Length::digits: return f.r1 + 1U;
    case Length::l2: return f.r2 + 1U;
    case Length::words: return 4 * register_count(f.r1, f.r2);
    case Length::mask: return std::popcount(f.r2);
    case Length::table: return 256;
    case Length::instruction: return 6;
    case Length::key:
    case Length::number: return 1;
    case Length::none:
    case Length::pair:
    case Length::area: break;
  }
  return 0;
}

/// How far an operand of this length begins before the address that its fields give.
constexpr u32 bytes_before_address(const Opcode& opcode, int operand, u32 length) {
  return opcode.lengths[operand] == Length::backward ? length - 1 : 0;
}

}  // namespace s370::core
