#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tools/report/report.hpp"

namespace s370::tools {
namespace {

/// The bytes, and their values where the type is a number.
std::string shown(char type, std::span<const std::uint8_t> bytes) {
  constexpr std::size_t max_shown = 64;
  const std::size_t size = type == 'H'                  ? 2
                           : type == 'E' || type == 'F' ? 4
                           : type == 'D'                ? 8
                           : type == 'L'                ? 16
                                                        : 0;
  if (size == 0 || bytes.size() % size != 0)
    return hex(bytes.first(std::min(bytes.size(), 16 * max_shown)));
  std::vector<std::string> values;
  for (; !bytes.empty() && values.size() < max_shown; bytes = bytes.subspan(size)) {
    const Number number = Number::of_bytes(bytes.first(size));
    values.push_back(type == 'F' || type == 'H'
                         ? fmt::format("{} ({})", number.hex(), number.integer())
                         : number.hex_and_decimal());
  }
  return fmt::format("{}{}", fmt::join(values, ", "), bytes.empty() ? "" : ", ...");
}

}  // namespace

/// A FORTRAN function leaves its value in F0, F0 and F2, or R0. Nothing says which, or how long.
std::string call_result(const Session& session) {
  const core::Registers registers = session.machine().registers();
  std::string text;
  for (const unsigned r : {0U, 2U}) {
    const Number value = Number::in_register(registers, r, 8);
    if (r == 2 && value.bits == 0) break;
    text += fmt::format("F{}  {}  {}  (if short: {})\n", r, value.hex(), value.decimal(),
                        Number::in_register(registers, r, 4).decimal());
  }
  text += fmt::format("R0  {:08X}  {}\n", registers.gpr[0],
                      static_cast<std::int32_t>(registers.gpr[0]));
  int number = 0;
  for (const Session::Argument& argument : session.arguments()) {
    const auto now = session.machine().read(argument.address, argument.given.bytes.size());
    ++number;
    if (now != argument.given.bytes)
      text += fmt::format("Argument {} is now {}\n", number, shown(argument.given.type, now));
  }
  return text;
}

}  // namespace s370::tools
