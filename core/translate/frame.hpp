// What translated code shares with the translator, besides the machine's state.
#pragma once

#include <array>

#include "core/cpu/condition.hpp"
#include "core/timing/transition_cache.hpp"
#include "s370/core/psw.hpp"

namespace s370::core::translate {

/// One lane for each store of the trail, and one unused.
struct alignas(16) Lanes {
  std::array<u32, 4> of;
};

/// Added to an unsigned number so that the host's signed comparison orders it.
inline constexpr u32 sign_bias = 0x80000000;

struct Frame {
  // These registers wait here while C++ runs.
  Lanes firsts;   ///< of the extents in the store trail
  Lanes reaches;  ///< biased
  Lanes apart;    ///< each fetch shifts a bit in from bit 15: 1 if it misses that store
  std::array<Lanes, 5> derived;  ///< from those, for the lengths of recent fetches

  u64 state_id;  ///< in the high word
  u64 sums;      ///< as CachedTransition::sums

  u64 extra_cycles;  ///< from a CostCache; added to `sums` if the instruction completes
  bool declined;     ///< the instruction that falls back must be left to the interpreter
  u64 count_at_end;  ///< the count of instructions once the whole budget is spent
  void* transition_cache;
  std::array<Condition, 4> codes;  ///< by condition code
  std::array<u64, 2> digits;       ///< of a short and of a long fraction, unpacked
  u64 short_with_guard;
  Lanes spread;  ///< shuffles an address, times 256, into every lane
  Lanes gather;  ///< shuffles `apart` into the high three halfwords of a doubleword
  Lanes whole;   ///< the bits that number a doubleword
  Lanes within;  ///< and those that number a byte in it
  std::array<std::array<Lanes, 2>, 257> reach;  ///< by length: plain, and biased

  /// For each halfword, where its translation begins in the code; 0, which leaves, if it has none.
  std::array<u32, storage_size / 2> entries;
};

/// What C++ hands back to translated code: go on at `address`, or return if it has `leave` in it;
/// `in_place` continues the block. `word` has the budget in its high half, and the offset into the
/// log of run ends in its low half.
struct BlockExit {
  static constexpr u32 leave = 0x80000000;
  static constexpr u32 in_place = 0xFFFFFFFF;

  u32 address;
  u32 word;
};

}  // namespace s370::core::translate
