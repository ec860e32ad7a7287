// Source in any language, from a file as people save it to lines of Latin-1, a byte to a column.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "loader/text/encoding.hpp"
#include "s370/loader/link.hpp"

namespace s370::tools {

/// Stands for a character that code page 037 lacks.
inline constexpr char foreign_character = '\x1A';
/// Stands for a typographic apostrophe within a string, which does not end it.
inline constexpr char inner_apostrophe = '\x01';

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr char upper(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }
constexpr bool starts_name(char c) {
  return (upper(c) >= 'A' && upper(c) <= 'Z') || c == '@' || c == '#' || c == '$' || c == '_';
}
constexpr bool continues_name(char c) { return starts_name(c) || is_digit(c); }
inline constexpr std::size_t max_name = 63;
/// Whether it is an ordinary symbol of the assembler.
bool is_name(std::string_view text);

std::string without_blanks(std::string_view text);

/// Whether a file is in one of the encodings of source, rather than binary data.
bool is_text(const loader::File& file);

/// One line of UTF-8, with tabs expanded and typographic characters made plain. A control character
/// becomes a foreign one, unless such are kept.
std::string plain_line(std::string_view utf8, bool keep_controls = false);

/// For messages and listings: UTF-8 that is safe on a terminal.
std::string displayed(std::string_view latin1);

}  // namespace s370::tools
