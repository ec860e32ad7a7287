// The machine as one instruction sees it.
#pragma once

#include <array>
#include <cstring>

#include "core/cpu/storage.hpp"
#include "s370/fpu/result.hpp"

namespace s370::core {

/// Passes the steps of the arithmetic on to a step's description, if there is one.
struct StepRecorder {
  Executed* executed;

  void hear(const fpu::Step& step) const {
    if (executed != nullptr) keep(step);
  }
  [[gnu::noinline]] void keep(const fpu::Step& step) const { executed->arithmetic.push_back(step); }
};

/// Each instruction is written once against this view, and compiled twice. In the fast loop the
/// flags are constants, so the careful branches vanish. An instruction must change nothing before
/// its last prepare_store or store has been allowed.
struct Cpu {
  State* state;
  u32 next_address;  ///< the updated instruction address
  u8 length;         ///< in bytes; that of the EX, for its subject
  bool quick;        ///< in the fast loop, where a guarded store asks for a retry

  u32& gpr(unsigned r) const { return state->gpr[r]; }
  i32 signed_gpr(unsigned r) const { return static_cast<i32>(gpr(r)); }
  u64 pair(unsigned r) const { return u64{gpr(r)} << 32 | gpr(r + 1); }
  void set_pair(unsigned r, u64 value) const {
    gpr(r) = static_cast<u32>(value >> 32);
    gpr(r + 1) = static_cast<u32>(value);
  }

  template <fpu::Format F>
  fpu::Hfp<F> fpr(unsigned r) const {
    const u64 high = state->fpr[r];
    if constexpr (std::same_as<F, fpu::Short>) return {static_cast<u32>(high >> 32)};
    if constexpr (std::same_as<F, fpu::Long>) return {high};
    if constexpr (std::same_as<F, fpu::Extended>) {
      return {fpu::Uint128{high} << 64 | state->fpr[r + 2]};
    }
  }
  /// A short result leaves the right half of the register unchanged.
  void set_fpr(unsigned r, fpu::Hfp<fpu::Short> x) const {
    state->fpr[r] = u64{x.bits} << 32 | static_cast<u32>(state->fpr[r]);
  }
  void set_fpr(unsigned r, fpu::Hfp<fpu::Long> x) const { state->fpr[r] = x.bits; }
  void set_fpr(unsigned r, fpu::Hfp<fpu::Extended> x) const {
    state->fpr[r] = static_cast<u64>(x.bits >> 64);
    state->fpr[r + 2] = static_cast<u64>(x.bits);
  }

  Condition& condition() const { return state->condition; }
  const fpu::ProgramMask& program_mask() const { return state->program_mask; }
  StepRecorder observer() const { return {quick ? nullptr : state->executed}; }

  u32 first_address(const Fields& f) const { return f.first_address(state->gpr); }
  u32 second_address(const Fields& f) const { return f.second_address(state->gpr); }
  u32 indexed_address(const Fields& f) const { return f.indexed_address(state->gpr); }
  std::array<u32, 2> addresses(const Opcode& row, const Fields& f) const {
    return f.addresses(row.syntax, state->gpr);
  }

  template <class T>
  T fetch(u32 address) const {
    return core::fetch<T>(*state, address);
  }
  /// Up to 256 bytes as they were when the instruction began.
  const u8* operand(u32 address) const { return &state->storage[address]; }
  /// One byte, with wraparound. Store into it only after prepare_store.
  u8& byte(u32 address) const { return state->storage[address & address_mask]; }

  /// Asks to store into `count` bytes: at most 256 in the fast loop.
  [[nodiscard]] Outcome prepare_store(u32 address, u32 count) const {
    if (quick) return __builtin_expect(guarded(*state, address, count), 0) ? retry_carefully : done;
    if (store_protected(*state, address, count)) return Check::protection;
    announce_store(*state, address, count);
    return done;
  }

  /// Stores after prepare_store.
  template <class T>
  void put(u32 address, T value) const {
    if (quick) {
      value = big_endian(value);
      std::memcpy(&state->storage[address], &value, sizeof value);
    } else {
      for (const u8 part : bytes_of(value)) byte(address++) = part;
    }
  }

  template <class T>
  [[nodiscard]] Outcome store(u32 address, T value) const {
    if (const Outcome refusal = prepare_store(address, sizeof value)) return refusal;
    put(address, value);
    return done;
  }
};

}  // namespace s370::core
