#include "tools/hfp/explain.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "tools/hfp/pasted.hpp"
#include "tools/support/failure.hpp"

namespace s370::tools {

std::string explain(const core::Opcode& opcode, const Number& first, const Number& second,
                    unsigned mask) {
  core::Registers registers;
  if (opcode.has_two_operands()) first.put(registers, 0);
  second.put(registers, opcode.arithmetic == core::Arithmetic::store ? 0 : 4);
  const Workbench::Result result = Workbench{}.run(opcode, registers.fpr, mask);
  const Blackboard board = blackboard(opcode, first, second, result.executed,
                                      Number::in_register(result.registers, 0, opcode.result_size),
                                      result.registers.psw.condition_code());
  const unsigned size = std::max(opcode.operand_size, opcode.result_size);
  const unsigned width = (size == 16 ? 28 : 2 * size - 2) + 4;
  std::string text =
      fmt::format("{} with program mask {:X}: sign, characteristic in hex, fraction|guard digit\n",
                  opcode.mnemonic, mask);
  for (const BoardRow& row : board) {
    text += fmt::format("{:15} ", row.label);
    if (!row.sign.empty()) {
      text += fmt::format("{} {:>3} {:{}}  ", row.sign, row.characteristic,
                          fmt::format("{:1}.{}{}{}", row.carry, row.fraction,
                                      row.guard.empty() ? "" : "|", row.guard),
                          width);
    }
    text += row.note;
    text.erase(text.find_last_not_of(' ') + 1).push_back('\n');
  }
  return text;
}

std::string explain(std::span<const std::string> words, unsigned mask) {
  const core::Opcode& opcode = require_floating_point_opcode(words.front());
  // An instruction with one operand also takes the first register's value, and ignores it.
  const bool two = opcode.has_two_operands();
  const auto operands = pasted_numbers(words.subspan(1));
  if (operands.size() != 2 && (two || operands.size() != 1)) {
    throw Failure(
        fmt::format("{} takes {}", opcode.mnemonic, two ? "two operands" : "one operand"));
  }
  const Pasted second = pasted_operand(operands.back(), opcode.operand_size);
  const Pasted first = two ? pasted_operand(operands[0], opcode.operand_size) : second;
  return (two ? first.note : "") + second.note +
         explain(opcode, first.number(), second.number(), mask);
}

}  // namespace s370::tools
