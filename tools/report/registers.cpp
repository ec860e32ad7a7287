#include "tools/report/registers.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "loader/text/ebcdic.hpp"
#include "s370/fpu/decimal.hpp"

namespace s370::tools {

std::string hex(std::span<const std::uint8_t> bytes) {
  return fmt::format("{:02X}", fmt::join(bytes, ""));
}

std::string hex(const core::Instruction& instruction) {
  return hex(std::span{instruction.bytes}.first(instruction.length()));
}

std::string psw_line(core::Psw psw) {
  return fmt::format("PSW {:08X} {:08X}  cc={} mask={:X} {} state{}{}\n", psw.field(0, 32),
                     psw.field(32, 32), psw.condition_code(), psw.program_mask(),
                     psw.problem_state() ? "problem" : "supervisor",
                     psw.ec_mode() ? ", EC mode" : "", psw.wait() ? ", wait" : "");
}

std::string general_registers(const core::Registers& registers) {
  std::string text;
  for (unsigned r = 0; r < 16; ++r) {
    text += fmt::format("R{:<2} {:08X}{}", r, registers.gpr[r], r % 4 == 3 ? "\n" : "   ");
  }
  return text;
}

std::string floating_point_registers(const core::Registers& registers) {
  std::string text;
  for (unsigned r = 0; r < 8; r += 2) {
    const Number value = Number::in_register(registers, r, 8);
    text += fmt::format("F{}  {}  {}\n", r, value.hex(), value.decimal());
  }
  return text;
}

std::string all_registers(const core::Registers& registers) {
  return psw_line(registers.psw) + general_registers(registers) +
         floating_point_registers(registers);
}

std::string storage_lines(std::uint32_t address, std::span<const std::uint8_t> bytes) {
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 16) {
    const auto line = bytes.subspan(at, std::min<std::size_t>(16, bytes.size() - at));
    std::string words;
    for (std::size_t i = 0; i < line.size(); ++i) {
      words += fmt::format("{}{:02X}", i % 4 == 0 ? " " : "", line[i]);
    }
    text += fmt::format("{:06X} {:36}  {}\n", (address + at) & core::address_mask, words,
                        loader::printable(line));
  }
  return text;
}

}  // namespace s370::tools
