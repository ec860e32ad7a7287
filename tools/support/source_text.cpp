#include "tools/support/source_text.hpp"

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>

#include "loader/text/ebcdic.hpp"
#include "loader/text/spacing.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

using Bytes = std::span<const std::uint8_t>;

bool among(char32_t c, std::u32string_view set) { return set.find(c) != std::u32string_view::npos; }

/// Blanks abound in source, and X'40' is a rare character in ASCII.
bool is_ebcdic(Bytes bytes) {
  const auto high = std::ranges::count_if(bytes, [](auto byte) { return byte >= 0x80; });
  return high != 0 &&
         std::ranges::count(bytes, loader::ebcdic_blank) > 8 * std::ranges::count(bytes, ' ') + 3;
}

/// Records of 80 bytes, unless there are line ends.
std::string from_ebcdic(Bytes bytes) {
  const auto ends_line = [](std::uint8_t byte) {
    return byte == 0x15 || byte == 0x25 || byte == '\n';
  };
  const bool records = std::ranges::none_of(bytes, ends_line);
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (bytes[i] == '\r' || bytes[i] == 0 || bytes[i] == 0x1A) continue;
    append_utf8(text, ends_line(bytes[i]) ? '\n' : loader::from_ebcdic(bytes[i]));
    if (records && i % 80 == 79) text += '\n';
  }
  return text;
}

std::string from_windows_1252(Bytes bytes) {
  std::string text;
  for (const std::uint8_t byte : bytes) {
    constexpr std::u32string_view from_91 = U"‘’“”•–—";
    const bool typographic = byte >= 0x91 && byte <= 0x97;
    append_utf8(text, typographic                   ? from_91[byte - 0x91]
                      : byte >= 0x80 && byte < 0xA0 ? replacement_character
                                                    : byte);
  }
  return decode_text({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
}

}  // namespace

bool is_name(std::string_view text) {
  return !text.empty() && text.size() <= max_name && starts_name(text[0]) &&
         std::ranges::all_of(text, continues_name);
}

std::string without_blanks(std::string_view text) {
  std::string packed{text};
  std::erase(packed, ' ');
  return packed;
}

std::string plain_line(std::string_view utf8, bool keep_controls) {
  std::string line;
  bool in_plain_string = false;
  while (!utf8.empty()) {
    const char32_t c = take_utf8(utf8);
    if (c == '\t') {
      line.resize(loader::next_tab_stop(line.size()), ' ');
    } else if (keep_controls && is_control(c) && c != '\f' && c != inner_apostrophe) {
      line += static_cast<char>(c);
    } else if (c < 0x80) {
      const bool attribute = c == '\'' && !in_plain_string && !line.empty() &&
                             upper(line.back()) == 'L' && !utf8.empty() && starts_name(utf8[0]);
      if (c == '\'' && !attribute) in_plain_string = !in_plain_string;
      line += c == '\f' ? ' ' : is_control(c) ? foreign_character : static_cast<char>(c);
    } else if (among(c, U"‘’‚‛′ʼ")) {
      const bool inner = in_plain_string && !utf8.empty() && starts_name(utf8[0]);
      in_plain_string = inner;
      line += inner ? inner_apostrophe : '\'';
    } else if (among(c, U"“”„″")) {
      line += '"';
    } else if (among(c, U"‐‑‒–—―−﹣－")) {
      line += '-';
    } else if (among(c, U"\u00A0\u2002\u2003\u2007\u2009\u202F\u3000")) {
      line += ' ';
    } else if (!among(c, U"\u200B\u200C\u200D\u200E\u200F\u2060")) {
      line += c <= 0xFF && !is_control(c) ? static_cast<char>(c) : foreign_character;
    }
  }
  return line.substr(0, line.find_last_not_of(' ') + 1);  // a copy, which holds no spare room
}

SourceText decode_source(const loader::File& file) {
  if (is_ebcdic(file.bytes)) return {from_ebcdic(file.bytes)};
  std::string text = decode_text(file.bytes);
  // Invalid UTF-8 decodes to U+FFFD, which a file may also hold as it is.
  constexpr std::string_view replacement = "\xEF\xBF\xBD";
  const std::string_view raw{reinterpret_cast<const char*>(file.bytes.data()), file.bytes.size()};
  const std::size_t invalid = text.find(replacement);
  const bool legacy = invalid != std::string::npos &&
                      raw.find(replacement) == std::string_view::npos &&
                      raw.find('\0') == std::string_view::npos;
  if (!legacy) return {std::move(text)};
  const auto line = std::count(text.data(), text.data() + invalid, '\n');
  std::string{}.swap(text);  // frees it
  return {from_windows_1252(file.bytes), line};
}

bool is_text(const loader::File& file) {
  if (is_ebcdic(file.bytes))
    return std::ranges::count_if(file.bytes, [](auto byte) { return byte != 0 && byte < 5; }) == 0;
  const std::string text =
      decode_text(std::span{file.bytes}.first(std::min<std::size_t>(file.bytes.size(), 4096)));
  return !text.empty() && std::ranges::none_of(text, [](unsigned char c) { return c < '\a'; });
}

std::string displayed(std::string_view latin1) {
  std::string text;
  for (const char c : latin1) {
    const char32_t character = static_cast<std::uint8_t>(c == inner_apostrophe ? '\'' : c);
    append_utf8(text, is_control(character) ? '?' : character);
  }
  return text;
}

}  // namespace s370::tools
