// The operations that have been issued and have not finished, and the units that they compete for.
#pragma once

#include <optional>
#include <vector>

#include "core/timing/usage.hpp"

namespace s370::core {

/// Bit n is the nth oldest operation in flight.
using OperationSet = u64;

struct Wait {
  Activity cause;
  u32 awaited = 0;
};

/// In an operation stack; decoded; in its unit; or writing to storage.
enum class Stage : u8 { stacked, waiting, executing, storing };

/// No field holds an absolute cycle, so that equal states have equal bytes.
struct IssuedOperation {
  OperationSet awaits = 0;     ///< whose results it needs
  OperationSet precision = 0;  ///< whose results of the other precision hold up decoding
  OperationSet stores = 0;     ///< which must finish before its fetch starts
  u64 in_trail = 0;            ///< its bit of TimedInstruction::stores, if it stores
  RegisterSet reads = 0;
  RegisterSet results = 0;
  RegisterSet latest = 0;  ///< the results that no later instruction replaces
  RegisterSet shorts = 0;  ///< the results that are short
  u32 address = 0;
  u32 age = 0;
  u32 work_left = 0;
  u32 fetch_left = 0;
  ExecutionUnit unit{};
  Stage stage{};
  u16 has_buffer = 0;
  u32 uses_bus = 0;

  bool has_started() const { return stage == Stage::executing || stage == Stage::storing; }
};

/// The oldest operation that is ready wins each unit, and the bus.
class OperationWindow {
 public:
  explicit OperationWindow(const Profile& profile) : profile_(profile) {}

  /// One of these registers whose value does not exist yet.
  std::optional<u32> pending(RegisterSet registers) const;
  bool has_predicted_branch() const;
  std::optional<Wait> wait_for_place(const Usage& usage) const;

  /// Takes an instruction that was issued in the last cycle.
  void add(const TimedInstruction& timed, const Usage& usage, Schedule* schedule);

  /// Goes on for one cycle or more, up to `most`, in which every operation keeps to one activity.
  void advance(u64 max_cycles, Schedule* schedule);

  u64 now = 0;
  std::vector<IssuedOperation> operations;  ///< oldest first

 private:
  class Cycle;

  OperationSet which(auto test) const;
  unsigned count(auto test) const;
  void retire(OperationSet with_result, OperationSet finished);
  void describe(const IssuedOperation& operation, Activity activity, u64 end,
                Schedule& schedule) const;

  const Profile& profile_;
};

}  // namespace s370::core
