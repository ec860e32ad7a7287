#include "tools/hfp/notations.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

using Groups = std::vector<std::string>;
using Readings = std::vector<Reading>;
using Notation = Reading::Kind;

bool made_of(std::string_view text, std::string_view set) {
  return !text.empty() && text.find_first_not_of(set) == std::string_view::npos;
}
bool all_hex(std::string_view text) { return made_of(text, "0123456789ABCDEFabcdef"); }
bool contains_any(std::string_view text, std::string_view set) {
  return text.find_first_of(set) != std::string_view::npos;
}

std::string run_together(const Groups& groups, std::size_t width = 0) {
  std::string digits;
  for (const std::string& group : groups) digits += fmt::format("{:0>{}}", group, width);
  return digits;
}

Groups split_at(std::string_view text, std::string_view separators) {
  Groups groups;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of(separators), text.size());
    if (end != 0) groups.emplace_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return groups;
}

/// Empty unless the bits make whole hex digits, or lack only the leading zeros of a word.
std::string hex_of_bits(std::string bits, bool may_lack_zeros) {
  if (!made_of(bits, "01")) return {};
  if (may_lack_zeros) bits.insert(0, -bits.size() % (bits.size() > 16 ? 32 : 8), '0');
  std::string digits;
  for (std::size_t at = 0; bits.size() % 4 == 0 && at < bits.size(); at += 4)
    digits += fmt::format("{:X}", std::stoi(bits.substr(at, 4), nullptr, 2));
  return digits;
}

/// Empty unless it is a decimal integer, signed or not, that fits. It has no leading zero.
std::string hex_of_integer(std::string_view text, unsigned bytes) {
  const bool minus = text.starts_with('-');
  text.remove_prefix(std::size_t{minus});
  const auto value = parse_count(text);
  const std::uint64_t most = ~std::uint64_t{0} >> (64 - 8 * bytes);
  if (!value || (text.size() > 1 && text[0] == '0') || *value > (minus ? most / 2 + 1 : most))
    return {};
  return fmt::format("{:0{}X}", (minus ? 0 - *value : *value) & most, 2 * bytes);
}

/// The same for each of several.
std::string hex_of_integers(const Groups& groups, unsigned bytes) {
  std::string digits;
  for (const std::string& group : groups) digits += hex_of_integer(group, bytes);
  return digits.size() == groups.size() * 2 * bytes ? digits : "";
}

/// Python's b'Bd\x80\x00', and a string of C, Go or Rust.
Readings string_readings(std::string_view text) {
  if (text.starts_with("bytearray(") && text.ends_with(')'))
    text = text.substr(10, text.size() - 11);
  const bool python = text.starts_with('b');
  text.remove_prefix(std::size_t{python});
  if (text.size() < 3 || !made_of(text.substr(0, 1), "'\"") || text.back() != text[0]) return {};
  const char quote = text[0];
  text = text.substr(1, text.size() - 2);
  if (!python && !contains_any(text, "\\")) return {};
  Readings all;
  if (text.size() > 16)
    all.push_back({hex_of_bits(std::string{text}, false), "bits", Notation::bits});
  if (text.size() >= 8 && all_hex(text))
    all.push_back({upper_case(text), "hex digits", Notation::hex});
  if (text.size() < 8 && made_of(text, "01")) return {};  // DC's type B
  std::string digits;
  while (!text.empty()) {
    constexpr std::string_view escapes = "abtnvfr";
    unsigned byte = static_cast<std::uint8_t>(text[0]);
    std::size_t size = byte == '\\' ? 2 : 1;
    if (text[0] == quote || byte >= 0x7F || is_control(byte) || size > text.size()) return {};
    if (size == 2 && text[1] == 'x') {
      size = text.size() > 3 && all_hex(text.substr(3, 1)) ? 4 : 3;
      if (!all_hex(text.substr(2, size - 2))) return {};
      byte = static_cast<unsigned>(std::stoi(std::string{text.substr(2, size - 2)}, nullptr, 16));
    } else if (size == 2 && made_of(text.substr(1, 1), "01234567")) {
      size = std::min({text.find_first_not_of("01234567", 1), text.size(), std::size_t{4}});
      byte = static_cast<unsigned>(std::stoi(std::string{text.substr(1, size - 1)}, nullptr, 8));
    } else if (size == 2 && contains_any(escapes, text.substr(1, 1))) {
      byte = '\a' + static_cast<unsigned>(escapes.find(text[1]));
    } else if (size == 2) {
      if (!made_of(text.substr(1, 1), "\\'\"")) return {};
      byte = static_cast<std::uint8_t>(text[1]);
    }
    if (byte > 0xFF) return {};
    digits += fmt::format("{:02X}", byte);
    text.remove_prefix(size);
  }
  if (digits.size() <= 32 || all.empty())
    all.push_back({digits, "a string of bytes", Notation::other, false});
  return all;
}

/// Verilog's 32'h4264_8000, 32'b0100... and 32'd1113882624. The width supplies leading zeros.
Readings verilog_readings(const std::string& text) {
  const std::size_t quote = text.find('\'');
  const auto width = parse_count(text.substr(0, quote));
  if (quote == std::string::npos || !width || *width == 0 || *width % 8 != 0 || *width > 128)
    return {};
  const std::size_t base = quote + (text[quote + 1] == 'S' ? 2 : 1);
  if (base >= text.size()) return {};
  const std::string body = run_together(split_at(text.substr(base + 1), " _;"));
  std::string digits = text[base] == 'H' && all_hex(body) ? body
                       : text[base] == 'B'                ? hex_of_bits(body, true)
                       : text[base] == 'D' && *width <= 64
                           ? hex_of_integer(body, static_cast<unsigned>(*width / 8))
                           : "";
  while (digits.size() > *width / 4 && digits[0] == '0') digits.erase(0, 1);
  if (digits.empty() || digits.size() > *width / 4) return {};
  return {{run_together({digits}, *width / 4), "Verilog", Notation::other, false}};
}

/// A line of hexdump, od, xxd, gdb or Hercules: an address, groups of one width, and characters.
Readings dump_readings(std::string_view text) {
  const std::size_t equals = text.find('=');
  const bool hercules = equals < text.find(' ');
  const std::string_view address = text.substr(0, hercules ? equals : text.find(' '));
  if (address.size() == text.size() || address.size() < 3) return {};
  text = trimmed(text.substr(address.size() + 1));
  const bool labelled = hercules || address.ends_with(':');
  if (!hercules && !all_hex(hex_digits(address.substr(0, address.size() - std::size_t{labelled}))))
    return {};
  Groups groups;
  for (const std::string& word : split_at(text, " ")) {
    const std::string_view digits = hex_digits(word);
    if (!all_hex(digits) || digits.size() != (groups.empty() ? digits : groups[0]).size()) break;
    groups.emplace_back(digits);
  }
  const std::size_t width = groups.empty() ? 0 : groups[0].size();
  if (width == 0 || width % 2 != 0 || width * groups.size() < 8) return {};
  if (!labelled && (address.size() < 6 || address[0] != '0' || width >= address.size())) return {};
  const Reading straight{run_together(groups), "the bytes after " + std::string{address}};
  if (labelled || address.size() != 7 || width != 4) return {straight};
  for (std::string& group : groups) group = group.substr(2) + group.substr(0, 2);
  return {{run_together(groups), "little-endian halfwords, as hexdump and od -x show"}, straight};
}

/// Removes what says that digits are hex, and a type after them. Returns whether there was any.
bool remove_hex_marks(std::string& group) {
  const std::size_t size = group.size();
  for (const std::string_view prefix : {"0X", "X", "Z", "$", "&H", "16#", "H"}) {
    if (!group.starts_with(prefix)) continue;
    group.erase(0, prefix.size());
    group.erase(group.find_last_not_of("UL#") + 1);
    return true;
  }
  if (group.ends_with('H')) {
    group.pop_back();
    if (group.size() % 2 != 0 && group[0] == '0') group.erase(0, 1);  // as in 0C2H
  }
  return group.size() != size;
}

/// Without the types and casts of Python, Java, Go and Rust.
std::string without_types(std::string text) {
  for (const std::string_view name : {"BYTEARRAY", "BYTES", "(BYTE)", "NEW BYTE", "[]BYTE",
                                      "[]UINT8", "VEC!", "U8", "U32", "U64", "U128"}) {
    for (std::size_t at = 0; (at = text.find(name, at)) != std::string::npos;)
      text.erase(at, name.size());
  }
  return text;
}

/// Digits that make a word, where they cannot be or may not be hex.
void add_integer_readings(Readings& all, const Groups& groups, std::string_view text) {
  const Groups thousands = split_at(text, ",");
  const bool one = groups.size() == 1 ||
                   (thousands == groups && groups[0].size() <= 4 &&
                    std::all_of(groups.begin() + 1, groups.end(),
                                [](const std::string& group) { return group.size() == 3; }));
  const Groups numbers = one ? Groups{run_together(groups)} : groups;
  const std::size_t digits = numbers[0].size() - std::size_t{numbers[0][0] == '-'};
  if (digits == 9 || digits == 10) {
    all.push_back({hex_of_integers(numbers, 4), one ? "a decimal integer" : "decimal words"});
  } else if (digits > 16 && one) {
    all.push_back({hex_of_integers(numbers, 8), "a decimal integer"});
  }
}

/// Groups of digits, with any separators and brackets.
Readings group_readings(const std::string& text) {
  Groups groups;
  bool marked = false;
  for (std::string group : split_at(text, " ,;:'\"\\[]{}()|")) {
    marked = remove_hex_marks(group) || marked;
    for (std::string& part : split_at(group, "_")) groups.push_back(std::move(part));
  }
  if (groups.empty()) return {};
  // BitConverter.ToString writes 42-64-80-00.
  if (groups.size() == 1 && text.size() >= 11 && text[2] == '-') groups = split_at(text, "-");
  // printf's %x widens a negative byte to a word.
  const auto narrow = [](const std::string& group) { return group.size() <= 2; };
  const bool widened = groups.size() >= 4 && std::ranges::any_of(groups, narrow) &&
                       std::ranges::all_of(groups, [&](const std::string& group) {
                         return narrow(group) || (group.size() == 8 && group.starts_with("FFFFFF"));
                       });
  const std::string whole = run_together(groups);
  for (std::string& group : groups) group.erase(0, widened && group.size() == 8 ? 6 : 0);

  const std::size_t count = groups.size();
  const std::size_t widest = std::ranges::max(groups, {}, &std::string::size).size();
  const bool listed = contains_any(text, ",[{(");
  const bool even =
      std::ranges::all_of(groups, [](const std::string& group) { return group.size() % 2 == 0; });
  const bool format = count == 4 || count == 8 || count == 16;
  const Reading decimal{marked || count == 1 ? "" : hex_of_integers(groups, 1), "decimal bytes"};
  Reading together{all_hex(whole) ? whole : "", "hex digits", Notation::hex, false, marked};
  Readings all;
  if (!marked && whole.size() > 16) {
    const bool prefixed = whole.starts_with("0B") || whole[0] == 'B';
    const std::string digits = whole.substr(!prefixed ? 0 : whole.find('B') + 1);
    const bool words = count == 2 && widest == 16 && whole.size() == 32;
    // %b drops the zero of a plus sign. All zeros, or two doublewords, are an extended number.
    if (contains_any(digits, "1") || digits.size() != 32) {
      if (words) all.push_back(together);
      const bool lacking = prefixed || (count == 1 && digits.size() % 32 >= 25);
      if (lacking || digits.size() % 32 == 0)
        all.push_back({hex_of_bits(digits, lacking), "bits", Notation::bits});
    }
  }
  const bool from_bits = !all.empty() && !all.back().digits.empty();
  if (count > 1 && widest <= 2 && all_hex(whole) && !from_bits) {
    const bool plain = even || marked;
    if (widest == 1 && !marked && !listed) all.push_back(together);
    if (!even && listed) all.push_back(decimal);
    all.push_back({run_together(groups, 2), "hex bytes", Notation::hex, !plain, marked});
    if (format || contains_any(text, "[{(")) all.push_back(decimal);
    return all;
  }
  if (!decimal.digits.empty() && !from_bits && (count >= 4 || listed || !all_hex(whole))) {
    all.push_back(decimal);
    return all;
  }
  // %x drops the leading zeros of each word, too.
  for (const std::size_t width : {8, 16}) {
    if ((count == 2 || count * width == 32) && all_hex(whole) && whole.size() < count * width &&
        whole.size() != width && groups[0].size() + 1 >= width && widest <= width &&
        (!even || (marked && groups[1] == "0")))
      all.push_back({run_together(groups, width), "hex words without their leading zeros"});
  }
  if (even || marked || !contains_any(text, ",")) all.push_back(std::move(together));
  if (!marked) add_integer_readings(all, groups, text);
  return all;
}

}  // namespace

std::vector<Reading> readings_of(std::string_view text) {
  const std::string plain{trimmed(plain_line(text))};
  const std::string capitals = upper_case(plain);
  Readings all = string_readings(plain);
  if (all.empty()) all = verilog_readings(capitals);
  if (all.empty()) {
    all = dump_readings(capitals);
    // What looks like an address may be the start of the number.
    for (Reading& reading : group_readings(without_types(capitals)))
      all.push_back(std::move(reading));
  }
  std::erase_if(all, [](const Reading& reading) { return reading.digits.empty(); });
  return all;
}

}  // namespace s370::tools
