// A direct-mapped cache of the transitions in the memo, which translated code looks up by itself.
#pragma once

#include <array>

#include "core/isa/integers.hpp"

namespace s370::core {

struct CachedTransition {
  /// Where the fields of `sums` begin. A whole slice's counts fit them.
  static constexpr int defaulted_shift = 14;
  static constexpr int cycles_shift = 28;
  /// So that a slice's cycles fit too, a transition or a CostCache may add only fewer than this to
  /// `sums`. Whatever is dearer goes straight to the timer.
  static constexpr u64 max_cycles = 1 << 21;

  std::array<u64, 2> key;  ///< the translator's own; the first is never 0
  u64 to_state;            ///< in the high word
  u64 sums;                ///< operations, defaulted instructions and cycles
};

struct TransitionCache {
  static constexpr int index_bits = 14;
  static constexpr u64 multiplier = 0x9E3779B97F4A7C15;

  static u64 index_of(const std::array<u64, 2>& key) {
    return (key[0] + key[1]) * multiplier >> (64 - index_bits);
  }

  /// Counted only while there are tallies.
  struct Use {
    u64 count;
    u64 transition;
    u64 signature;
    u64 unused;
  };

  std::array<CachedTransition, 1 << index_bits> all;
  std::array<Use, 1 << index_bits> uses;
};

}  // namespace s370::core
