// The session's one run loop.
#include <algorithm>
#include <csignal>
#include <cstdint>
#include <string>

#include "core/cpu/control.hpp"
#include "tools/session/session.hpp"

namespace s370::tools {

RunResult Session::run(const RunPlan& plan) {
  using enum RunResult::Status;
  static const volatile std::sig_atomic_t never_set = 0;
  const auto& signal =
      plan.heeds_ctrl_c && frontend_.stop_flag() != nullptr ? *frontend_.stop_flag() : never_set;
  core::halt_when(machine_, signal);
  if (supervisor_) core::tell_placed_modules(*supervisor_);

  const bool stepping = !observers_.empty();
  core::RunLoop loop{machine_, supervisor(), &last_step_, stepping ? nullptr : plan.until};
  const std::uint64_t start = machine_.instructions();
  const std::uint64_t goal = start + std::min(plan.count, unlimited - start);
  const auto left = [&] { return std::min(goal, max_instructions_) - machine_.instructions(); };
  while (true) {
    RunResult result = stepping && left() != 0 ? observed_step(plan.until)
                                               : loop.run(std::min(left(), plan.stretch));
    if (result.status != running) return result;
    if (signal == SIGINT) return {interrupted, {.cause = "interrupted by Ctrl-C"}};
    if (signal != 0)
      return {interrupted, {.cause = "interrupted by signal " + std::to_string(signal)}};
    if (machine_.instructions() == goal) return result;
    if (left() == 0) return {limit, {.cause = "the instruction limit was reached"}};
    if (plan.now_and_then) plan.now_and_then();
  }
}

RunResult Session::observed_step(core::StopCondition* until) {
  if (until != nullptr && until->stops_before(next_instruction()))
    return {RunResult::Status::paused};
  RunResult result = step({.cycles = false});
  if (until != nullptr && until->stops_after(last_step_.executed) &&
      result.status == RunResult::Status::running)
    result.status = RunResult::Status::paused;
  return result;
}

RunResult Session::step(core::StepDetail detail, SessionUndo* undo) {
  core::describe_next(last_step_, machine_);
  for (StepObserver* observer : observers_) {
    const core::StepDetail needs = observer->needs();
    detail = {detail.cycles || needs.cycles, detail.schedule || needs.schedule};
    observer->before_step(last_step_);
  }
  if (undo != nullptr) undo->devices = dd_table_.position();
  RunResult result = core::RunLoop{machine_, supervisor(), &last_step_}.step(
      detail, undo != nullptr ? &undo->machine : nullptr);
  if (undo != nullptr && !undo->machine.system) undo->devices = {};
  for (StepObserver* observer : observers_) observer->after_step(last_step_, result);
  return result;
}

void Session::take_back(const SessionUndo& undo) {
  core::take_back(machine_, supervisor(), undo.machine);
  if (!supervisor_ || !undo.machine.system) return;
  dd_table_.return_to(undo.devices);
  core::tell_placed_modules(*supervisor_);
}

}  // namespace s370::tools
