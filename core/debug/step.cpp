#include "core/cpu/step.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "core/debug/step.hpp"
#include "core/supervisor/task.hpp"
#include "core/timing/timer.hpp"
#include "core/timing/usage.hpp"

namespace s370::core {

Instruction effective(const Machine& machine, const Instruction& instruction) {
  return subject_of(machine.state(), instruction).value_or(instruction);
}

std::array<u32, 2> operand_addresses(const Machine& machine, const Instruction& instruction) {
  const Opcode* opcode = find_opcode(instruction);
  const Syntax syntax = opcode != nullptr ? opcode->syntax : Syntax::none;
  const Fields fields = decode_fields(syntax, instruction.bytes.data());
  const Cpu cpu{&machine.state()};
  const bool indexed = syntax == Syntax::rx || syntax == Syntax::assist;
  return {indexed ? cpu.indexed_address(fields) : cpu.first_address(fields),
          cpu.second_address(fields)};
}

Footprint footprint_of(const Machine& machine, const Instruction& instruction) {
  const Work work =
      Work::of(instruction.bytes.data(), instruction.address & ~1U, Work::Part::instruction);
  const Usage usage = usage_of(work);
  Footprint footprint{usage.writes};
  if (work.opcode == nullptr) return footprint;
  const auto addresses = operand_addresses(machine, instruction);
  const auto& gpr = machine.state().gpr;
  for (unsigned i = 0; i < 2; ++i) {
    const unsigned r = (i == 0 ? work.second_byte >> 4 : work.second_byte) & 15;
    const bool long_operands =
        work.opcode->mnemonic == "CLCL" || (work.opcode->mnemonic == "MVCL" && i == 1);
    if (!usage.fetches[i] && !long_operands) continue;
    footprint.fetches[i] = long_operands
                               ? Footprint::Field{gpr[r] & address_mask, gpr[r + 1] & address_mask}
                               : Footprint::Field{addresses[i], work.lengths[i]};
  }
  return footprint;
}

std::vector<Instruction> recent_instructions(const Machine& machine) {
  return recent_instructions(machine.state());
}

struct SystemRecords {
  std::array<u32, 16> control;
  std::vector<u8> keys;
  std::optional<TaskRecords> task;
};

namespace {

void keep(Undo& undo, SystemRecords records) {
  undo.system_bytes = sizeof records + records.keys.size();
  if (records.task)
    undo.system_bytes += 64 * (records.task->pool.area_count() + records.task->dcbs.size() +
                               records.task->modules.size()) +
                         sizeof(Link) * records.task->links.size() +
                         records.task->streams[0].pending.size();
  undo.system = std::make_shared<const SystemRecords>(std::move(records));
}

void prepare(Undo& undo, const Machine& machine) {
  State& state = machine.state();
  undo.instructions = state.instructions;
  if (state.timer != nullptr) undo.totals = state.timer->save(undo.pipeline);
  undo.last_check_count = state.last_check_count;
  undo.last_check_psw = state.last_check_psw;
  undo.system.reset();
  undo.system_bytes = 0;
  if (state.host_supervisor) return;
  const std::string_view name = mnemonic(effective(machine, machine.instruction_at(state.address)));
  if (name == "SSK" || name == "LCTL")
    keep(undo, {state.control, {state.keys.begin(), state.keys.end()}});
}

}  // namespace

Ending step(Machine& machine, Supervisor* supervisor, Executed& executed, Schedule* schedule,
            Undo* undo) {
  State& state = machine.state();
  if (undo != nullptr) prepare(*undo, machine);
  if (schedule != nullptr) schedule->clear();
  if (state.timer != nullptr) state.timer->schedule = schedule;
  const Stop stop = machine.step(executed);
  if (state.timer != nullptr) state.timer->schedule = nullptr;
  if (supervisor == nullptr ||
      (stop.reason == Stop::Reason::budget && !supervisor->task().timer_due()))
    return ending_of(stop);

  if (undo != nullptr) keep(*undo, {state.control, {}, supervisor->task()});
  const Describing describing{state, executed, true};
  auto ending = supervisor->serve(stop);
  // An exit may resume at once at the return address, which is no instruction.
  if (!ending) ending = supervisor->serve(machine.run(0));
  return ending.value_or(Ending{});
}

Undo capture_state(const Machine& machine, const Supervisor* supervisor) {
  const State& state = machine.state();
  SystemRecords records{state.control, {state.keys.begin(), state.keys.end()}};
  if (supervisor != nullptr) records.task = supervisor->task();
  Undo undo;
  prepare(undo, machine);
  keep(undo, std::move(records));
  return undo;
}

void take_back(Machine& machine, Supervisor* supervisor, const Undo& undo) {
  State& state = machine.state();
  if (state.timer != nullptr) state.timer->restore(undo.totals, undo.pipeline);
  rewind(state, undo.instructions);
  state.last_check_count = undo.last_check_count;
  state.last_check_psw = undo.last_check_psw;
  if (!undo.system) return;
  state.control = undo.system->control;
  std::ranges::copy(undo.system->keys, state.keys.begin());
  if (undo.system->task) static_cast<TaskRecords&>(supervisor->task()) = *undo.system->task;
}

}  // namespace s370::core
