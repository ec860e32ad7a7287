#include "loader/objects/cards.hpp"

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "loader/text/ebcdic.hpp"
#include "loader/text/encoding.hpp"

namespace s370::loader {
namespace {

/// Only a file whose records are shorter than cards can reach this within `max_file`.
constexpr std::size_t max_cards = 2'000'000;

/// Line ends of Unix, Windows and EBCDIC, zeros, and Ctrl-Z.
bool is_padding(std::uint8_t byte) {
  return byte == 0 || byte == 0x1A || byte == '\n' || byte == '\r' || byte == 0x15 || byte == 0x25;
}

bool is_blank_or_padding(std::uint8_t byte) {
  return byte == ebcdic_blank || byte == ' ' || is_padding(byte);
}

bool starts_record_descriptor(Bytes bytes) {
  const std::size_t length = described_length(bytes);
  return length != 0 && length <= card_size + Descriptor::size;
}

/// Finds the cards in a file, whatever lies between them.
class CardSplitter {
 public:
  CardSplitter(const std::string& name, Bytes bytes) : name_(name), rest_(bytes) {}

  std::vector<Card> cards() && {
    while (!rest_.empty()) {
      if (described_length(rest_) != 0 &&
          starts_record_descriptor(rest_.subspan(Descriptor::size))) {
        rest_ = rest_.subspan(Descriptor::size);  // a block descriptor word
      } else if (starts_record_descriptor(rest_)) {
        take_described();
      } else if (!skip_padding()) {
        take(card_size);
      }
    }
    return std::move(cards_);
  }

 private:
  /// Some programs write a length of 80, which leaves out the descriptor itself.
  void take_described() {
    std::size_t length = described_length(rest_) - Descriptor::size;
    rest_ = rest_.subspan(Descriptor::size);
    if (length == card_size - Descriptor::size && rest_.size() >= card_size &&
        !starts_record_descriptor(rest_.subspan(length))) {
      length = card_size;
    }
    take(length);
  }

  /// Zeros that lead to nothing recognisable are part of a card, such as a library's directory.
  bool skip_padding() {
    std::size_t count = 0;
    while (count < rest_.size() && is_padding(rest_[count]) &&
           !starts_record_descriptor(rest_.subspan(count))) {
      ++count;
    }
    if (count == 0) return false;
    const Bytes after = rest_.subspan(count);
    if (rest_[0] == 0 && !after.empty() && !starts_object_record(after) &&
        !starts_record_descriptor(after)) {
      count -= count % card_size;
    }
    number_ += static_cast<int>(count / card_size);
    rest_ = rest_.subspan(count);
    return count != 0;
  }

  void take(std::size_t length) {
    const Bytes record = rest_.first(std::min(length, rest_.size()));
    rest_ = rest_.subspan(record.size());
    ++number_;
    if (std::ranges::all_of(record, is_blank_or_padding)) return;
    if (record.size() < length) {
      throw card_error(
          name_, number_,
          fmt::format("the file is cut off after column {} of this card", record.size()));
    }
    if (cards_.size() == max_cards)
      throw card_error(name_, number_, fmt::format("more than the limit of {} cards", max_cards));
    Card& card = cards_.emplace_back(Card{.number = number_});
    card.bytes.fill(ebcdic_blank);
    std::ranges::copy(record, card.bytes.begin());
  }

  const std::string& name_;
  Bytes rest_;
  int number_ = 0;
  std::vector<Card> cards_;
};

bool is_space(char32_t c) { return c == ' ' || c == '\t' || c == '\n' || c == '\f' || c == 0xA0; }

/// The first bytes of a file of hex text. Nothing if the file does not start as one.
std::optional<std::vector<std::uint8_t>> leading_hex(Bytes bytes) {
  constexpr std::size_t min_bytes = 8;
  const std::string text = decode_text(bytes.first(std::min<std::size_t>(bytes.size(), 1 << 14)));
  std::vector<std::uint8_t> decoded;
  bool second_digit = false;
  for (std::string_view rest = text; !rest.empty();) {
    const char32_t c = take_utf8(rest);
    if (is_space(c) || c == '#') continue;
    if (hex_digit(c) < 0) break;
    if (!second_digit) decoded.emplace_back();
    decoded.back() = static_cast<std::uint8_t>(decoded.back() << 4 | hex_digit(c));
    second_digit = !second_digit;
  }
  if (decoded.size() < min_bytes) return {};
  return decoded;
}

/// Lines may break anywhere between bytes. A # ends a card.
std::vector<std::uint8_t> decode_hex(const File& file) {
  std::vector<std::uint8_t> bytes;
  const std::string text = decode_text(file.bytes);
  int line_number = 0;
  const auto failure = [&](std::size_t at, const std::string& cause) {
    return card_error(file.name, static_cast<int>(at / card_size + 1),
                      fmt::format("line {} of the hex text {}", line_number, cause));
  };
  std::size_t card_start = 0;
  for (std::string_view rest = text; !rest.empty();) {
    std::string_view line = take_line(rest);
    ++line_number;
    int high_digit = -1;
    while (!line.empty()) {
      const char32_t c = take_utf8(line);
      if (is_space(c) || c == 0x1A) continue;
      if (c == '#') {
        if (bytes.size() - card_start != card_size) {
          throw failure(card_start,
                        fmt::format("ends a card of {} bytes, not 80", bytes.size() - card_start));
        }
        card_start = bytes.size();
      } else if (hex_digit(c) < 0) {
        throw failure(
            bytes.size(),
            c < 0x7F && !is_control(c)
                ? fmt::format("has '{}', which is not a hex digit", static_cast<char>(c))
                : fmt::format("has U+{:04X}, which is not a hex digit", std::uint32_t{c}));
      } else if (high_digit < 0) {
        high_digit = hex_digit(c);
      } else {
        bytes.push_back(static_cast<std::uint8_t>(high_digit << 4 | hex_digit(c)));
        high_digit = -1;
      }
    }
    if (high_digit >= 0) throw failure(bytes.size(), "has an odd number of digits");
  }
  return bytes;
}

}  // namespace

bool Card::blank(std::size_t first, std::size_t last) const {
  return std::ranges::all_of(columns(first, last), [](auto byte) { return byte == ebcdic_blank; });
}

std::string Card::type() const { return bytes[0] == 0x02 ? printable(columns(2, 4)) : ""; }

Error card_error(const std::string& file, int card, const std::string& cause) {
  return Error{fmt::format("{}: card {}: {}", file, card, cause)};
}

std::vector<Card> read_cards(const File& file) {
  if (leading_hex(file.bytes)) return CardSplitter{file.name, decode_hex(file)}.cards();
  return CardSplitter{file.name, file.bytes}.cards();
}

bool starts_object_record(Bytes bytes) {
  constexpr std::string_view types[] = {"ESD", "TXT", "RLD", "END", "SYM"};
  return !bytes.empty() && bytes[0] == 0x02 &&
         std::ranges::any_of(types, [&](auto type) { return has_text(bytes, 1, type); });
}

bool has_object_records(Bytes bytes) {
  const auto hex = leading_hex(bytes);
  if (hex) bytes = *hex;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (starts_object_record(bytes.subspan(i))) return true;
  }
  return false;
}

}  // namespace s370::loader
