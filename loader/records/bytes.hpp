// Big-endian numbers in a string of bytes. Header-only, so that the supervisor can use it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace s370::loader {

using Bytes = std::span<const std::uint8_t>;

inline Bytes bytes_of_text(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

/// The caller has checked that `size` bytes are there.
template <class Number = std::uint32_t>
constexpr Number number_at(Bytes bytes, std::size_t at, std::size_t size) {
  Number value = 0;
  for (const std::uint8_t byte : bytes.subspan(at, size)) value = value << 8 | byte;
  return value;
}

/// Writes the last `size` bytes of `value`.
constexpr void put_number(std::span<std::uint8_t> bytes, std::size_t at, std::size_t size,
                          auto value) {
  for (; size != 0; value >>= 8) bytes[at + --size] = static_cast<std::uint8_t>(value);
}

}  // namespace s370::loader
