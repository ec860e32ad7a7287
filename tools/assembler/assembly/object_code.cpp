#include "tools/assembler/assembly/object_code.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "tools/assembler/source/limits.hpp"

namespace s370::tools::assembler {

void ObjectCode::charge(std::uint64_t bytes) {
  charged_ += bytes;
  if (charged_ > max_text)
    pass_.abandon(
        fmt::format("the constants are more than the limit of {} "
                    "MiB; an address counts as 16 bytes or more",
                    max_text >> 20));
}

void ObjectCode::add_text(const std::vector<std::uint8_t>& bytes) {
  const Section& own = sections_.current();
  if (!own.holds_text() || bytes.empty()) return;
  charge(bytes.size());
  const std::uint32_t address = own.origin + own.counter;
  const auto esdid = static_cast<std::uint16_t>(sections_.current_number());
  auto& text = module_.text;
  if (text.empty() || text.back().esdid != esdid ||
      text.back().address + text.back().bytes.size() != address) {
    text.push_back({esdid, address});
  }
  text.back().bytes.insert(text.back().bytes.end(), bytes.begin(), bytes.end());
}

void ObjectCode::mark_instruction() {
  const Section& own = sections_.current();
  if (own.holds_text())
    instructions_.push_back(
        {sections_.current_number(), own.counter, pass_.statement().lines.data()});
}

void ObjectCode::add_entry(const std::string& name, const Value& address) {
  if (name == sections_[address.section()].name || !entry_names_.insert(name).second) return;
  module_.labels.push_back({.name = name,
                            .type = loader::EsdType::label,
                            .address = static_cast<std::uint32_t>(sections_.address_of(address)),
                            .owner = static_cast<std::uint16_t>(address.section())});
}

void ObjectCode::add_card(const std::vector<std::uint8_t>& card) {
  charge(card.size());
  auto& cards = sections_.current_number() < 0 ? cards_before_ : cards_after_;
  cards.insert(cards.end(), card.begin(), card.end());
}

std::vector<std::uint8_t> ObjectCode::with_cards(std::vector<std::uint8_t> deck) const {
  deck.insert(deck.begin(), cards_before_.begin(), cards_before_.end());
  deck.insert(deck.end(), cards_after_.begin(), cards_after_.end());
  return deck;
}

void ObjectCode::set_entry_point(const Value& address) {
  const Section& home = sections_[address.section()];
  module_.entry = loader::EntryPoint{home.holds_text() ? "" : home.name,
                                     static_cast<std::uint16_t>(address.section()),
                                     static_cast<std::uint32_t>(sections_.address_of(address))};
}

bool ObjectCode::has_entry_in(int section) const {
  return std::ranges::count(module_.labels, section, &loader::EsdItem::owner) != 0;
}

}  // namespace s370::tools::assembler
