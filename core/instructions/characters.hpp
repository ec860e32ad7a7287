// Storage-to-storage operations. Overlapping operands act as if taken one byte at a time.
#pragma once

#include <cstring>

#include "core/instructions/logical.hpp"

namespace s370::core::instructions {

/// Copies 1 to 256 bytes between fields that do not overlap.
inline void copy_bytes(u8* to, const u8* from, u32 length) {
  const auto ends = [=](std::size_t size) {
    std::memcpy(to, from, size);
    std::memcpy(to + length - size, from + length - size, size);
  };
  if (length >= 16) {
    for (u32 i = 16; i + 16 < length; i += 16) std::memcpy(to + i, from + i, 16);
    ends(16);
  } else if (length >= 8) {
    ends(8);
  } else if (length >= 4) {
    ends(4);
  } else if (length >= 2) {
    ends(2);
  } else {
    *to = *from;
  }
}

/// MVC where the fields overlap or wrap.
void move_bytewise(Cpu cpu, u32 first, u32 second, u32 length);

inline Outcome move_characters(Cpu cpu, u32 first, u32 second, u32 length) {
  if (const Outcome refusal = cpu.prepare_store(first, length)) return refusal;
  const bool apart = first - second + length - 1 >= 2 * length - 1;
  if (cpu.quick && apart) [[likely]] {
    copy_bytes(&cpu.byte(first), cpu.operand(second), length);
  } else {
    move_bytewise(cpu, first, second, length);
  }
  return done;
}

inline Outcome compare_logical_characters(Cpu cpu, u32 first, u32 second, u32 length) {
  // A doubleword at a time; the storage array has room for the bytes read beyond the field.
  for (u32 i = 0;; i += 8) {
    const u32 left = length - i;
    const u32 excess = left < 8 ? 64 - 8 * left : 0;
    const u64 a = big_endian(host_load<u64>(cpu.operand(first) + i)) >> excess;
    const u64 b = big_endian(host_load<u64>(cpu.operand(second) + i)) >> excess;
    if (a != b || left <= 8) {
      cpu.condition().set_by_sign(i64{a > b} - i64{a < b});
      return done;
    }
  }
}

/// NC, OC and XC, which set the condition code, and MVN and MVZ, which do not.
template <Connective Connect, bool Test>
Outcome connect_characters(Cpu cpu, u32 first, u32 second, u32 length) {
  if (const Outcome refusal = cpu.prepare_store(first, length)) return refusal;
  u32 any = 0;
  u32 i = 0;
  if (Test && cpu.quick && first - second - 1 >= 3) {
    for (; i + 4 <= length; i += 4) {
      u8* to = &cpu.byte(first) + i;
      const u32 result = Connect(host_load<u32>(to), host_load<u32>(cpu.operand(second) + i));
      std::memcpy(to, &result, 4);
      any |= result;
    }
  }
  for (; i < length; ++i) {
    const u32 result = Connect(cpu.byte(first + i), cpu.byte(second + i));
    cpu.byte(first + i) = static_cast<u8>(result);
    any |= result;
  }
  if (Test) cpu.condition().set_by_sign(-i64{any});
  return done;
}

/// The second-operand address names that operand's last byte.
inline Outcome move_inverse(Cpu cpu, u32 first, u32 second, u32 length) {
  if (const Outcome refusal = cpu.prepare_store(first, length)) return refusal;
  for (u32 i = 0; i < length; ++i) cpu.byte(first + i) = cpu.byte(second - i);
  return done;
}

Outcome translate(Cpu cpu, u32 first, u32 table, u32 length);
Outcome translate_and_test(Cpu cpu, u32 first, u32 table, u32 length);
Outcome move_long(Cpu cpu, unsigned r1, unsigned r2);
Outcome compare_logical_long(Cpu cpu, unsigned r1, unsigned r2);

}  // namespace s370::core::instructions
