// Text, as it is read from files and shown to people.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "loader/text/encoding.hpp"

namespace s370::tools {

// Decks may be text too, so the loader defines how a file's characters are read.
using loader::append_utf8;
using loader::decode_text;
using loader::hex_digit;
using loader::is_control;
using loader::replacement_character;
using loader::take_line;
using loader::take_utf8;
using loader::upper_case;

/// Valid UTF-8 that is safe on a terminal: a control character becomes a question mark.
std::string one_line(std::string_view text);

std::string_view trimmed(std::string_view text);

/// On a terminal: one for a character, or two if it is East Asian or a pictograph.
std::size_t columns_of(std::string_view text);
/// As much of the start of `text` as fits.
std::string_view first_columns(std::string_view text, std::size_t columns);
/// With "..." in place of what does not fit.
std::string cut_to(std::string_view text, std::size_t columns);
/// Removes and returns what fits: up to a blank if it can, or else to an equals sign.
std::string_view take_columns(std::string_view& text, std::size_t columns);
/// Whole lines of at most `width` columns, of which all but the first are indented.
std::string wrapped(std::string_view text, std::size_t width, std::size_t indent);

/// Such as "1,234,567".
std::string with_commas(std::uint64_t number);
/// Such as "1 instruction" or "1,024 instructions".
std::string counted(std::uint64_t number, std::string_view noun);

}  // namespace s370::tools
