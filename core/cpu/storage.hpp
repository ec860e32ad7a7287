// Big-endian access to storage, and the bookkeeping of a store.
#pragma once

#include <array>
#include <bit>
#include <cstring>
#include <span>

#include "core/cpu/state.hpp"

namespace s370::core {

template <class T>
T host_load(const u8* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <class T>
constexpr T big_endian(T value) {
  if constexpr (std::endian::native == std::endian::big || sizeof(T) == 1) return value;
  if constexpr (sizeof(T) == 2) return __builtin_bswap16(value);
  if constexpr (sizeof(T) == 4) return __builtin_bswap32(value);
  if constexpr (sizeof(T) == 8) return __builtin_bswap64(value);
}

template <class T>
T fetch(const State& state, u32 address) {
  return big_endian(host_load<T>(&state.storage[address]));
}

template <class T>
std::array<u8, sizeof(T)> bytes_of(T value) {
  return std::bit_cast<std::array<u8, sizeof(T)>>(big_endian(value));
}

/// Whether any guard byte is set, over exactly `length` bytes (1 to 256).
inline bool guarded(const State& state, u32 address, u32 length) {
  const u8* first = &state.guards[address];
  const u8* end = first + length;
  if (length >= 8) {
    auto any = host_load<u64>(end - 8);
    for (u32 i = 0; i + 8 < length; i += 8) any |= host_load<u64>(first + i);
    return any != 0;
  }
  if (length >= 4) return (host_load<u32>(first) | host_load<u32>(end - 4)) != 0;
  if (length >= 2) return (host_load<u16>(first) | host_load<u16>(end - 2)) != 0;
  return *first != 0;
}

/// Builds the result from two host words, since a wide load of narrower stores would stall.
inline Instruction fetch_instruction(const State& state, u32 address) {
  const unsigned unused_bits = 64 - 8 * instruction_length(state.storage[address]);
  const u64 bits = fetch<u64>(state, address) >> unused_bits << unused_bits;
  struct [[gnu::packed]] Words {
    u64 first;
    u32 second;
  };
  return std::bit_cast<Instruction>(Words{big_endian(u64{big_endian(address)} << 32 | bits >> 32),
                                          big_endian(static_cast<u32>(bits))});
}

/// Whether the program may not store into some of these bytes.
bool store_protected(const State& state, u32 address, u32 length);

/// Comes before any store that is not known to be unguarded. Drops the decoded instructions that
/// the bytes belong to, and notes the old bytes if a step is being described.
void announce_store(State& state, u32 address, u32 length);

/// Comes after such stores, before the next fetch.
inline void refresh_mirror(State& state) {
  if (!state.mirror_stale) return;
  std::memcpy(&state.storage[storage_size], state.storage.data(), mirror_size);
  state.mirror_stale = false;
}

/// A store by the machine itself or by the host, to which protection does not apply.
void write_storage(State& state, u32 address, std::span<const u8> bytes);

}  // namespace s370::core
