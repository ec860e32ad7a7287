// The doublewords of the last few stores. This is all of the overlapped engine that depends on the
// addresses of operands: the rest sees only which of these stores a fetch meets.
#pragma once

#include <algorithm>
#include <vector>

#include "core/isa/integers.hpp"

namespace s370::core {

/// Bytes of storage. Both numbers are shifted left by 8, so that they wrap round as addresses do.
struct Extent {
  u32 first = 0;
  u32 reach = 0;  ///< to the last byte

  /// Widened to whole doublewords. The reach is capped 512 bytes below 16 MiB, so that adding the
  /// reach of a fetch cannot overflow.
  Extent doublewords() const {
    const u64 last = (u64{first} + reach) | 0x700;
    return {first & ~0x7FFU, static_cast<u32>(std::min<u64>(last - (first & ~0x7FFU), 0xFFFE0000))};
  }
  bool meets(Extent other) const { return first + reach - other.first <= u64{reach} + other.reach; }
};

/// The newest first, and one for each store buffer. Those are used in rotation, so no older store
/// can still be in flight.
using StoreTrail = std::vector<Extent>;

/// Bit n for the nth store of the trail.
u64 stores_met(const auto& trail, Extent fetch) {
  u64 met = 0;
#pragma GCC unroll 3
  for (std::size_t i = trail.size(); i > 0; --i) met += met + u64{fetch.meets(trail[i - 1])};
  return met;
}

void push_store(auto& trail, Extent store) {
#pragma GCC unroll 3
  for (std::size_t i = trail.size(); i > 1; --i) trail[i - 1] = trail[i - 2];
  trail[0] = store.doublewords();
}

}  // namespace s370::core
