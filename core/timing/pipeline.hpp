// The overlapped engine: an instruction unit, a fixed-point unit, and Tomasulo's floating-point
// unit.
//
// A younger operation can take a unit that an older one will want, so nothing is known of a cycle
// until the instruction unit has reached it. Time goes from one event to the next.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/timing/operation_window.hpp"

namespace s370::core {

class Pipeline {
 public:
  explicit Pipeline(const Profile& profile) : profile_(profile), window_(profile) {}

  /// Goes on until the instruction unit is free again. Describes those cycles in `schedule`, if
  /// that is not null.
  void issue(const TimedInstruction& timed, Schedule* schedule);

  /// The first cycle in which the instruction unit is free.
  u64 now() const { return window_.now; }
  /// When everything would have finished, if nothing more were issued.
  u64 finish(Schedule* schedule = nullptr) const;

  /// All that can affect later instructions, relative to now().
  using Words = std::vector<u32>;
  void save(Words& words) const;
  void restore(std::span<const u32> words, u64 now);

 private:
  /// In loop mode, the instruction stack holds the code from `start` to `branch`.
  struct Loop {
    u32 start = 1;
    u32 branch = 1;  ///< no instruction is at an odd address
  };

  std::optional<Wait> obstacle(const TimedInstruction& timed, const Usage& usage) const;
  u64 issue_cycles(const TimedInstruction& timed, const Usage& usage) const;
  void follow_loop(const TimedInstruction& timed);

  const Profile& profile_;
  OperationWindow window_;
  Loop loop_;
};

}  // namespace s370::core
