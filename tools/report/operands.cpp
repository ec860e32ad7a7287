#include "tools/report/operands.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "tools/report/registers.hpp"
#include "tools/support/address_names.hpp"

namespace s370::tools {
namespace {

class OperandList {
 public:
  OperandList(const Session& session, const StepRecord& step)
      : session_(session), step_(step), opcode_(*step.effects.opcode), f_(step.effects.fields) {}

  std::vector<std::string> lines() && {
    using enum core::Syntax;
    switch (opcode_.syntax) {
      case none:
      case i: break;
      case r1: first_register(); break;
      case rr:
        first_register();
        if (f_.r2 != f_.r1) any_register(f_.r2, opcode_.reserved & 15, opcode_.operand_size);
        break;
      case rx:
      case rs:
        first_register();
        storage("operand 2", 0);
        break;
      case shift:
        first_register();
        lines_.push_back(fmt::format("shift count {}", step_.operands[0].address & 63));
        break;
      case si:
      case s: storage("operand", 0); break;
      case ss:
      case ss_two:
      case ss_round:
        storage("operand 1", 0);
        if (step_.operands[1].length != 0) storage("operand 2", 1);
        break;
      case assist: storage("area", 0); break;
    }
    return std::move(lines_);
  }

 private:
  void first_register() { any_register(f_.r1, opcode_.reserved >> 4, opcode_.result_size); }

  void any_register(unsigned r, unsigned reserved, unsigned size) {
    const core::Registers& registers = step_.before;
    if ((r & reserved) != 0) {
      const char* rule = size == 0 ? "even" : size == 16 ? "0 or 4" : "0, 2, 4 or 6";
      lines_.push_back(fmt::format("register {} is not allowed here: it must be {}", r, rule));
    } else if (size != 0) {
      const Number value = Number::in_register(registers, r, size);
      lines_.push_back(fmt::format("F{} = {}", r, value.hex_and_decimal()));
    } else {
      for (unsigned each = r; each <= r + reserved; ++each) {
        lines_.push_back(fmt::format("R{} = {:08X} ({})", each, registers.gpr[each],
                                     static_cast<std::int32_t>(registers.gpr[each])));
      }
    }
  }

  void storage(std::string_view name, int operand) {
    const auto bytes = step_.bytes_of_operand(operand);
    const std::uint32_t length = step_.operands[operand].length;
    std::string line = fmt::format(
        "{} at {}", name, address_and_location(session_.image(), step_.operands[operand].address));
    if (length != 0) line += " = " + hex(bytes);
    if (length > bytes.size()) line += fmt::format("... ({} bytes)", length);
    if (opcode_.floating_point()) line += fmt::format(" ({})", Number::of_bytes(bytes).decimal());
    lines_.push_back(std::move(line));
  }

  const Session& session_;
  const StepRecord& step_;
  const core::Opcode& opcode_;
  core::Fields f_;
  std::vector<std::string> lines_;
};

}  // namespace

std::vector<std::string> operand_lines(const Session& session, const StepRecord& step) {
  if (step.effects.opcode == nullptr) return {};
  return OperandList{session, step}.lines();
}

}  // namespace s370::tools
