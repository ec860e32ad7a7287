// From a module to cards, each as full as it can be.
#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "loader/objects/cards.hpp"
#include "loader/objects/module.hpp"
#include "loader/text/ebcdic.hpp"

namespace s370::loader {
namespace {

class Punch {
 public:
  /// Columns 73-80 get the card's number.
  void start(std::string_view type) {
    bytes.resize(bytes.size() + card_size, ebcdic_blank);
    binary(1, 1, 0x02);
    text(2, type);
    text(73, fmt::format("{:08}", bytes.size() / card_size));
  }
  void binary(std::size_t first, std::size_t last, std::size_t value) {
    put_number(std::span{bytes}.last(card_size), first - 1, last - first + 1, value);
  }
  void text(std::size_t first, std::string_view characters) {
    for (const char c : characters) at(first++) = ebcdic_of(c);
  }
  std::uint8_t& at(std::size_t column) { return bytes[bytes.size() - card_size + column - 1]; }

  std::vector<std::uint8_t> bytes;
};

void punch_esd(const Module& module, Punch& punch) {
  std::size_t count = 0;
  const auto add = [&](const EsdItem& item, std::uint16_t esdid) {
    const std::size_t column = 17 + 16 * (count++ % 3);
    if (column == 17) punch.start("ESD");
    if (column == 17 && esdid != 0) punch.binary(15, 16, esdid);
    punch.binary(11, 12, column - 1);
    punch.text(column, item.name);
    const std::size_t on_quadword = item.type == EsdType::section  ? 0x0D
                                    : item.type == EsdType::common ? 0x0F
                                                                   : 0x0E;
    punch.binary(column + 8, column + 8,
                 item.alignment == 16 ? on_quadword : static_cast<std::size_t>(item.type));
    punch.binary(column + 9, column + 11, item.address);
    if (item.has_storage()) punch.binary(column + 12, column + 15, item.length);
    if (item.type == EsdType::label) punch.binary(column + 13, column + 15, item.owner);
  };
  for (const auto& [esdid, item] : module.items) add(item, esdid);
  for (const EsdItem& label : module.labels) add(label, 0);
}

void punch_txt(const Text& text, Punch& punch) {
  constexpr std::size_t room = 56;
  for (std::size_t done = 0; done < text.bytes.size(); done += room) {
    const auto part = std::span{text.bytes}.subspan(done, std::min(room, text.bytes.size() - done));
    punch.start("TXT");
    punch.binary(6, 8, text.address + done);
    punch.binary(11, 12, part.size());
    punch.binary(15, 16, text.esdid);
    std::ranges::copy(part, &punch.at(17));
  }
}

void punch_rld(std::vector<Relocation> items, Punch& punch) {
  const auto esdids = [](const Relocation& item) { return std::pair{item.position, item.target}; };
  std::ranges::stable_sort(items, {}, esdids);
  std::size_t column = card_size;
  const Relocation* previous = nullptr;
  for (const Relocation& item : items) {
    bool chained = previous != nullptr && esdids(*previous) == esdids(item);
    if (column + (chained ? 4 : 8) > 73) {
      punch.start("RLD");
      column = 17;
      chained = false;
    }
    if (chained) {
      punch.at(column - 4) |= 1;
    } else {
      punch.binary(column, column + 1, item.target);
      punch.binary(column + 2, column + 3, item.position);
      column += 4;
    }
    punch.binary(column, column,
                 static_cast<unsigned>(item.type) << 4 | (item.length - 1U) << 2 |
                     unsigned{item.subtract} << 1);
    punch.binary(column + 1, column + 3, item.address);
    column += 4;
    punch.binary(11, 12, column - 17);
    previous = &item;
  }
}

}  // namespace

std::vector<std::uint8_t> write_deck(const Module& module) {
  Punch punch;
  punch_esd(module, punch);
  for (const Text& text : module.text) punch_txt(text, punch);
  punch_rld(module.relocations, punch);
  punch.start("END");
  if (const auto& entry = module.entry; entry && entry->name.empty()) {
    punch.binary(6, 8, entry->address);
    punch.binary(15, 16, entry->esdid);
  } else if (entry) {
    punch.text(17, entry->name);
  }
  return std::move(punch.bytes);
}

}  // namespace s370::loader
