// OS/360's record formats: RECFM and descriptor words. Header-only, so that the supervisor can use
// it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "loader/records/bytes.hpp"

namespace s370::loader {

inline constexpr std::size_t card_size = 80;
/// The limit on both LRECL and BLKSIZE.
inline constexpr std::uint32_t max_block_size = 32760;

/// The bits of RECFM. The first two give the kind of record, and are zero if it is not known.
namespace recfm {
inline constexpr std::uint8_t kind_bits = 0xC0;
inline constexpr std::uint8_t fixed = 0x80;
inline constexpr std::uint8_t variable = 0x40;
inline constexpr std::uint8_t undefined = 0xC0;
inline constexpr std::uint8_t text = 0x20;  ///< IBM's track overflow; text to PC/370 and z390
inline constexpr std::uint8_t blocked = 0x10;
inline constexpr std::uint8_t spanned = 0x08;
inline constexpr std::uint8_t asa_control = 0x04;
inline constexpr std::uint8_t machine_control = 0x02;

/// Takes capitals such as "FBA": F, V or U, then any of T, B, S, A and M. No letters give zero.
constexpr std::optional<std::uint8_t> parse(std::string_view letters) {
  constexpr std::uint8_t bits[] = {fixed,   variable, undefined,   text,
                                   blocked, spanned,  asa_control, machine_control};
  std::uint8_t all = 0;
  for (const char letter : letters) {
    const std::size_t at = std::string_view{"FVUTBSAM"}.find(letter);
    if (at == std::string_view::npos || ((bits[at] & kind_bits) != 0) != (all == 0)) return {};
    all |= bits[at];
  }
  return all;
}
}  // namespace recfm

/// The word before a variable-length block, record or segment.
struct Descriptor {
  static constexpr std::uint32_t size = 4;
  // The flags of a segment of a spanned record.
  static constexpr std::uint16_t not_last = 0x0100;
  static constexpr std::uint16_t not_first = 0x0200;

  std::uint32_t length = 0;  ///< counts the word too
  std::uint32_t flags = 0;

  /// All zero if `bytes` is too short to hold one.
  static constexpr Descriptor of(Bytes bytes) {
    if (bytes.size() < size) return {};
    return {number_at(bytes, 0, 2), number_at(bytes, 2, 2)};
  }
  constexpr std::array<std::uint8_t, size> bytes() const {
    std::array<std::uint8_t, size> word{};
    put_number(word, 0, size, length << 16 | flags);
    return word;
  }
};

/// The length that a descriptor word gives, if `bytes` starts as a whole block or record does that
/// has some data. Else zero.
constexpr std::size_t described_length(Bytes bytes) {
  const auto [length, flags] = Descriptor::of(bytes);
  return bytes.size() > Descriptor::size && length > Descriptor::size && flags == 0 ? length : 0;
}

/// `data` behind its descriptor word.
inline std::vector<std::uint8_t> with_descriptor(Bytes data, std::uint32_t flags = 0) {
  const auto word =
      Descriptor{static_cast<std::uint32_t>(data.size() + Descriptor::size), flags}.bytes();
  std::vector<std::uint8_t> whole(word.begin(), word.end());
  whole.insert(whole.end(), data.begin(), data.end());
  return whole;
}

}  // namespace s370::loader
