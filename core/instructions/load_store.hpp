// Moves between the general registers and storage.
#pragma once

#include "core/cpu/cpu.hpp"

namespace s370::core::instructions {

inline Outcome load(Cpu cpu, unsigned r1, u32 operand) {
  cpu.gpr(r1) = operand;
  return done;
}

inline Outcome insert_character(Cpu cpu, unsigned r1, u32 address) {
  // Compilers would store one byte, which stalls the next load of the whole register.
  cpu.gpr(r1) = (cpu.gpr(r1) >> 8 << 8) + cpu.fetch<u8>(address);
  return done;
}

/// STORE, STORE HALFWORD and STORE CHARACTER.
template <class T>
Outcome store(Cpu cpu, unsigned r1, u32 address) {
  return cpu.store(address, static_cast<T>(cpu.gpr(r1)));
}

inline Outcome move_immediate(Cpu cpu, u32 address, u8 immediate) {
  return cpu.store(address, immediate);
}

inline Outcome load_multiple(Cpu cpu, unsigned r1, unsigned r3, u32 address) {
  const unsigned count = register_count(r1, r3);
#pragma GCC unroll 16
  for (unsigned i = 0; i < 16; ++i) {
    if (i == count) break;
    cpu.gpr((r1 + i) & 15) = big_endian(host_load<u32>(cpu.operand(address) + std::size_t{4} * i));
  }
  return done;
}

inline Outcome store_multiple(Cpu cpu, unsigned r1, unsigned r3, u32 address) {
  const unsigned count = register_count(r1, r3);
  if (const Outcome refusal = cpu.prepare_store(address, 4 * count)) return refusal;
#pragma GCC unroll 16
  for (unsigned i = 0; i < 16; ++i) {
    if (i == count) break;
    cpu.put(address + 4 * i, cpu.gpr((r1 + i) & 15));
  }
  return done;
}

inline unsigned mask_length(unsigned mask) { return 0x4332322132212110U >> 4 * mask & 7; }

/// The bytes of `value` that the mask selects, closed up to the right.
inline u32 selected_bytes(u32 value, unsigned mask) {
  u32 result = 0;
#pragma GCC unroll 4
  for (int byte = 3; byte >= 0; --byte) {
    if ((mask >> byte & 1) != 0) result = result << 8 | (value >> 8 * byte & 0xFF);
  }
  return result;
}

/// As many bytes as the mask has ones.
inline u32 fetch_for_mask(Cpu cpu, unsigned mask, u32 address) {
  return static_cast<u32>(u64{cpu.fetch<u32>(address)} >> (32 - 8 * mask_length(mask)));
}

inline Outcome insert_characters_under_mask(Cpu cpu, unsigned r1, unsigned mask, u32 address) {
  u32 bytes = fetch_for_mask(cpu, mask, address);
  cpu.condition().set_by_sign(static_cast<i32>(u64{bytes} << (32 - 8 * mask_length(mask))));
  u32 result = cpu.gpr(r1);
#pragma GCC unroll 4
  for (int byte = 0; byte < 4; ++byte) {
    if ((mask >> byte & 1) == 0) continue;
    result = (result & ~(0xFFU << 8 * byte)) | (bytes & 0xFF) << 8 * byte;
    bytes >>= 8;
  }
  cpu.gpr(r1) = result;
  return done;
}

inline Outcome compare_logical_characters_under_mask(Cpu cpu, unsigned r1, unsigned mask,
                                                     u32 address) {
  cpu.condition().set_by_sign(i64{selected_bytes(cpu.gpr(r1), mask)} -
                              fetch_for_mask(cpu, mask, address));
  return done;
}

inline Outcome store_characters_under_mask(Cpu cpu, unsigned r1, unsigned mask, u32 address) {
  if (mask == 0) return done;
  const unsigned count = mask_length(mask);
  if (const Outcome refusal = cpu.prepare_store(address, count)) return refusal;
  u32 bytes = selected_bytes(cpu.gpr(r1), mask);
  for (unsigned i = count; i-- > 0; bytes >>= 8) cpu.byte(address + i) = static_cast<u8>(bytes);
  return done;
}

}  // namespace s370::core::instructions
