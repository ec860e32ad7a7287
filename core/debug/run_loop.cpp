#include "core/debug/run_loop.hpp"

#include "core/cpu/dispatch.hpp"
#include "core/cpu/fast_loop.hpp"
#include "core/cpu/step.hpp"
#include "core/supervisor/time.hpp"
#include "core/timing/timer.hpp"

namespace s370::core {

Ending Supervisor::run(u64 budget) { return RunLoop{task_->machine, this}.run(budget).ending; }

void reconsider(const Machine& machine) { forget_code(machine.state()); }

RunLoop::RunLoop(Machine& machine, Supervisor* supervisor, StepRecord* record,
                 StopCondition* condition)
    : machine_(machine), supervisor_(supervisor), record_(record), condition_(condition) {
  if (condition_ == nullptr) return;
  interest_ = condition_->interest();
  install_filter(true);
}

RunLoop::~RunLoop() {
  if (condition_ != nullptr) install_filter(false);
}

void RunLoop::install_filter(bool on) {
  State& state = machine_.state();
  state.break_filter = on ? this : nullptr;
  state.break_on_zeros = on && interest_.zeros;
  for (const auto& [address, length] : interest_.storage) {
    for (u32 i = 0; i < length; ++i) {
      u8& flags = state.guards[(address + i) & address_mask];
      flags = on ? flags | guard::watch : flags & ~guard::watch;
    }
  }
  forget_code(state);
}

bool RunLoop::wants(const Instruction& instruction) const {
  if (condition_->wants(instruction)) return true;
  const Flow flow = flow_of(instruction);
  // On the bare machine an SVC stores one PSW and loads another, without a stop.
  if (flow == Flow::supervisor_call && supervisor_ == nullptr)
    return interest_.registers != 0 || !interest_.storage.empty();
  if (interest_.registers == 0) return false;
  return flow == Flow::execute || flow == Flow::new_psw ||
         (effects_of(instruction).writes & interest_.registers) != 0;
}

RunResult RunLoop::run(u64 budget) {
  const u64 start = machine_.instructions();
  RunResult result;
  while (result.status == RunResult::Status::running) {
    const u64 before = machine_.instructions();
    const u64 left = budget - (before - start);
    const Task* task = supervisor_ != nullptr ? &supervisor_->task() : nullptr;
    const Stop stop = task != nullptr
                          ? run_until(machine_.state(), task->before_timer(left), alarm_of(*task))
                          : machine_.run(left);
    if (needs_service(stop)) {
      result = condition_ != nullptr ? consult_condition(stop) : serve(stop);
    } else if (machine_.instructions() == before) {
      break;
    }
  }
  if (record_ != nullptr && machine_.instructions() != start)
    record_->precisions.forget_all_but(interest_.registers);
  return result;
}

RunResult RunLoop::step(StepDetail detail, Undo* undo) {
  StepRecord& record = *record_;
  if (undo != nullptr) {
    undo->keep_counts(machine_);
    if (record.effects.valid && record.effects.opcode->has(trait::changes_controls))
      undo->keep_system(machine_, true, nullptr);
  }
  const u64 cycles = detail.cycles ? machine_.cycles() : 0;
  Timer* timer = detail.schedule ? timer_of(machine_.state()) : nullptr;
  record.schedule.clear();
  if (timer != nullptr) timer->schedule = &record.schedule;
  const Stop stop = machine_.step(record.executed);
  if (timer != nullptr) timer->schedule = nullptr;
  // A PSW with a bad format is interrupted first, so that the handler's instruction runs instead.
  if (const Executed& ran = record.executed; ran.began && ran.instruction != record.instruction)
    describe(record, machine_, ran.instruction, ran.subject.value_or(ran.instruction));
  if (record.completed()) record.precisions.follow(record.effects);
  if (undo != nullptr && supervisor_ != nullptr && needs_service(stop))
    undo->keep_system(machine_, false, supervisor_);
  RunResult result = serve_described(stop, true);
  record.cycles = detail.cycles ? static_cast<i64>(machine_.cycles() - cycles) : 0;
  record.after = machine_.registers();
  return result;
}

bool RunLoop::needs_service(const Stop& stop) const {
  return stop.reason != Stop::Reason::budget ||
         (supervisor_ != nullptr && timer_due(supervisor_->task()));
}

RunResult RunLoop::serve(const Stop& stop) {
  using enum RunResult::Status;
  const auto ending = supervisor_ != nullptr ? supervisor_->serve(stop) : ending_of(stop);
  if (!ending) return {};
  if (ending->status != Ending::Status::limit) return {ended, *ending};
  return {stop.reason == Stop::Reason::supervisor_call ? read_interrupted : paused, *ending};
}

/// Adds the service, if one is needed, to the record of its instruction.
RunResult RunLoop::serve_described(const Stop& stop, bool note_stores) {
  if (!needs_service(stop)) return {};
  if (supervisor_ == nullptr) return serve(stop);
  const Describing describing{machine_.state(), record_->executed, note_stores};
  auto& loaded = supervisor_->task().floating_result;
  loaded.reset();
  RunResult result = serve(stop);
  if (loaded) record_->precisions.set(loaded->first, loaded->second);
  // An exit may resume at once at the return address, which is no instruction.
  return result.status == RunResult::Status::running ? serve(machine_.run(0)) : result;
}

RunResult RunLoop::consult_condition(Stop stop) {
  State& state = machine_.state();
  Executed& executed = record_->executed;
  const bool note_stores = !interest_.storage.empty();
  reset(executed);
  executed.program_interruption = stop.reason != Stop::Reason::supervisor_call ? stop.code : 0;
  const Trap trap = trap_of(state, stop);
  if (trap == Trap::after_interruption) stop = {};
  if (trap == Trap::before_instruction) {
    if (condition_->stops_before(machine_.instruction_at(state.address)))
      return {RunResult::Status::paused};
    const Describing describing{state, executed, note_stores};
    auto next = step_carefully(state);
    stop = (next ? next : stop_before_fetch(state)).value_or(Stop{});
    if ((interest_.registers & floating_registers) != 0 && completed(executed))
      record_->precisions.follow(effects_of(executed.subject.value_or(executed.instruction)));
  }
  RunResult result = serve_described(stop, note_stores);
  if (condition_->stops_after(executed) && result.status == RunResult::Status::running)
    result.status = RunResult::Status::paused;
  return result;
}

}  // namespace s370::core
