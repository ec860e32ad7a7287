// The last few instructions, rebuilt on demand from what costs the fast loop next to nothing: where
// each run of consecutive instructions began, and the code bytes that have been stored over.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/cpu/outcome.hpp"
#include "core/cpu/slice_log.hpp"
#include "s370/core/instruction.hpp"

namespace s370::core {

struct State;

/// Keeps the last `Size` items.
template <class T, std::size_t Size>
struct Ring {
  std::array<T, Size> items;
  u64 pushed;

  void push(const T& item) { items[pushed++ % Size] = item; }
  std::size_t size() const { return pushed < Size ? pushed : Size; }
  /// 0 is the newest.
  const T& back(std::size_t age) const { return items[(pushed - 1 - age) % Size]; }
};

/// Instructions are numbered from 0 in the order in which they ran.
struct History {
  static constexpr std::size_t length = 10;
  /// No patch is ever lost. A store within a slice finds fewer than `many_patches`, and adds at
  /// most as many. Each translated instruction may note two more by itself.
  static constexpr std::size_t many_patches = 8192;
  static constexpr std::size_t max_patches = 32768;
  static_assert(2 * many_patches + 2 * translated_slice < max_patches);

  struct Run {
    u64 first;
    Instruction start;  ///< with its bytes if `stepped`, which makes it a run of one
    bool stepped;
  };
  struct Patch {
    u64 last_to_see;  ///< the last instruction that was fetched with this byte in place
    u32 address;
    u8 byte;
  };

  Ring<Run, 32> runs;  ///< an instruction can add three, as runs may be empty
  Ring<Patch, max_patches> patches;

  bool crowded() const { return patches.pushed >= many_patches; }
};

/// Oldest first.
std::vector<Instruction> recent_instructions(const State& state);
void set_history(State& state, std::span<const Instruction> recent);

/// Rebuilds the last instructions now, so that they need neither patches nor guards. Not within a
/// slice, whose runs are not yet in the history.
void settle_history(State& state);

/// Sets the count of instructions back, for a debugger that has undone some, and forgets the
/// history.
void rewind(State& state, u64 instructions);

}  // namespace s370::core
