#include "loader/text/encoding.hpp"

#include <algorithm>
#include <bit>

namespace s370::loader {
namespace {

using Bytes = std::span<const std::uint8_t>;

/// Without a byte-order mark, UTF-16 shows in the zero halves of its first characters.
bool is_utf16(Bytes bytes, std::size_t high) {
  if (bytes.size() >= 2 && bytes[high] == 0xFE && bytes[1 - high] == 0xFF) return true;
  if (bytes.size() < 8) return false;
  for (std::size_t i = 0; i < 8; i += 2) {
    if (bytes[i + high] != 0 || bytes[i + 1 - high] == 0) return false;
  }
  return true;
}

std::string utf16_to_utf8(Bytes bytes, std::size_t high) {
  const auto unit = [&](std::size_t i) {
    return i + 1 < bytes.size() ? char32_t(bytes[i + high] << 8 | bytes[i + 1 - high]) : 0;
  };
  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    char32_t character = unit(i);
    if (character >> 10 == 0x36 && unit(i + 2) >> 10 == 0x37) {
      character = 0x10000 + ((character & 0x3FF) << 10 | (unit(i + 2) & 0x3FF));
      i += 2;
    }
    append_utf8(text, character);
  }
  return text;
}

}  // namespace

void append_utf8(std::string& text, char32_t character) {
  if (character < 0x80) {
    text += static_cast<char>(character);
    return;
  }
  const int more = 1 + int{character >= 0x800} + int{character >= 0x10000};
  text += static_cast<char>(0xFF80 >> more | character >> 6 * more);
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | (character >> 6 * i & 0x3F));
}

char32_t take_utf8(std::string_view& text) {
  const auto first = static_cast<std::uint8_t>(text.front());
  text.remove_prefix(1);
  if (first < 0x80) return first;
  const auto more = static_cast<std::size_t>(std::countl_one(first) - 1);
  if (more == 0 || more > 3 || more > text.size()) return replacement_character;
  char32_t character = first & 0x3FU >> more;
  for (const char next : text.substr(0, more)) {
    if ((next & 0xC0) != 0x80) return replacement_character;
    character = character << 6 | (next & 0x3F);
  }
  text.remove_prefix(more);
  constexpr char32_t least[] = {0, 0x80, 0x800, 0x10000};
  const bool valid = character >= least[more] && character <= 0x10FFFF && character >> 11 != 0x1B;
  return valid ? character : replacement_character;
}

std::string decode_text(Bytes bytes) {
  const bool little = is_utf16(bytes, 1);
  const std::string raw = little || is_utf16(bytes, 0) ? utf16_to_utf8(bytes, little ? 1 : 0)
                                                       : std::string(bytes.begin(), bytes.end());
  std::string_view rest = raw;
  while (rest.ends_with('\x1A') || rest.ends_with('\0')) rest.remove_suffix(1);
  std::string text;
  text.reserve(rest.size());
  while (!rest.empty()) {
    const auto plain = [](char c) { return c != '\r' && (c & 0x80) == 0; };
    const std::size_t count = std::ranges::find_if_not(rest, plain) - rest.begin();
    text += rest.substr(0, count);
    rest.remove_prefix(count);
    if (rest.empty()) break;
    const char32_t character = take_utf8(rest);
    if (character == '\r') {
      if (rest.starts_with("\r\n")) rest.remove_prefix(1);  // converted to CRLF twice
      if (!rest.starts_with('\n')) text += '\n';
    } else if (character != 0xFEFF) {
      append_utf8(text, character);
    }
  }
  return text;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

std::string upper_case(std::string_view text) {
  std::string upper{text};
  for (char& c : upper) {
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  }
  return upper;
}

}  // namespace s370::loader
