// The characters of text files, as editors save them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace s370::loader {

/// Stands for bytes that are not valid in the file's encoding.
inline constexpr char32_t replacement_character = 0xFFFD;

constexpr bool is_control(char32_t c) { return c < 0x20 || (c >= 0x7F && c < 0xA0); }

/// 0 to 15, or -1.
constexpr int hex_digit(char32_t character) {
  if (character >= '0' && character <= '9') return static_cast<int>(character - '0');
  const char32_t letter = character | 0x20;
  return letter >= 'a' && letter <= 'f' ? static_cast<int>(letter - 'a' + 10) : -1;
}

void append_utf8(std::string& text, char32_t character);

/// Removes and returns the first character of non-empty UTF-8.
char32_t take_utf8(std::string_view& text);

/// UTF-8 with LF line ends, from UTF-8 or UTF-16 with or without a byte-order mark, and with LF,
/// CRLF or CR line ends. A final Ctrl-Z or padding of zeros is dropped.
std::string decode_text(std::span<const std::uint8_t> bytes);

/// Removes the first line of decoded text, and returns it without its end.
std::string_view take_line(std::string_view& text);

std::string upper_case(std::string_view text);

}  // namespace s370::loader
