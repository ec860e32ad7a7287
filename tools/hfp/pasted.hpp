// A number as it was pasted from a dump, a program's output or a book.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/support/number.hpp"

namespace s370::tools {

/// The likeliest reading of a text. Each function here throws Failure if there is none that fits.
struct Pasted {
  std::vector<std::uint8_t> bytes;
  /// Whole lines on what was guessed or padded, and on the other readings. Empty for a plain text.
  std::string note;

  Number number() const { return Number::of_bytes(bytes); }
};

/// The bytes of a floating-point number of any format, or the first 2 to 7 of a long one.
Pasted pasted_format(std::string_view text);

/// A floating-point number of `size` bytes: from its bytes, a DC operand, or a decimal value that
/// is rounded as the assembler would. A shorter format is padded with zeros.
Pasted pasted_operand(std::string_view text, unsigned size);

/// The same for a register that holds up to `most` bytes. It is long, unless the bytes of another
/// format are given.
Pasted pasted_register(std::string_view text, unsigned most);

/// An unsigned integer of `size` bytes, up to `most`.
Pasted pasted_integer(std::string_view text, unsigned size, std::uint64_t most);

/// Any number of bytes.
Pasted pasted_bytes(std::string_view text);

/// Joins again the numbers that blanks split: "0.1250000E 03", or a list in brackets.
std::vector<std::string> pasted_numbers(std::span<const std::string> words);

}  // namespace s370::tools
