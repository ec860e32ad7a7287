// EBCDIC, code page 037.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

namespace s370::loader {

inline constexpr std::uint8_t ebcdic_blank = 0x40;

/// Code page 037 has just the 256 characters of Latin-1.
char32_t from_ebcdic(std::uint8_t byte);
std::optional<std::uint8_t> to_ebcdic(char32_t character);

/// UTF-8 that is safe on a terminal: a control character becomes `substitute`.
std::string printable(std::span<const std::uint8_t> ebcdic, char substitute = '.');

}  // namespace s370::loader
