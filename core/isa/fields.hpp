// The fields of an instruction, and the addresses that they give.
#pragma once

#include <array>

#include "core/isa/integers.hpp"
#include "s370/core/instruction.hpp"
#include "s370/core/psw.hpp"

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

constexpr bool has_index(Syntax syntax) { return syntax == Syntax::rx || syntax == Syntax::assist; }

/// Stands for a base or index of 0, which means none.
inline constexpr u8 no_register = 16;
/// R0 to R15, then a zero for `no_register`, so that forming an address takes no test.
using AddressRegisters = std::array<u32, 17>;

/// The number of registers from R1 to R3, going on from 15 to 0.
constexpr unsigned register_count(unsigned r1, unsigned r3) { return ((r3 - r1) & 15) + 1; }

struct Fields {
  u8 r1;  ///< or M1 or L1; the whole second byte where that is I or L
  u8 r2;  ///< or X2, R3, M3, L2 or I3
  u8 b1;  ///< the base in the third byte
  u8 b2;  ///< the base in the fifth byte
  u16 d1;
  u16 d2;

  u32 first_address(const AddressRegisters& r) const { return (r[b1] + d1) & address_mask; }
  u32 second_address(const AddressRegisters& r) const { return (r[b2] + d2) & address_mask; }
  u32 indexed_address(const AddressRegisters& r) const {
    return (r[b1] + d1 + r[r2]) & address_mask;
  }
  /// What the two base and displacement fields give, with the index if there is one.
  std::array<u32, 2> addresses(Syntax syntax, const AddressRegisters& r) const {
    return {has_index(syntax) ? indexed_address(r) : first_address(r), second_address(r)};
  }
};

/// Reads six bytes, whatever the instruction's length.
inline Fields decode_fields(Syntax syntax, const u8* bytes) {
  const auto base = [](int r) { return r == 0 ? no_register : static_cast<u8>(r); };
  const auto displacement = [&](int at) {
    return static_cast<u16>((bytes[at] & 15) << 8 | bytes[at + 1]);
  };
  const bool whole_byte = syntax == Syntax::i || syntax == Syntax::si || syntax == Syntax::ss;
  return {.r1 = static_cast<u8>(whole_byte ? bytes[1] : bytes[1] >> 4),
          .r2 = has_index(syntax) ? base(bytes[1] & 15) : static_cast<u8>(bytes[1] & 15),
          .b1 = base(bytes[2] >> 4),
          .b2 = base(bytes[4] >> 4),
          .d1 = displacement(2),
          .d2 = displacement(4)};
}

/// The halves of the second byte: R1 or M1, and R2, X2, R3 or M3.
constexpr unsigned r1_of(const Instruction& instruction) { return instruction.bytes[1] >> 4; }
constexpr unsigned r2_of(const Instruction& instruction) { return instruction.bytes[1] & 15; }

}  // namespace s370::core
