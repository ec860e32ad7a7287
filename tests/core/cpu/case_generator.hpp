// Random cases of one instruction, whose operands all lie in one area of storage.
#pragma once

#include <array>
#include <cstdint>

#include "core/isa/opcode.hpp"
#include "s370/core/machine.hpp"
#include "tests/support/bytes.hpp"

namespace s370::test {

inline constexpr std::uint32_t area_size = 512;
inline constexpr std::uint32_t subject_address = 0x3F0;  ///< of an EX
inline constexpr std::uint32_t branch_address = 0x3F8;

struct Case {
  std::array<std::uint8_t, 6> instruction{};
  std::array<std::uint8_t, 6> subject{};
  core::Registers registers;
  std::uint32_t area_address = 0;  ///< some areas wrap round the end of storage
  Bytes area;
};

Case random_case(Random& random, const core::Opcode& opcode);

}  // namespace s370::test
