#include "tools/assembler/operand/constant.hpp"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <utility>

#include <fmt/format.h>

#include "fpu/constant.hpp"
#include "loader/text/ebcdic.hpp"
#include "s370/fpu/format.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

struct ConstantType {
  char letter;
  std::string_view extensions;
  std::uint32_t implied;  ///< bytes; 0 where the value gives the length
  std::uint32_t boundary;
  std::uint32_t min_length;
  std::uint32_t max_length;
};

constexpr ConstantType types[] = {
    {'C', "", 0, 1, 1, 65535}, {'X', "", 0, 1, 1, 65535}, {'B', "", 0, 1, 1, 65535},
    {'P', "", 0, 1, 1, 16},    {'Z', "", 0, 1, 1, 16},    {'F', "D", 4, 4, 1, 8},
    {'H', "", 2, 2, 1, 8},     {'E', "H", 4, 4, 1, 8},    {'D', "H", 8, 8, 1, 8},
    {'L', "HQ", 16, 8, 1, 16}, {'A', "", 4, 4, 1, 4},     {'Y', "", 2, 2, 1, 2},
    {'S', "", 2, 2, 2, 2},     {'V', "", 4, 4, 3, 4},
};

/// A decimal number, perhaps signed, or an expression in parentheses.
Value modifier_value(Cursor& cursor, Scope& scope, std::string_view what) {
  const char* at = cursor.here();
  const bool minus = cursor.take('-');
  if (!minus) cursor.take('+');
  Value value;
  if (cursor.take('(')) {
    value = parse_expression(cursor, scope);
    cursor.expect(')');
  } else if (is_digit(cursor.peek())) {
    value.offset = *cursor.self_defining_term();
  } else {
    cursor.expected(fmt::format("{} as a number or in parentheses", what));
  }
  if (minus) value.offset = checked(-std::int64_t{value.offset}, at);
  return value;
}

std::int32_t parse_modifier(Cursor& cursor, Scope& scope, std::string_view what, std::int64_t min,
                            std::int64_t max) {
  const char* at = cursor.here();
  return number_in(modifier_value(cursor, scope, what), at, what, min, max);
}

void parse_modifiers(Constant& constant, const ConstantType& type, Cursor& cursor, Scope& scope) {
  if (cursor.take('L')) {
    constant.bit_length = type.letter != 'S' && type.letter != 'V' && cursor.take('.');
    constant.boundary = 1;
    const char* at = cursor.here();
    const char* what = constant.bit_length ? "the bit length" : "the length";
    const Value length = modifier_value(cursor, scope, what);
    constant.explicit_length = true;
    constant.length_known = length.known;
    constant.bits = constant.bit_length
                        ? number_in(length, at, what, 1, 8 * type.max_length)
                        : 8 * number_in(length, at, what, type.min_length, type.max_length);
  }
  const bool fixed = type.letter == 'F' || type.letter == 'H';
  if (!fixed && type.letter != 'E' && type.letter != 'D' && type.letter != 'L') return;
  if (cursor.take('S')) {
    constant.scale =
        fixed ? parse_modifier(cursor, scope, "the scale", -187, 346)
              : parse_modifier(cursor, scope, "the scale", 0, type.letter == 'L' ? 28 : 14);
  }
  if (cursor.take('E')) constant.exponent = parse_modifier(cursor, scope, "the exponent", -85, 75);
}

void parse_values(Constant& constant, Cursor& cursor) {
  std::string_view inside;
  if (constant.is_address()) {
    const std::string_view rest = cursor.rest();
    const std::size_t close = closing_parenthesis(rest);
    if (close == 0) cursor.fail("the closing parenthesis is missing");
    inside = rest.substr(1, close - 1);
    cursor.skip(close + 1);
  } else {
    inside = cursor.quoted();
  }
  constant.values =
      constant.type == 'C' || inside.empty() ? std::vector{inside} : split_operands(inside);
  for (const std::string_view value : constant.values) {
    if (value.empty() && (constant.type != 'C' || constant.bits == 0))
      throw Problem{value.data(), "the value is empty"};
  }
}

/// The digits of a value of type X, B, P or Z.
std::vector<std::uint8_t> digits_of(char type, std::string_view value) {
  const bool decimal = type == 'P' || type == 'Z';
  std::vector<std::uint8_t> digits;
  bool point = false;
  for (const char& c : value) {
    const bool sign = (c == '+' || c == '-') && &c == value.data();
    if (c == ' ' || (decimal && (sign || (c == '.' && !std::exchange(point, true))))) continue;
    const int digit = hex_digit(c);
    if (digit < 0 || digit >= (decimal ? 10 : type == 'B' ? 2 : 16)) {
      throw Problem{&c, fmt::format("'{}' is not a {} digit", c,
                                    decimal       ? "decimal"
                                    : type == 'B' ? "binary"
                                                  : "hex")};
    }
    digits.push_back(static_cast<std::uint8_t>(digit));
  }
  if (digits.empty()) throw Problem{value.data(), "the value has no digits"};
  return digits;
}

/// Pads or cuts on the left. True if anything but padding was cut.
bool append_right_justified(const std::vector<std::uint8_t>& units, unsigned unit_bits,
                            std::uint8_t padding, std::uint32_t bits, BitString& out) {
  const std::size_t count = (bits + unit_bits - 1) / unit_bits;
  for (std::size_t i = count; i > 0; --i) {
    out.append(i <= units.size() ? units[units.size() - i] : padding,
               i == count ? (bits - 1) % unit_bits + 1 : unit_bits);
  }
  return units.size() > count &&
         std::any_of(units.begin(), units.end() - static_cast<std::ptrdiff_t>(count),
                     [=](auto unit) { return unit != padding; });
}

void encode_fixed_point(const Constant& constant, std::string_view value, BitString& out) {
  std::string text = without_blanks(value);
  const bool is_unsigned = !text.empty() && upper(text[0]) == 'U';
  if (is_unsigned) text.erase(0, 1);
  fpu::Rounded number;
  if (constant.scale == 0 && constant.exponent == 0 && !text.empty() && text.size() < 19 &&
      std::ranges::all_of(text, is_digit)) {
    number.digits = std::stoull(text);
  } else {
    number = fpu::round_decimal_to_integer(text, constant.exponent, constant.scale);
  }
  if (number.status == fpu::Conversion::malformed)
    throw Problem{value.data(), fmt::format("'{}' is not a decimal number", value)};
  const fpu::Int128 half = fpu::Int128{1} << (constant.bits - 1);
  const fpu::Int128 min = is_unsigned ? 0 : -half;
  const fpu::Int128 signed_value =
      static_cast<fpu::Int128>(number.digits) * (number.negative ? -1 : 1);
  if (number.status == fpu::Conversion::overflow || signed_value < min ||
      signed_value >= min + 2 * half) {
    throw Problem{value.data(),
                  fmt::format("the value is outside the range {} to {}", min, min + 2 * half - 1)};
  }
  out.append(static_cast<fpu::Uint128>(signed_value), constant.bits);
}

}  // namespace

Constant Constant::parse(Cursor& cursor, Scope& scope, bool needs_value) {
  Constant constant{.at = cursor.here()};
  if (is_digit(cursor.peek()) || cursor.peek() == '(') {
    constant.duplication = parse_modifier(cursor, scope, "the duplication factor", 0, max_address);
  }
  const ConstantType* type = std::ranges::find(types, cursor.peek(), &ConstantType::letter);
  if (type == std::end(types))
    cursor.expected("a type: C, X, B, F, H, E, D, L, P, Z, A, Y, S or V");
  cursor.skip();
  constant.type = type->letter;
  if (type->extensions.find(cursor.peek()) != std::string_view::npos) {
    constant.extension = cursor.peek();
    cursor.skip();
  }
  if (std::string_view{"EDL"}.find(constant.type) != std::string_view::npos &&
      (cursor.peek() == 'B' || cursor.peek() == 'D')) {
    cursor.fail("binary and decimal floating point are later than System/370");
  }
  constant.bits = constant.extension == 'D' ? 64 : 8 * type->implied;
  constant.boundary = constant.extension == 'Q'   ? 16
                      : constant.extension == 'D' ? 8
                                                  : type->boundary;
  parse_modifiers(constant, *type, cursor, scope);

  if (cursor.peek() == (constant.is_address() ? '(' : '\'')) {
    parse_values(constant, cursor);
  } else if ((needs_value && constant.duplication != 0) ||
             (!cursor.at_end() && cursor.peek() != ',')) {
    cursor.expected(constant.is_address() ? "a value in parentheses" : "a value in apostrophes");
  }
  for (const std::string_view value : constant.values) {
    if (constant.bits_of(value) > 8 * type->max_length) {
      throw Problem{value.data(), fmt::format("a value of type {} can have at most {} bytes",
                                              constant.type, type->max_length)};
    }
  }
  return constant;
}

std::uint32_t Constant::bits_of(std::string_view value) const {
  if (bits != 0) return bits;
  const auto count = static_cast<std::uint32_t>(type == 'C' ? ebcdic_string(value).size()
                                                            : digits_of(type, value).size());
  return 8 * (type == 'X'   ? (count + 1) / 2
              : type == 'B' ? (count + 7) / 8
              : type == 'P' ? count / 2 + 1
                            : count);
}

std::uint64_t Constant::bits_of_all() const {
  std::uint64_t total = values.empty() ? (bits != 0 ? bits : 8) : 0;
  for (const std::string_view value : values) total += bits_of(value);
  return total;
}

std::uint32_t Constant::length_attribute() const {
  return static_cast<std::uint32_t>(((values.empty() ? bits_of_all() : bits_of(values[0])) + 7) /
                                    8);
}

std::uint64_t Constant::extra_work() const {
  const bool decimal = std::string_view{"FHEDL"}.find(type) != std::string_view::npos;
  return (decimal ? 8 * values.size() : 0) +
         (duplication == 0 && !values.empty() ? bits_of_all() / 8 : 0);
}

std::string Constant::encode(std::string_view value, BitString& out) const {
  const std::uint32_t size = bits_of(value);
  if (type == 'C') {
    const auto bytes = ebcdic_string(value);
    for (std::uint32_t done = 0; done < size; done += 8) {
      const std::uint32_t count = std::min(8U, size - done);
      out.append((done / 8 < bytes.size() ? bytes[done / 8] : loader::ebcdic_blank) >> (8 - count),
                 count);
    }
  } else if (type == 'F' || type == 'H') {
    encode_fixed_point(*this, value, out);
  } else if (type == 'E' || type == 'D' || type == 'L') {
    encode_floating_point(*this, value, out);
  } else {
    auto units = digits_of(type, value);
    const std::uint8_t sign = value.starts_with('-') ? 0xD : 0xC;
    if (type == 'P') units.push_back(sign);
    for (std::uint8_t& unit : units) {
      if (type == 'Z') unit |= static_cast<std::uint8_t>(&unit == &units.back() ? sign << 4 : 0xF0);
    }
    const bool cut = append_right_justified(units,
                                            type == 'B'   ? 1
                                            : type == 'Z' ? 8
                                                          : 4,
                                            type == 'Z' ? 0xF0 : 0, size, out);
    if (cut) return "the value is longer than its length, and loses digits on the left";
  }
  return {};
}

void Constant::encode_address(std::int64_t number, const char* where, BitString& out) const {
  const std::int64_t half = std::int64_t{1} << (bits - 1);
  if (number < -half || number >= 2 * half) {
    throw Problem{where, fmt::format("the value {} is outside the range {} to {}", number, -half,
                                     2 * half - 1)};
  }
  out.append(static_cast<std::uint64_t>(number), bits);
}

}  // namespace s370::tools::assembler
