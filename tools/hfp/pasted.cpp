#include "tools/hfp/pasted.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "s370/fpu/convert.hpp"
#include "tools/assembler/assembler.hpp"
#include "tools/hfp/notations.hpp"
#include "tools/report/registers.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

bool is_format(std::size_t digits) { return digits == 8 || digits == 16 || digits == 32; }

std::vector<std::uint8_t> bytes_of(std::string_view digits) {
  std::vector<std::uint8_t> bytes;
  for (std::size_t i = 0; i + 1 < digits.size(); i += 2)
    bytes.push_back(
        static_cast<std::uint8_t>(hex_digit(digits[i]) << 4 | hex_digit(digits[i + 1])));
  return bytes;
}

/// E'2' and D'10' are DC operands, though their letters are hex digits.
std::vector<Reading> with_constants(std::string_view text) {
  const std::string plain = plain_line(text);
  auto readings = readings_of(text);
  if (plain.ends_with('\'') && starts_name(plain[0]) &&
      (readings.empty() ||
       (readings[0].kind == Reading::Kind::hex && !readings[0].marked && !plain.starts_with("b'"))))
    return {{hex(assembler::encode_constant(text).bytes), "bytes", Reading::Kind::constant, false}};
  return readings;
}

/// The first of one or more readings. `as_numbers` shows their values too.
Pasted likeliest(std::string_view text, const std::vector<Reading>& readings, bool as_numbers) {
  const auto shown = [&](const Reading& reading) {
    return as_numbers ? Number::of_bytes(bytes_of(reading.digits)).hex_and_decimal()
                      : reading.digits;
  };
  const Reading& taken = readings.front();
  std::string note;
  for (auto other = readings.begin(); other != readings.end(); ++other) {
    if (other != readings.begin() &&
        std::ranges::find(readings, other->digits, &Reading::digits) == other)
      note += fmt::format("As {}, it would be {}.\n", other->as, shown(*other));
  }
  if (taken.guessed || !note.empty()) {
    note.insert(0, fmt::format("{} is taken as {}: {}.\n", one_line(cut_to(text, 72)), taken.as,
                               shown(taken)));
  }
  return {bytes_of(taken.digits), note};
}

Reading as_integer(const Reading& reading, std::size_t digits) {
  return {fmt::format("{:0>{}}", reading.digits, digits), "an integer without its leading zeros"};
}

/// Where hex of any length will do, zeros and ones are hex unless they are set out as fields.
void prefer_hex(std::vector<Reading>& readings, std::string_view text) {
  if (readings.size() > 1 && readings[0].kind == Reading::Kind::bits && text[1] != ' ' &&
      text[1] != 'b' && readings[1].kind == Reading::Kind::hex)
    std::swap(readings[0], readings[1]);
}

/// Bytes for a floating-point number of `size` bytes. With `most`, a whole format keeps its size.
void add_fitting(std::vector<Reading>& fitting, Reading reading, unsigned size, unsigned most) {
  const std::size_t count = reading.digits.size();
  const std::size_t wanted = is_format(count) && count <= 2 * most ? count : 2 * size;
  const auto add = [&](Reading each) {
    if (each.digits.find_first_not_of('0', wanted) != std::string::npos) return;
    each.digits.resize(wanted, '0');
    fitting.push_back(std::move(each));
  };
  if (count > 32) return;
  const bool zero = reading.digits.find_first_not_of('0') == std::string::npos;
  if (is_format(count) || (zero && reading.marked)) return add(std::move(reading));
  const Reading integer = as_integer(reading, count < 8 ? 8 : count < 16 ? 16 : 32);
  const bool one_short = is_format(count + 1);
  if (reading.kind == Reading::Kind::hex && one_short) add(integer);
  add({reading.digits, reading.as + " that start a number"});
  if (reading.kind == Reading::Kind::hex && reading.marked) add(integer);
}

Reading decimal_value(std::string_view text, const std::string& number, unsigned size) {
  return Number{0, size}.visit([&]<class F>(fpu::Hfp<F>) -> Reading {
    const auto converted = fpu::from_decimal<F>(number);
    if (!converted.ok())
      throw Failure(fmt::format("{} is outside the range of about 5.4E-79 to 7.2E75", text));
    return {Number{converted.value.bits, size}.hex(), "a decimal value"};
  });
}

Pasted floating(std::string_view text, unsigned size, unsigned most) {
  const std::string plain = plain_line(text);
  const auto number = decimal_number(plain);
  const auto spaced = number ? number : decimal_number(without_blanks(plain));
  auto readings = with_constants(text);
  if (size == 16) prefer_hex(readings, plain);
  if (!readings.empty() && readings[0].kind == Reading::Kind::constant &&
      readings[0].digits.size() == 8)
    most = 0;  // E'1' sets a whole register
  std::vector<Reading> fitting;
  bool too_long = false;
  for (const Reading& reading : readings) {
    const std::size_t count = reading.digits.size();
    // Digits alone are a decimal value, unless they are a whole format in hex or in bits.
    if (number && (reading.kind == Reading::Kind::other || !is_format(count))) continue;
    const bool unmarked = !reading.marked && !plain.ends_with('\'');
    if (unmarked && !is_format(count) && (count < 8 || count % 2 != 0)) continue;
    add_fitting(fitting, reading, size, most);
    too_long = too_long || count > 2 * size;
  }
  const bool hex_format = std::ranges::any_of(readings, [](const Reading& reading) {
    return reading.kind == Reading::Kind::hex && is_format(reading.digits.size());
  });
  if (spaced && !hex_format && (fitting.empty() || spaced->size() < 76)) {
    fitting.push_back(decimal_value(text, *spaced, size));
    fitting.back().guessed = !number;
  }
  if (!fitting.empty()) return likeliest(text, fitting, true);
  throw Failure(
      too_long ? fmt::format("{} has more than the {} hex digits of this format", text, 2 * size)
               : fmt::format("{:?} is neither {} hex digits nor a decimal number", text, 2 * size));
}

}  // namespace

Pasted pasted_format(std::string_view text) {
  std::vector<Reading> fitting;
  std::size_t cut_to_bytes = 0;
  for (Reading reading : with_constants(text)) {
    const std::size_t count = reading.digits.size();
    if (is_format(count + 1)) {
      reading = as_integer(reading, count + 1);
    } else if (count >= 4 && count < 16 && count != 8 && count % 2 == 0) {
      // SAS shortens a long number by dropping its last bytes.
      if (fitting.empty()) cut_to_bytes = count / 2;
      reading.digits.resize(16, '0');
    }
    if (is_format(reading.digits.size())) fitting.push_back(std::move(reading));
  }
  if (fitting.empty()) {
    throw Failure(fmt::format(
        "{:?} is not a number of 8, 16 or 32 hex digits, nor the first 2 to 7 bytes of one", text));
  }
  Pasted pasted = likeliest(text, fitting, true);
  if (cut_to_bytes != 0)
    pasted.note +=
        fmt::format("These {} bytes are taken as the start of a long number.\n", cut_to_bytes);
  return pasted;
}

Pasted pasted_operand(std::string_view text, unsigned size) { return floating(text, size, 0); }

Pasted pasted_register(std::string_view text, unsigned most) { return floating(text, 8, most); }

Pasted pasted_integer(std::string_view text, unsigned size, std::uint64_t most) {
  std::vector<Reading> fitting;
  for (Reading reading : with_constants(text)) {
    const auto value = parse_hex(reading.digits);
    // 1,100 is not two bytes.
    const bool cut_short = text.find(',') < text.size() - 1 && reading.digits.size() != 2 * size;
    if (!value || *value > most || cut_short) continue;
    reading.digits = Number{*value, size}.hex();
    fitting.push_back(std::move(reading));
  }
  if (fitting.empty())
    throw Failure(fmt::format("{:?} is not a hex number up to {:X}", text, most));
  return likeliest(text, fitting, false);
}

Pasted pasted_bytes(std::string_view text) {
  auto readings = with_constants(text);
  prefer_hex(readings, text);
  std::erase_if(readings, [](const Reading& reading) { return reading.digits.size() % 2 != 0; });
  if (readings.empty()) throw Failure(fmt::format("{:?} is not hex digits, two to a byte", text));
  return likeliest(text, readings, false);
}

std::vector<std::string> pasted_numbers(std::span<const std::string> words) {
  std::vector<std::string> numbers;
  for (const std::string& word : words) {
    const std::string last = numbers.empty() ? "" : numbers.back();
    const bool open = last.find_last_of("[{(") + 1 > last.find_last_of("]})") + 1;
    const bool exponent = last.find('.') != std::string::npos &&
                          !decimal_number(plain_line(last)) &&
                          decimal_number(plain_line(fmt::format("{} {}", last, word)));
    if (open || exponent) {
      numbers.back() += ' ' + word;
    } else {
      numbers.push_back(word);
    }
  }
  return numbers;
}

}  // namespace s370::tools
