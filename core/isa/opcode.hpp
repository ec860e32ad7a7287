// A row of the opcode table: how an instruction is written, and what it does. Other code asks the
// row, and never goes by the letters of a mnemonic or the bits of an operation code.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>

#include "core/isa/fields.hpp"

namespace s370::core {

using Traits = u32;

/// A register that may keep some or all of its value counts as read as well as written. R2 stands
/// for R3 too. In a floating-point instruction, R1 and R2 are floating-point registers.
namespace trait {
inline constexpr Traits reads_r1 = 1 << 0, writes_r1 = 1 << 1;
inline constexpr Traits reads_r1_odd = 1 << 2, writes_r1_odd = 1 << 3;  ///< of R1's pair
inline constexpr Traits reads_r2 = 1 << 4;
inline constexpr Traits reads_r2_pair = 1 << 5, writes_r2_pair = 1 << 6;  ///< R2, and its odd one
inline constexpr Traits reads_r1_to_r3 = 1 << 7, writes_r1_to_r3 = 1 << 8;
inline constexpr Traits reads_cc = 1 << 9, sets_cc = 1 << 10;
/// General registers that no field names.
inline constexpr Traits reads_gr0 = 1 << 11, reads_gr1 = 1 << 12, writes_gr1 = 1 << 13;
inline constexpr Traits updates_gr2 = 1 << 14, reads_all = 1 << 15;

/// Of the operands in storage, the first may be fetched and stored, and the second fetched.
inline constexpr Traits fetches = 1 << 16, stores = 1 << 17, fetches_second = 1 << 18;

/// Copies bytes, unchanged and in order, among the general registers and storage.
inline constexpr Traits moves_bytes = 1 << 19;
/// Checks packed decimal operands, and so may be interrupted for what they hold.
inline constexpr Traits decimal = 1 << 20;
/// Waits until all instructions before it have finished.
inline constexpr Traits drains = 1 << 21;
/// Changes storage keys or control registers.
inline constexpr Traits changes_controls = 1 << 22;

/// Of Arithmetic::add.
inline constexpr Traits subtracts = 1 << 23, unnormalized = 1 << 24;
/// Of Arithmetic::sign, in this order: LOAD NEGATIVE does both, and LOAD AND TEST neither.
inline constexpr Traits clears_sign = 1 << 25, inverts_sign = 1 << 26;
}  // namespace trait

/// Which bytes an operand in storage takes. They begin at its address, unless the rule says not.
enum class Length : u8 {
  none,
  fixed,        ///< Opcode::size
  l1,           ///< by the field L or L1
  l2,           ///< by the field L2
  backward,     ///< by the field L, and they end at the address
  words,        ///< one for each register from R1 to R3
  mask,         ///< a byte for each one in M3
  pair,         ///< an even-odd pair holds the address and the length
  area,         ///< the second address is the length; for 0, the supervisor may take R0
  key,          ///< one byte at the address in R2, of which only the key is used
  table,        ///< of 256, those that the first operand's bytes select
  digits,       ///< of L, those that the pattern in the first operand takes
  instruction,  ///< of 6, those of one instruction
  number,       ///< as many as spell a number; only the first is counted
};

/// Where control goes next.
enum class Flow : u8 {
  next,
  condition,  ///< branches if the mask in M1 selects the condition code
  loop,       ///< steps R1, and branches by the result
  link,       ///< puts the return address in R1, and branches
  execute,    ///< wherever its subject goes
  supervisor_call,
  new_psw,
};

/// What a floating-point instruction does.
enum class Arithmetic : u8 {
  none,
  load,
  store,
  sign,
  halve,
  round,
  compare,
  add,
  multiply,
  divide
};

/// What an instruction of ASSIST asks of the host supervisor.
enum class Assist : u8 {
  none,
  read,
  print,
  punch,
  get,
  put,
  dump_storage,
  dump_registers,
  limit_dump,
  decimal_in,
  decimal_out,
  hex_in,
  hex_out,
};

struct Cpu;
struct Outcome;
using Execute = Outcome (*)(Cpu cpu, const Fields& fields);

struct Opcode {
  std::string_view mnemonic;
  u8 code;
  Syntax syntax;
  Execute execute;
  Traits traits = 0;
  std::array<Length, 2> lengths{};  ///< of the operands in storage, in the order of their fields
  u8 size = 0;                      ///< in bytes, for Length::fixed
  u8 boundary = 1;                  ///< of the storage operand on System/360
  Flow flow = Flow::next;
  Assist assist = Assist::none;
  /// Bits of the second byte that must be zero, else a specification exception: the rule for
  /// even-odd pairs and floating-point registers.
  u8 reserved = 0;
  bool privileged = false;
  /// Where the operation code goes on into the second byte: which bits, and their value.
  u8 extension_mask = 0;
  u8 extension = 0;
  Arithmetic arithmetic = Arithmetic::none;
  /// The sizes of a floating-point instruction's operands and result: 4, 8 or 16 bytes.
  u8 operand_size = 0;
  u8 result_size = 0;

  /// Whether it has any of these.
  constexpr bool has(Traits any) const { return (traits & any) != 0; }
  constexpr bool is_branch() const {
    return flow == Flow::condition || flow == Flow::loop || flow == Flow::link;
  }
  /// Whether its own bytes do not tell how much work it does, as with EX and MVCL.
  constexpr bool has_hidden_work() const {
    return flow == Flow::execute || lengths[0] == Length::pair;
  }

  constexpr bool floating_point() const { return arithmetic != Arithmetic::none; }
  /// Whether it is arithmetic on R1 and the second operand, and not on the second alone.
  constexpr bool has_two_operands() const {
    using enum Arithmetic;
    return arithmetic == compare || arithmetic == add || arithmetic == multiply ||
           arithmetic == divide;
  }
  /// Whether it works on a fraction's digits, in steps that an fpu::Observer hears.
  constexpr bool has_steps() const {
    return has_two_operands() || arithmetic == Arithmetic::halve || arithmetic == Arithmetic::round;
  }
};

std::span<const Opcode> opcodes();

/// Null for an operation code that is not assigned.
const Opcode* find_opcode(u8 first_byte, u8 second_byte);
inline const Opcode* find_opcode(const Instruction& instruction) {
  return find_opcode(instruction.bytes[0], instruction.bytes[1]);
}

/// Flow::next for an operation code that is not assigned.
inline Flow flow_of(const Instruction& instruction) {
  const Opcode* opcode = find_opcode(instruction);
  return opcode != nullptr ? opcode->flow : Flow::next;
}

/// By machine mnemonic, in upper case. Null if there is none.
const Opcode* find_opcode(std::string_view mnemonic);

struct Mnemonic {
  const Opcode* opcode = nullptr;
  std::optional<unsigned> mask{};  ///< of an extended branch mnemonic
};
Mnemonic find_mnemonic(std::string_view name);

/// Whether an assembler could have made these bytes: an assigned code, allowed register numbers,
/// and zeros in the fields that are ignored.
bool is_well_formed(const Instruction& instruction);

/// For the paths that are too hot to look up a row for Flow::execute.
inline constexpr u8 execute_code = 0x44;

/// An ASSIST instruction reaches the host supervisor as a call with this number.
inline constexpr u16 assist_call = 0x100;

/// An extended mnemonic of BC; with an R added, of BCR.
struct BranchMnemonic {
  std::string_view name;
  u8 mask;
};

/// The first name of each mask is the one that disassembly uses.
inline constexpr BranchMnemonic branch_mnemonics[] = {
    {"NOP", 0},  {"BO", 1},   {"BH", 2},   {"BP", 2}, {"BL", 4},   {"BM", 4},
    {"BNE", 7},  {"BNZ", 7},  {"BE", 8},   {"BZ", 8}, {"BNL", 11}, {"BNM", 11},
    {"BNH", 13}, {"BNP", 13}, {"BNO", 14}, {"B", 15},
};

}  // namespace s370::core
