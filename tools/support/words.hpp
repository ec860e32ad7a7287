// Numbers and names as people type them.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "s370/fpu/format.hpp"

namespace s370::tools {

/// Without a 0x in front, or X and quotes around.
std::string_view hex_digits(std::string_view text);

/// A decimal number as DC takes it, from Latin-1 such as FORTRAN's 0.125D 03, C's 1.5f or 0x1.8p+1,
/// or a book's 1.25 x 10^2.
std::optional<std::string> decimal_number(std::string_view text);

/// Up to 32 digits.
std::optional<fpu::Uint128> parse_hex(std::string_view text);

/// Decimal digits alone.
std::optional<std::uint64_t> parse_count(std::string_view text);

/// The candidate that `word` is probably a slip for. Empty if none is near.
std::string_view nearest_word(std::string_view word, std::span<const std::string> candidates);

/// Such as "; did you mean step?". Empty if no candidate is near.
std::string suggestion(std::string_view word, std::span<const std::string> candidates);

/// Whether `word` is in a list with blanks between its words. One that ends in * is a prefix.
bool is_one_of(std::string_view word, std::string_view list);

}  // namespace s370::tools
