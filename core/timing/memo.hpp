// Remembers what a segment of code does to the pipeline. That depends only on the instructions, on
// the state of the pipeline, and on which recent stores the fetches overlap; and loops meet the
// same cases again.
#pragma once

#include <array>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/timing/pipeline.hpp"
#include "core/timing/store_trail.hpp"

namespace s370::core {

/// Instructions that ran one after another.
struct Segment {
  struct Access {
    u8 instruction;
    u8 operand;
    bool stores;
    u8 shift;       ///< of a fetch's TimedInstruction::stores, within the signature
    Extent extent;  ///< if the address were 0

    Extent at(const std::array<u32, 2>& operands) const {
      return {(operands[operand] << 8) + extent.first, extent.reach};
    }
  };

  u32 number = 0;
  std::vector<TimedInstruction> instructions;
  std::vector<Access> accesses;
  u32 fetches = 0;  ///< instructions that fetch
  u32 operations = 0;
  u32 defaulted = 0;
};

/// What a segment did from one state, with one signature. The signature packs the
/// TimedInstruction::stores of all its fetches.
struct Transition {
  u64 key = 0;  ///< the segment and the state; 0 if unused
  u64 signature = 0;
  u64 to_state : 24 = 0;
  u64 cycles : 40 = 0;  ///< that the instruction unit spends; it may wait for 64 MVCLs of 2^31 each
  u64 count = 0;

  static u64 key_of(u32 segment, u32 state_id) { return u64{segment + 1} << 32 | state_id; }
  u32 segment() const { return static_cast<u32>(key >> 32) - 1; }
  u32 from_state() const { return static_cast<u32>(key); }
};

/// Ids and references stay valid until clear(), which keeps memory bounded.
class Memo {
 public:
  /// Finds or makes the segment. `fresh` is set if its other fields are yet to be filled in.
  Segment& segment_of(std::span<const TimedInstruction> instructions, bool& fresh);
  const Segment& segment(u32 number) const { return segments_[number]; }

  u32 id_of(const Pipeline::Words& state);
  const Pipeline::Words& state(u32 id) const { return *states_[id].words; }
  /// Holds the cycles that a state needs to drain, or 0 until they are known.
  u64& cycles_to_finish(u32 id) { return states_[id].rest; }

  /// The transition, or the unused place for it, which holds until the next add().
  Transition& find(u64 key, u64 signature) {
    const std::size_t mask = transitions_.size() - 1;
    for (u64 at = (key + signature * 0xD6E8FEB86659FD93) * 0x9E3779B97F4A7C15 >> 40;; ++at) {
      Transition& each = transitions_[at & mask];
      if ((each.key == key && each.signature == signature) || each.key == 0) return each;
    }
  }
  Transition& add(const Transition& transition);
  std::vector<Transition>& transitions() { return transitions_; }

  bool full() const { return bytes_ > 96 << 20; }
  void clear() { *this = {}; }

 private:
  struct Hash {
    std::size_t operator()(const std::vector<u32>& words) const {
      return std::hash<std::string_view>{}(
          {reinterpret_cast<const char*>(words.data()), 4 * words.size()});
    }
  };
  using Numbers = std::unordered_map<std::vector<u32>, u32, Hash>;
  struct KnownState {
    const Pipeline::Words* words;
    u64 rest = 0;
  };

  Numbers segment_ids_;
  std::deque<Segment> segments_;
  Numbers state_ids_;
  std::vector<KnownState> states_;
  std::vector<Transition> transitions_ = std::vector<Transition>(64);
  std::size_t transitions_used_ = 0;
  std::size_t bytes_ = 0;
  std::vector<u32> scratch_;
};

}  // namespace s370::core
