// The ways in which languages, dumps and books write bytes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace s370::tools {

/// One way to read a text.
struct Reading {
  enum class Kind : std::uint8_t { hex, bits, constant, other };

  std::string digits;  ///< in hex; there may be an odd number
  std::string as;      ///< such as "decimal bytes"
  Kind kind = Kind::other;
  bool guessed = true;  ///< so it must be said, even if there is no other
  bool marked = false;  ///< as by 0x, so the text is no decimal value
};

/// Every reading of a text as bytes, the likeliest first.
std::vector<Reading> readings_of(std::string_view text);

}  // namespace s370::tools
