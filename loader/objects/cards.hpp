// From a file, however it was transferred, to 80-column cards.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "loader/records/records.hpp"

namespace s370::loader {

/// Columns count from 1, and ranges include both ends.
struct Card {
  std::array<std::uint8_t, card_size> bytes{};
  int number = 0;

  std::span<const std::uint8_t> columns(std::size_t first, std::size_t last) const {
    return std::span{bytes}.subspan(first - 1, last - first + 1);
  }
  /// A big-endian binary field.
  std::uint32_t binary(std::size_t first, std::size_t last) const {
    return number_at(bytes, first - 1, last - first + 1);
  }
  /// An EBCDIC field, without trailing blanks.
  std::string text(std::size_t first, std::size_t last) const {
    return name_at(bytes, first - 1, last - first + 1);
  }
  bool blank(std::size_t first, std::size_t last) const;
  /// "ESD", "TXT" and so on; empty unless column 1 is X'02'.
  std::string type() const;
};

Error card_error(const std::string& file, int card, const std::string& cause);

/// Undoes hex text, record descriptor words, line ends and padding. Blank cards are counted, but
/// not returned.
std::vector<Card> read_cards(const File& file);

bool starts_object_record(Bytes bytes);

/// Whether the file holds object records at all, in any of those forms.
bool has_object_records(Bytes bytes);

}  // namespace s370::loader
