// What translated code calls: the ordinary handlers, and the timer.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/translate/emitter.hpp"

namespace s370::core::translate {

class Runtime {
 public:
  /// Fills in the frame's constants.
  Runtime(State& state, Frame& frame, const std::vector<SegmentEnd>& segment_ends);

  /// Does as run_fast_loop does, through the gateway that enters, and tells the timer too.
  void run(const u8* gateway, i64 budget);

  static BlockExit fall_back(Runtime& self, const Site& site, u32 word) noexcept;
  static void miss(Runtime& self, u64 first, u64 second) noexcept;

  /// Set when a translation is dropped, since it may be the one that is running.
  bool code_changed = false;

 private:
  Outcome run_handler(const Site& site, unsigned length, bool quick);
  Outcome complete(const Site& site, Outcome outcome, const Instruction& instruction, u32 word);
  BlockExit execute_alone(const Site& site, u32 word);
  BlockExit execute_self_modified_timed(const Site& site, u32 word);
  BlockExit execute_timed(const Site& site, u32 word);
  BlockExit execute_with_data_cost(const Site& site, u32 word);
  BlockExit stop_timed(const Site& site, Outcome outcome, const std::array<u32, 2>& operands,
                       u32 word);
  BlockExit exit_after(const Site& site, const Instruction& instruction, Outcome outcome, u32 word);
  void pass_segment(const Site& site, std::size_t count, std::array<u32, 3> misses,
                    const std::array<u64, 2>* key, std::optional<u32> target);
  void read_timer();
  void write_timer();

  State& state_;
  Timer* timer_;  ///< null if there is none
  Frame& frame_;
  const std::vector<SegmentEnd>& segment_ends_;
  std::vector<TimedInstruction> instructions_;
};

}  // namespace s370::core::translate
