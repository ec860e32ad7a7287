#include "core/debug/undo.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "core/supervisor/task.hpp"
#include "core/timing/timer.hpp"

namespace s370::core {

struct SystemRecords {
  std::array<u32, 16> control;
  std::vector<u8> keys;
  std::optional<TaskRecords> task;
};

void Undo::keep_counts(const Machine& machine) {
  const State& state = machine.state();
  instructions = state.instructions;
  if (Timer* timer = timer_of(state)) totals = timer->save(pipeline);
  last_check_count = state.last_check_count;
  last_check_psw = state.last_check_psw;
  system.reset();
  system_bytes = 0;
}

void Undo::keep_system(const Machine& machine, bool keys, const Supervisor* supervisor) {
  const State& state = machine.state();
  const auto records = std::make_shared<SystemRecords>(SystemRecords{state.control});
  if (keys) records->keys.assign(state.keys.begin(), state.keys.end());
  if (supervisor != nullptr) records->task = supervisor->task();
  system_bytes =
      sizeof *records + records->keys.size() + (records->task ? records->task->bytes() : 0);
  system = records;
}

Undo capture_state(const Machine& machine, const Supervisor* supervisor) {
  Undo undo;
  undo.keep_counts(machine);
  undo.keep_system(machine, true, supervisor);
  return undo;
}

void take_back(Machine& machine, Supervisor* supervisor, const Undo& undo) {
  State& state = machine.state();
  if (Timer* timer = timer_of(state)) timer->restore(undo.totals, undo.pipeline);
  rewind(state, undo.instructions);
  state.last_check_count = undo.last_check_count;
  state.last_check_psw = undo.last_check_psw;
  if (!undo.system) return;
  state.control = undo.system->control;
  std::ranges::copy(undo.system->keys, state.keys.begin());
  if (undo.system->task) static_cast<TaskRecords&>(supervisor->task()) = *undo.system->task;
}

}  // namespace s370::core
