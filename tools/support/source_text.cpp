#include "tools/support/source_text.hpp"

#include <algorithm>
#include <cstdint>
#include <span>

#include "loader/text/spacing.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

bool among(char32_t c, std::u32string_view set) { return set.find(c) != std::u32string_view::npos; }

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
    } else if ((c >= 0x2000 && c <= 0x200A) || among(c, U"\u00A0\u202F\u205F\u3000")) {
      line += ' ';
    } else if (!among(c, U"\u200B\u200C\u200D\u200E\u200F\u2060\uFEFF")) {
      line += c <= 0xFF && !is_control(c) ? static_cast<char>(c) : foreign_character;
    }
  }
  return line.substr(0, line.find_last_not_of(' ') + 1);  // a copy, which holds no spare room
}

bool is_text(const loader::File& file) {
  if (loader::encoding_of(file.bytes) == loader::Encoding::ebcdic)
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
