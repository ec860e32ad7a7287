#include "tools/hfp/operation.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "s370/fpu/convert.hpp"
#include "tools/assembler/assembler.hpp"
#include "tools/assembler/assembly/absent_instructions.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/source_text.hpp"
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

Number parse_number(std::string_view text, unsigned size) {
  const std::string plain = plain_line(text);
  // Groups must be whole bytes, so that 12,345,678 is not taken for hex.
  if (const auto groups = hex_groups(plain);
      groups.size() > 1 &&
      std::ranges::all_of(
          groups, [](const auto& group) { return group.size() % 2 == 0 && parse_hex(group); }) &&
      (plain.find('\'') == std::string::npos || hex_digits(plain) != plain)) {
    const std::string joined = fmt::format("{}", fmt::join(groups, ""));
    if (joined.size() >= 8) return parse_number("0x" + joined, size);
  }
  const std::size_t digits = hex_digits(text).size();
  const bool marked = digits != text.size();
  if (const auto bits = parse_hex(text);
      bits && (marked || digits == 8 || digits == 16 || digits == 32)) {
    const bool fits = digits <= 2 * size || *bits << (128 - 4 * digits + 8 * size) == 0;
    if (!fits)
      throw Failure(
          fmt::format("{} has more than the {} hex digits of this format", text, 2 * size));
    return {*bits << (128 - 4 * digits) >> (128 - 8 * size), size};
  }
  if (!marked && plain.ends_with('\''))
    return parse_number("0x" + hex(assembler::encode_constant(text).bytes), size);
  return Number{0, size}.visit([&]<class F>(fpu::Hfp<F>) {
    const auto converted = fpu::from_decimal<F>(decimal_number(plain).value_or(""));
    if (converted.ok()) return Number{converted.value.bits, size};
    throw Failure(
        converted.status == fpu::Conversion::malformed
            ? fmt::format("{:?} is neither {} hex digits nor a decimal number", text, 2 * size)
            : fmt::format("{} is outside the range of about 5.4E-79 to 7.2E75", text));
  });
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
