#include "tools/assembler/assembly/object_code.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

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

void ObjectCode::add_fixups(const Constant& constant, const Value& value, std::size_t offset,
                            const char* at) {
  const Section& home = sections_.current();
  for (const Value::Term term : value.terms) {
    if (constant.bit_length || constant.bits < 16)
      throw Problem{at, "an address needs a constant of 2, 3 or 4 bytes"};
    if (!home.holds_text()) break;
    const Section& target = sections_[term.section];
    if (!target.type) {
      // The CALL macro makes a constant @@FAR for each name among its arguments, but reaches a name
      // in a DSECT through a USING, and leaves its constant unused.
      if (pass_.statement().label.starts_with("@@FAR")) continue;
      throw Problem{at,
                    "a name in a DSECT has no address; subtract the DSECT's name for its offset"};
    }
    if (target.type == loader::EsdType::external) {
      // A literal gets here only when its pool is placed, perhaps after later uses.
      const Line& line = pass_.statement().lines[0];
      SourceLocation& first = external_uses_[target.name];
      if (first.line == 0 || (first.file == *line.file && line.number < first.line))
        first = line.location();
    }
    module_.relocations.insert(
        module_.relocations.end(), std::abs(term.times),
        {static_cast<std::uint16_t>(term.section),
         static_cast<std::uint16_t>(sections_.current_number()),
         static_cast<std::uint32_t>(home.origin + home.counter + offset),
         static_cast<std::uint8_t>(constant.bits / 8),
         constant.type == 'V' ? loader::Relocation::Type::v : loader::Relocation::Type::a,
         term.times < 0});
    if (module_.relocations.size() > max_relocations)
      pass_.abandon(fmt::format("more than {} address constants", max_relocations));
  }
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

void ObjectCode::set_entry_point(const Value& address) {
  const Section& home = sections_[address.section()];
  module_.entry = loader::EntryPoint{home.holds_text() ? "" : home.name,
                                     static_cast<std::uint16_t>(address.section()),
                                     static_cast<std::uint32_t>(sections_.address_of(address))};
}

Esdids ObjectCode::number_sections() const {
  Esdids esdids;
  std::uint16_t last = 0;
  for (const Section& each : sections_.all()) {
    const auto number = static_cast<int>(esdids.size());
    // A * or an ORG before the first CSECT leaves private code with nothing in it.
    const bool used =
        each.type &&
        (each.length != 0 || each.type != loader::EsdType::private_code ||
         std::ranges::count(module_.relocations, number, &loader::Relocation::target) != 0 ||
         std::ranges::count(module_.labels, number, &loader::EsdItem::owner) != 0);
    esdids.push_back(used ? ++last : 0);
  }
  return esdids;
}

std::vector<std::uint8_t> ObjectCode::take_deck(const Esdids& esdids) {
  loader::Module object = std::move(module_);
  for (std::size_t i = 0; i < esdids.size(); ++i) {
    const Section& each = sections_.all()[i];
    if (esdids[i] == 0) continue;
    object.items[esdids[i]] = {each.name, *each.type, each.origin, each.length,
                               each.quadword ? 16U : 8U};
  }
  for (loader::EsdItem& label : object.labels) label.owner = esdids[label.owner];
  for (loader::Text& text : object.text) text.esdid = esdids[text.esdid];
  for (loader::Relocation& item : object.relocations) {
    item.target = esdids[item.target];
    item.position = esdids[item.position];
  }
  if (object.entry) object.entry->esdid = esdids[object.entry->esdid];
  std::vector<std::uint8_t> deck = loader::write_deck(object);
  deck.insert(deck.begin(), cards_before_.begin(), cards_before_.end());
  deck.insert(deck.end(), cards_after_.begin(), cards_after_.end());
  return deck;
}

}  // namespace s370::tools::assembler
