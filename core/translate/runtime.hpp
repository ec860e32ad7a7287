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
  Runtime(State& state, Frame& frame, const std::vector<PieceEnd>& piece_ends);

  /// Does as run_fast_loop does, through the gateway that enters, and tells the timer too.
  void run(const u8* gateway, i64 budget);

  static Onward fall_back(Runtime& self, const Site& site, u32 word) noexcept;
  static void miss(Runtime& self, u64 first, u64 second) noexcept;

  /// Set when a translation is dropped, since it may be the one that is running.
  bool code_changed = false;

 private:
  Outcome run_handler(const Site& site, unsigned length, bool quick);
  Outcome complete(const Site& site, Outcome outcome, const Instruction& instruction, u32 word);
  Onward execute_alone(const Site& site, u32 word);
  Onward execute_restless_timed(const Site& site, u32 word);
  Onward execute_timed(const Site& site, u32 word);
  Onward execute_priced(const Site& site, u32 word);
  Onward stop_timed(const Site& site, Outcome outcome, const std::array<u32, 2>& operands,
                    u32 word);
  Onward go_on(const Site& site, const Instruction& instruction, Outcome outcome, u32 word);
  void pass_piece(const Site& site, std::size_t count, std::array<u32, 3> misses,
                  const std::array<u64, 2>* key, std::optional<u32> target);
  void read_timer();
  void write_timer();

  State& state_;
  Timer* timer_;  ///< null if there is none
  Frame& frame_;
  const std::vector<PieceEnd>& piece_ends_;
  std::vector<Work> works_;
};

}  // namespace s370::core::translate
