#include "tools/debugger/places.hpp"

#include <optional>

#include <fmt/format.h>

#include "tools/support/address_names.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

std::optional<std::uint64_t> number_after(std::string_view text,
                                          std::initializer_list<std::string_view> prefixes) {
  for (const std::string_view prefix : prefixes) {
    if (!text.starts_with(prefix) || text.size() > prefix.size() + 2) continue;
    if (const auto number = parse_count(text.substr(prefix.size()))) return number;
  }
  return {};
}

}  // namespace

Range parse_range(const Session& session, std::string_view text, std::uint32_t default_length) {
  const std::size_t from = text.find(':') + 1;  // past a file's name
  const std::size_t point = text.find('.', from);
  const std::size_t mark = point != std::string_view::npos ? point : text.find('-', from);
  const std::uint32_t address = session.parse_address(text.substr(0, mark));
  if (mark == std::string_view::npos) return {address, default_length};
  if (text[mark] == '.') {
    const auto length = parse_hex(text.substr(mark + 1));
    if (length && *length >= 1 && *length <= core::storage_size)
      return {address, static_cast<std::uint32_t>(*length)};
    throw Failure(
        fmt::format("{:?}: the length after the point must be hex, from 1 to 1000000", text));
  }
  const std::uint32_t last = session.parse_address(text.substr(mark + 1));
  if (last < address)
    throw Failure(
        fmt::format("{:?}: the range ends before it starts; for an address less an offset, add a "
                    "length, as in X-4.8",
                    text));
  return {address, last - address + 1};
}

Place Place::parse(const Session& session, std::string_view text) {
  const std::string word = upper_case(text);
  if (word == "CC") return {Kind::cc, {0, 1}};
  if (word == "PSW") return {Kind::psw, {0, 8}};
  if (const auto r = number_after(word, {"R", "GR", "GPR"})) {
    if (*r > 15) throw Failure("the general registers are r0 to r15");
    return {Kind::gpr, {static_cast<std::uint32_t>(*r), 4}};
  }
  if (const auto r = number_after(word, {"F", "FR", "FPR"}); r && (*r < 10 || word[1] > '9')) {
    if (*r > 6 || *r % 2 != 0) throw Failure("the floating-point registers are f0, f2, f4 and f6");
    return {Kind::fpr, {static_cast<std::uint32_t>(*r), 8}};
  }
  return {Kind::storage, parse_range(session, text, 8)};
}

Pasted Place::parse_value(std::string_view text) {
  if (kind != Kind::storage && kind != Kind::fpr)
    return pasted_integer(text, range.length,
                          kind == Kind::cc ? 3 : ~0ULL >> (64 - 8 * range.length));
  Pasted value = kind == Kind::storage ? pasted_bytes(text)
                                       : pasted_register(text, range.address % 4 == 0 ? 16 : 8);
  range.length = static_cast<std::uint32_t>(value.bytes.size());
  return value;
}

std::vector<std::uint8_t> Place::value(const Session& session) const {
  if (kind == Kind::storage) return session.machine().read(range.address, range.length);
  const core::Registers registers = session.machine().registers();
  if (kind == Kind::fpr) return Number::in_register(registers, range.address, range.length).bytes();
  return Number{bits(registers), range.length}.bytes();
}

std::uint64_t Place::bits(const core::Registers& registers) const {
  return kind == Kind::gpr   ? registers.gpr[range.address]
         : kind == Kind::fpr ? registers.fpr[range.address / 2]
         : kind == Kind::cc  ? registers.psw.condition_code()
                             : registers.psw.bits;
}

std::string Place::name(const Session& session) const {
  switch (kind) {
    case Kind::gpr: return fmt::format("R{}", range.address);
    case Kind::fpr: return fmt::format("F{}", range.address);
    case Kind::cc: return "cc";
    case Kind::psw: return "PSW";
    case Kind::storage: break;
  }
  return address_and_location(session.image(), range.address);
}

std::string Place::shown(std::span<const std::uint8_t> bytes) const {
  if (kind == Kind::cc) return std::to_string(bytes[0]);
  if (kind == Kind::fpr) return Number::of_bytes(bytes).hex_and_decimal();
  return bytes.size() > 32 ? hex(bytes.first(32)) + "..." : hex(bytes);
}

}  // namespace s370::tools
