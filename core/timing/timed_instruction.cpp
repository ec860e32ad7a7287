#include "core/timing/timed_instruction.hpp"

namespace s370::core {

TimedInstruction TimedInstruction::of(const Instruction& instruction, Part part) {
  const Opcode* opcode = find_opcode(instruction);
  TimedInstruction timed{.owner = part == Part::subject ? find_opcode(execute_code, 0) : opcode,
                         .instruction = instruction,
                         .part = part};
  if (part == Part::interruption || instruction.address % 2 != 0 || opcode == nullptr ||
      (instruction.bytes[1] & opcode->reserved) != 0)
    return timed;
  timed.opcode = opcode;
  timed.fields = decode_fields(opcode->syntax, instruction.bytes.data());
  for (const int i : {0, 1}) timed.lengths[i] = operand_length(*opcode, timed.fields, i);
  if (opcode->lengths[0] == Length::l1) timed.bytes = timed.lengths[0];
  return timed;
}

double TimedInstruction::plain_cycles(const Cost& cost) const {
  return cost.cycles + (taken ? cost.taken : 0) + cost.per_register * registers() +
         cost.per_byte * bytes;
}

}  // namespace s370::core
