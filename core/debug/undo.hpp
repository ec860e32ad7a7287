// What a step changes besides the registers, storage and devices, kept so that it can be put back.
#pragma once

#include <memory>
#include <vector>

#include "core/timing/model.hpp"
#include "s370/core/supervisor.hpp"

namespace s370::core {

struct SystemRecords;

struct Undo {
  u64 instructions = 0;
  Totals totals;
  std::vector<u32> pipeline;
  u64 last_check_count = 0;
  Psw last_check_psw;
  /// Only if the step changed control registers or keys, or the supervisor served it.
  std::shared_ptr<const SystemRecords> system;
  std::size_t system_bytes = 0;

  /// Keeps all but `system`, which it drops.
  void keep_counts(const Machine& machine);
  /// Keeps the control registers, and the keys and the supervisor's records if they are given.
  void keep_system(const Machine& machine, bool keys, const Supervisor* supervisor);
};

/// An Undo with every part, which is good for any number of instructions. `supervisor` may be null.
Undo capture_state(const Machine& machine, const Supervisor* supervisor);

/// Comes after the registers and storage have been put back.
void take_back(Machine& machine, Supervisor* supervisor, const Undo& undo);

}  // namespace s370::core
