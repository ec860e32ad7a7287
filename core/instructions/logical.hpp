// Unsigned arithmetic and bit operations on registers and on single bytes.
#pragma once

#include "core/cpu/cpu.hpp"

namespace s370::core::instructions {

// The connectives of AND, OR and EXCLUSIVE OR, and of the moves that share their byte loop.
using Connective = u32 (*)(u32 first, u32 second);
constexpr u32 both(u32 first, u32 second) { return first & second; }
constexpr u32 either(u32 first, u32 second) { return first | second; }
constexpr u32 differing(u32 first, u32 second) { return first ^ second; }
constexpr u32 second_numeric(u32 first, u32 second) { return (first & 0xF0) | (second & 0x0F); }
constexpr u32 second_zone(u32 first, u32 second) { return (first & 0x0F) | (second & 0xF0); }

/// The code is 2 for a carry, plus 1 for a result that is not zero.
inline Outcome logical_sum(Cpu cpu, unsigned r1, u64 sum) {
  const auto result = static_cast<u32>(sum);
  cpu.gpr(r1) = result;
  cpu.condition().set(2 * static_cast<unsigned>(sum >> 32) + unsigned{result != 0});
  return done;
}

inline Outcome add_logical(Cpu cpu, unsigned r1, u32 operand) {
  return logical_sum(cpu, r1, u64{cpu.gpr(r1)} + operand);
}

inline Outcome subtract_logical(Cpu cpu, unsigned r1, u32 operand) {
  return logical_sum(cpu, r1, u64{cpu.gpr(r1)} + ~operand + 1);
}

inline Outcome compare_logical(Cpu cpu, unsigned r1, u32 operand) {
  cpu.condition().set_by_sign(i64{cpu.gpr(r1)} - operand);
  return done;
}

template <Connective Connect>
Outcome connect(Cpu cpu, unsigned r1, u32 operand) {
  const u32 result = Connect(cpu.gpr(r1), operand);
  cpu.gpr(r1) = result;
  cpu.condition().set_by_sign(-i64{result});
  return done;
}

template <Connective Connect>
Outcome connect_immediate(Cpu cpu, u32 address, u8 immediate) {
  const auto result = static_cast<u8>(Connect(cpu.fetch<u8>(address), immediate));
  if (const Outcome refusal = cpu.store(address, result)) return refusal;
  cpu.condition().set_by_sign(-i64{result});
  return done;
}

inline Outcome compare_logical_immediate(Cpu cpu, u32 address, u8 immediate) {
  cpu.condition().set_by_sign(i64{cpu.fetch<u8>(address)} - immediate);
  return done;
}

inline Outcome test_under_mask(Cpu cpu, u32 address, u8 mask) {
  const unsigned selected = cpu.fetch<u8>(address) & mask;
  cpu.condition().set(unsigned{selected != 0} * (1 + 2 * unsigned{selected == mask}));
  return done;
}

inline Outcome test_and_set(Cpu cpu, u32 address) {
  const unsigned leftmost = cpu.fetch<u8>(address) >> 7;
  if (const Outcome refusal = cpu.store(address, u8{0xFF})) return refusal;
  cpu.condition().set(leftmost);
  return done;
}

/// COMPARE AND SWAP for u32, COMPARE DOUBLE AND SWAP for u64.
template <class T>
Outcome compare_and_swap(Cpu cpu, unsigned r1, unsigned r3, u32 address) {
  if (address % sizeof(T) != 0) return Check::specification;
  // Protection applies even if the operands are unequal, and nothing is stored.
  if (store_protected(*cpu.state, address, sizeof(T))) return Check::protection;
  const auto operand = [=](unsigned r) {
    return static_cast<T>(sizeof(T) == 8 ? cpu.pair(r) : cpu.gpr(r));
  };
  const T found = cpu.fetch<T>(address);
  const bool equal = found == operand(r1);
  if (equal) {
    if (const Outcome refusal = cpu.store(address, operand(r3))) return refusal;
  } else if constexpr (sizeof(T) == 8) {
    cpu.set_pair(r1, found);
  } else {
    cpu.gpr(r1) = found;
  }
  cpu.condition().set(equal ? 0 : 1);
  return done;
}

}  // namespace s370::core::instructions
