// What the fast loop notes for the timer, which looks at it afterwards.
#pragma once

#include <array>

#include "core/isa/integers.hpp"

namespace s370::core {

/// The most instructions in one call of the fast loop.
inline constexpr i64 slice = 2048;
/// The same for translated code, which keeps its offset into `ends` in 16 bits.
inline constexpr i64 translated_slice = 8191;

/// Where a run of consecutive instructions ends: at a taken branch, or for the timer at an EX.
struct RunEnd {
  u32 target;
  u16 executes = 0;  ///< 1 for an EX; translated code does not set it
  u16 budget;        ///< what the fast loop had left after it
};

/// `operands` and `subjects` are indexed by the budget that was left when the instruction began.
struct SliceLog {
  std::array<RunEnd, translated_slice> ends;
  std::array<std::array<u32, 2>, slice + 1> operands;  ///< their addresses
  std::array<std::array<u8, 6>, slice + 1> subjects;   ///< of EX
};

}  // namespace s370::core
