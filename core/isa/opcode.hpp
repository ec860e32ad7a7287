// What the opcode table says of an instruction, for execution, disassembly and assembly alike.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "core/isa/integers.hpp"
#include "s370/core/instruction.hpp"

namespace s370::core {

/// The operands as the assembler writes them.
enum class Syntax : u8 {
  none,
  r1,        ///< R1
  i,         ///< I
  rr,        ///< R1,R2
  rx,        ///< R1,D2(X2,B2)
  rs,        ///< R1,R3,D2(B2), or R1,M3,D2(B2)
  shift,     ///< R1,D2(B2)
  si,        ///< D1(B1),I2
  s,         ///< D2(B2)
  ss,        ///< D1(L,B1),D2(B2)
  ss_two,    ///< D1(L1,B1),D2(L2,B2)
  ss_round,  ///< D1(L1,B1),D2(B2),I3
  assist,    ///< D1(X1,B1),D2(B2): an area and its length
};

/// The fields of an instruction. A base or index of 0 is held as `no_register`.
struct Fields {
  u8 r1;  ///< or M1 or L1; the whole second byte where that is I or L
  u8 r2;  ///< or X2, R3, M3, L2 or I3
  u8 b1;  ///< the base in the third byte
  u8 b2;  ///< the base in the fifth byte
  u16 d1;
  u16 d2;
};
inline constexpr u8 no_register = 16;

struct Cpu;
struct Outcome;
using Execute = Outcome (*)(Cpu cpu, const Fields& fields);

struct Opcode {
  std::string_view mnemonic;
  u8 code;
  Syntax syntax;
  Execute execute;
  /// Bits of the second byte that must be zero, else a specification exception: the rule for
  /// even-odd pairs and floating-point registers.
  u8 reserved = 0;
  u8 boundary = 1;  ///< of the storage operand on System/360
  bool privileged = false;
  /// Where the operation code goes on into the second byte: which bits, and their value.
  u8 extension_mask = 0;
  u8 extension = 0;
  /// The sizes of a floating-point instruction's operands and result: 4, 8 or 16 bytes.
  u8 operand_size = 0;
  u8 result_size = 0;

  constexpr bool floating_point() const { return operand_size != 0; }
};

std::span<const Opcode> opcodes();

/// Null for an operation code that is not assigned.
const Opcode* find_opcode(u8 first_byte, u8 second_byte);
inline const Opcode* find_opcode(const Instruction& instruction) {
  return find_opcode(instruction.bytes[0], instruction.bytes[1]);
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

/// Takes the bytes of an instruction; reads six whatever its length.
inline Fields decode_fields(Syntax syntax, const u8* bytes) {
  const auto base = [](int r) { return r == 0 ? no_register : static_cast<u8>(r); };
  const auto displacement = [&](int at) {
    return static_cast<u16>((bytes[at] & 15) << 8 | bytes[at + 1]);
  };
  const bool whole_byte = syntax == Syntax::i || syntax == Syntax::si || syntax == Syntax::ss;
  return {.r1 = static_cast<u8>(whole_byte ? bytes[1] : bytes[1] >> 4),
          .r2 = syntax == Syntax::rx || syntax == Syntax::assist ? base(bytes[1] & 15)
                                                                 : static_cast<u8>(bytes[1] & 15),
          .b1 = base(bytes[2] >> 4),
          .b2 = base(bytes[4] >> 4),
          .d1 = displacement(2),
          .d2 = displacement(4)};
}

inline constexpr u8 branch_on_condition_code = 0x47;
inline constexpr u8 branch_on_condition_register_code = 0x07;
inline constexpr u8 execute_code = 0x44;

/// An ASSIST instruction reaches the host supervisor as a call with this number.
inline constexpr u16 assist_call = 0x100;

constexpr bool is_branch_on_condition(const Opcode& opcode) {
  return opcode.code == branch_on_condition_code ||
         opcode.code == branch_on_condition_register_code;
}

/// What a floating-point instruction does. `add` includes subtraction.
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

constexpr Arithmetic arithmetic_of(const Opcode& opcode) {
  using enum Arithmetic;
  if (!opcode.floating_point()) return none;
  switch (opcode.code & 15) {
    case 4: return halve;
    case 5: return round;
    case 6:
    case 7: return (opcode.code & 0x10) != 0 ? add : multiply;
    case 8: return load;
    case 9: return compare;
    case 12: return multiply;
    case 13: return divide;
    default: return (opcode.code & 8) != 0 ? add : opcode.syntax == Syntax::rx ? store : sign;
  }
}

/// Subtracting a floating-point register from itself clears it, whatever it held.
constexpr bool clears_register(const Opcode& opcode, u8 second_byte) {
  return opcode.mnemonic[0] == 'S' && opcode.syntax == Syntax::rr &&
         second_byte >> 4 == (second_byte & 15);
}

/// EX, MVCL and CLCL, whose own bytes do not tell how much work they do.
constexpr bool has_hidden_work(const Opcode& opcode) {
  return opcode.code == execute_code || opcode.code == 0x0E || opcode.code == 0x0F;
}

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
