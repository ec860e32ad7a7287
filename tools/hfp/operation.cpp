#include "tools/hfp/operation.hpp"

#include <string>
#include <vector>

#include <fmt/format.h>

#include "tools/assembler/assembly/absent_instructions.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {

const core::Opcode* floating_point_opcode(std::string_view mnemonic) {
  const core::Opcode* opcode = core::find_opcode(upper_case(mnemonic));
  return opcode != nullptr && opcode->floating_point() ? opcode : nullptr;
}

const core::Opcode& require_floating_point_opcode(std::string_view mnemonic) {
  if (const core::Opcode* opcode = floating_point_opcode(mnemonic)) return *opcode;
  if (const std::string cause = assembler::why_absent(upper_case(mnemonic)); !cause.empty())
    throw Failure(cause);
  std::vector<std::string> names;
  for (const core::Opcode& row : core::opcodes()) {
    if (row.floating_point()) names.emplace_back(row.mnemonic);
  }
  throw Failure(fmt::format("{:?} is not a floating-point instruction{}", mnemonic,
                            suggestion(upper_case(mnemonic), names)));
}

Workbench::Result Workbench::run(const core::Opcode& opcode,
                                 const std::array<std::uint64_t, 4>& fpr, unsigned mask) {
  constexpr std::uint32_t code = 0x1000;
  constexpr std::uint32_t operand = 0x1008;
  const std::uint8_t registers = opcode.syntax == core::Syntax::rr ? 0x04 : 0x00;
  machine_.write(code, std::array<std::uint8_t, 4>{opcode.code, registers, 0x10, 0x00});
  machine_.write(operand, Number{fpr[2]}.bytes());
  machine_.set_registers(
      {{0, operand}, fpr, core::Psw{code}.with_condition_code(3).with_program_mask(mask)});
  Result result;
  machine_.step(result.executed);
  result.registers = machine_.registers();
  result.storage = static_cast<std::uint64_t>(Number::of_bytes(machine_.read(operand, 8)).bits);
  return result;
}

}  // namespace s370::tools
