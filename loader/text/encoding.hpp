// The characters of text files, as editors save them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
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

/// `windows_1252` means that at least one line is not UTF-8.
enum class Encoding : std::uint8_t { utf8, windows_1252, utf16_little, utf16_big, ebcdic };
Encoding encoding_of(std::span<const std::uint8_t> bytes);

struct DecodedText {
  std::string text;  ///< UTF-8 with LF line ends
  /// The first line (from 0) that is not UTF-8, and so was read as Windows-1252.
  std::optional<std::size_t> legacy_line{};
};

/// Takes any Encoding, with LF, CRLF or CR line ends. EBCDIC may also have NL, or be records of 80
/// bytes. What marks the edge of a file is dropped: a byte-order mark, Ctrl-Z, or final zeros.
DecodedText decode_lines(std::span<const std::uint8_t> bytes);
inline std::string decode_text(std::span<const std::uint8_t> bytes) {
  return decode_lines(bytes).text;
}

/// The bytes that add lines to a file, in its own encoding and with its own line ends. A line that
/// Windows-1252 cannot hold stays UTF-8. Throws Error for one that a file of EBCDIC cannot hold.
std::string text_to_append(std::span<const std::uint8_t> existing, std::string_view utf8_lines);

/// Removes the first line of decoded text, and returns it without its end.
std::string_view take_line(std::string_view& text);

std::string upper_case(std::string_view text);

}  // namespace s370::loader
