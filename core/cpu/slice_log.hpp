// What the fast loop notes for the timer, which looks at it afterwards.
#pragma once

#include <array>

#include "core/isa/integers.hpp"

namespace s370::core {

/// The most instructions in one call of the fast loop.
inline constexpr i64 slice = 2048;
/// And of translated code, which has 16 bits for the bytes of its run ends.
inline constexpr i64 translated_slice = 8191;

/// Where a run of consecutive instructions ends: at a taken branch, or for the timer at an EX.
struct RunEnd {
  u32 target;
  u16 executes = 0;  ///< means nothing after translated code
  u16 budget;        ///< what the fast loop had left after it
};

/// The last two are indexed by the budget that the instruction began with.
struct SliceLog {
  std::array<RunEnd, translated_slice> ends;
  std::array<std::array<u32, 2>, slice + 1> operands;  ///< their addresses
  std::array<std::array<u8, 6>, slice + 1> subjects;   ///< of EX
};

}  // namespace s370::core
