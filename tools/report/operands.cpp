#include "tools/report/operands.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "core/debug/step.hpp"
#include "core/isa/opcode.hpp"
#include "tools/program/locations.hpp"
#include "tools/report/registers.hpp"

namespace s370::tools {
namespace {

using core::Syntax;

class OperandList {
 public:
  OperandList(const Session& session, const core::Opcode& opcode, const core::Fields& fields)
      : session_(session), opcode_(opcode), f_(fields) {}

  std::vector<std::string> lines(std::array<std::uint32_t, 2> addresses) && {
    const auto [first, second] = addresses;
    switch (opcode_.syntax) {
      case Syntax::none:
      case Syntax::i: break;
      case Syntax::r1: first_register(); break;
      case Syntax::rr:
        first_register();
        if (f_.r2 != f_.r1) any_register(f_.r2, opcode_.reserved & 15, opcode_.operand_size);
        break;
      case Syntax::rx:
        first_register();
        storage("operand 2", first, opcode_.boundary);
        break;
      case Syntax::rs:
        first_register();
        storage("operand 2", first, 4);
        break;
      case Syntax::shift:
        first_register();
        lines_.push_back(fmt::format("shift count {}", first & 63));
        break;
      case Syntax::si:
      case Syntax::s: storage("operand", first, 1); break;
      case Syntax::ss:
      case Syntax::ss_two:
        storage("operand 1", first, f_.r1 + 1U);
        storage("operand 2", second, (opcode_.syntax == Syntax::ss ? f_.r1 : f_.r2) + 1U);
        break;
      case Syntax::assist: storage("area", first, second); break;
      case Syntax::ss_round: storage("operand 1", first, f_.r1 + 1U); break;
    }
    return std::move(lines_);
  }

 private:
  void first_register() { any_register(f_.r1, opcode_.reserved >> 4, opcode_.result_size); }

  void any_register(unsigned r, unsigned reserved, unsigned size) {
    const core::Registers registers = session_.machine().registers();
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

  void storage(std::string_view name, std::uint32_t address, unsigned length) {
    constexpr unsigned max_shown = 32;
    const auto bytes = session_.machine().read(address, std::min(length, max_shown));
    std::string line = fmt::format("{} at {} = {}", name,
                                   address_and_location(session_.image(), address), hex(bytes));
    if (length > max_shown) line += fmt::format("... ({} bytes)", length);
    if (opcode_.floating_point()) line += fmt::format(" ({})", Number::of_bytes(bytes).decimal());
    lines_.push_back(std::move(line));
  }

  const Session& session_;
  const core::Opcode& opcode_;
  core::Fields f_;
  std::vector<std::string> lines_;
};

}  // namespace

std::vector<std::string> operand_lines(const Session& session,
                                       const core::Instruction& instruction) {
  const core::Opcode* opcode = core::find_opcode(instruction);
  if (opcode == nullptr) return {};
  return OperandList{session, *opcode,
                     core::decode_fields(opcode->syntax, instruction.bytes.data())}
      .lines(core::operand_addresses(session.machine(), instruction));
}

}  // namespace s370::tools
