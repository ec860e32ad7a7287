#include "core/debug/step.hpp"

#include "core/cpu/step.hpp"
#include "s370/fpu/result.hpp"

namespace s370::core {

bool completed(const Executed& executed) {
  const auto is = [&](auto... codes) {
    return ((executed.program_interruption == static_cast<u16>(codes)) || ...);
  };
  using enum fpu::Exception;
  return executed.began && is(none, Check::fixed_point_overflow, Check::decimal_overflow,
                              exponent_overflow, exponent_underflow, significance);
}

std::span<const u8> StepRecord::bytes_of_operand(int operand) const {
  return std::span{contents[operand]}.first(std::min(operands[operand].length, max_operand_bytes));
}

RegisterSet StepRecord::right_halves_read(unsigned size) const {
  if (!executed.began || !effects.valid || effects.opcode->operand_size < 8 ||
      effects.clears_register())
    return 0;
  RegisterSet found = 0;
  for (unsigned r = 0; r < 8; r += 2) {
    if (precisions_before.size(r) == size && static_cast<u32>(before.fpr[r / 2]) != 0)
      found |= floating_set(r, 8);
  }
  return found & effects.reads;
}

void describe(StepRecord& record, const Machine& machine, const Instruction& instruction,
              const Instruction& work) {
  record.instruction = instruction;
  record.effective = {instruction.address, work.bytes};
  record.effects = effects_of(record.effective);
  record.operands = storage_operands(record.effects, record.before.gpr);
  if (record.effects.valid && record.effects.opcode->lengths[0] == Length::instruction)
    record.operands[0].length = machine.instruction_at(record.operands[0].address).length();
  for (const int i : {0, 1}) {
    for (u32 at = 0; at < record.bytes_of_operand(i).size(); ++at)
      record.contents[i][at] =
          machine.state().storage[(record.operands[i].address + at) & address_mask];
  }
}

void describe_next(StepRecord& record, const Machine& machine) {
  record.before = machine.registers();
  record.precisions_before = record.precisions;
  const Instruction next = machine.instruction_at(machine.state().address);
  describe(record, machine, next, effective(machine, next));
}

Instruction effective(const Machine& machine, const Instruction& instruction) {
  return subject_of(machine.state(), instruction).value_or(instruction);
}

std::vector<Instruction> recent_instructions(const Machine& machine) {
  return recent_instructions(machine.state());
}

}  // namespace s370::core
