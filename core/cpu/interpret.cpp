// Decoding and checking through the opcode table.
#include <span>

#include "core/cpu/addressing.hpp"
#include "core/cpu/opcode_table.hpp"
#include "core/cpu/step.hpp"

namespace s370::core {

std::span<const Opcode> opcodes() { return table::rows; }

const Opcode* find_opcode(u8 first_byte, u8 second_byte) {
  const std::size_t index = table::find_row(first_byte, second_byte);
  return index < std::size(table::rows) ? &table::rows[index] : nullptr;
}

Outcome interpret(Cpu cpu, const Instruction& instruction) {
  const Opcode* opcode = find_opcode(instruction);
  if (opcode == nullptr) return Check::operation;
  if (opcode->privileged) {
    if (cpu.state->psw.problem_state()) return Check::privileged_operation;
    if (cpu.quick) return leave_fast_loop;
  }
  if ((instruction.bytes[1] & opcode->reserved) != 0) return Check::specification;
  const Fields fields = decode_fields(opcode->syntax, instruction.bytes.data());
  if (cpu.state->strict_alignment) {
    const u32 address = cpu.addresses(*opcode, fields)[0];
    if ((address & (opcode->boundary - 1U)) != 0) return Check::specification;
  }
  if (cpu.state->installed != storage_size && !operands_installed(cpu, instruction))
    return Check::addressing;
  return opcode->execute(cpu, fields);
}

}  // namespace s370::core
