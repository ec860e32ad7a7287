// A deck's cards, symbols, relocations and text.
#include <algorithm>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "core/isa/opcode.hpp"
#include "loader/objects/cards.hpp"
#include "loader/objects/module.hpp"
#include "loader/objects/wrong_kind.hpp"
#include "tools/dump/dump.hpp"
#include "tools/report/registers.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

std::string name_of(const loader::EsdItem& item) {
  return item.name.empty() ? "(unnamed)" : item.name;
}

std::string card_summary(const loader::Card& card) {
  std::string type = card.type();
  if (type == "TXT") {
    return fmt::format("TXT  {} at {:06X} of ESDID {}", counted(card.binary(11, 12), "byte"),
                       card.binary(6, 8), card.binary(15, 16));
  }
  if (type == "ESD" || type == "RLD") {
    return fmt::format("{}  {}", type, counted(card.binary(11, 12), "byte"));
  }
  if (type == "END" || type == "SYM") return type;
  return card.text(type.empty() ? 1 : 2, 72);
}

void print_cards(const loader::File& file, Print print) {
  print(fmt::format("Cards of {}\n", one_line(file.name)));
  for (const loader::Card& card : loader::read_cards(file)) {
    const std::string sequence = card.text(73, 80);
    print(fmt::format("{:6}  {:{}}{}\n", card.number, card_summary(card), sequence.empty() ? 0 : 42,
                      sequence));
  }
}

void print_symbols(const loader::Module& module, Print print) {
  print("Symbols\n  ESDID  Type  Name       Address  Length\n");
  for (const auto& [esdid, item] : module.items) {
    if (item.type == loader::EsdType::label) continue;
    const bool sized = item.has_storage() || item.type == loader::EsdType::pseudoregister;
    print(fmt::format(
        "  {:5}  {}    {}\n", esdid, abbreviation(item.type),
        sized ? fmt::format("{:9}  {:06X}   {:06X}", name_of(item), item.address, item.length)
              : item.name));
  }
  for (const loader::EsdItem& label : module.labels) {
    print(fmt::format("         LD    {:9}  {:06X}   in {}\n", label.name, label.address,
                      name_of(module.items.at(label.owner))));
  }
  if (const auto& entry = module.entry) {
    print(entry->name.empty() ? fmt::format("Entry {:06X} in {}\n", entry->address,
                                            name_of(module.items.at(entry->esdid)))
                              : fmt::format("Entry {}\n", entry->name));
  }
}

std::string effect(const loader::Module& module, const loader::Relocation& item) {
  if (item.type == loader::Relocation::Type::cxd) return "CXD";
  return fmt::format("{}{}({})", item.subtract ? '-' : '+', "AVQ"[static_cast<int>(item.type)],
                     name_of(module.items.at(item.target)));
}

void print_relocations(const loader::Module& module, Print print) {
  if (module.relocations.empty()) return;
  print("Relocations\n  Address  Length  In         Adds\n");
  for (const loader::Relocation& item : module.relocations) {
    print(fmt::format("  {:06X}   {:<6}  {:9}  {}\n", item.address, item.length,
                      name_of(module.items.at(item.position)), effect(module, item)));
  }
}

/// What a module says of one section.
struct SectionContents {
  std::vector<const loader::Text*> texts;
  std::vector<const loader::Relocation*> relocations;
  std::vector<const loader::EsdItem*> labels;
};

std::map<std::uint16_t, SectionContents> by_section(const loader::Module& module) {
  std::map<std::uint16_t, SectionContents> all;
  for (const auto* texts : {&module.text, &module.patches}) {
    for (const loader::Text& text : *texts) all[text.esdid].texts.push_back(&text);
  }
  for (const loader::Relocation& item : module.relocations)
    all[item.position].relocations.push_back(&item);
  for (const loader::EsdItem& label : module.labels) all[label.owner].labels.push_back(&label);
  return all;
}

/// A deck does not tell code from data: whatever reads as a sound instruction is shown as one.
class SectionListing {
 public:
  SectionListing(const loader::Module& module, const loader::EsdItem& section,
                 const SectionContents& contents, Print print)
      : section_(section), print_(print) {
    for (const loader::Text* text : contents.texts) {
      std::uint32_t address = text->address;
      for (const std::uint8_t byte : text->bytes) bytes_[address++] = byte;
    }
    for (const loader::Relocation* item : contents.relocations) {
      constants_[item->address].first = item->length;
      constants_[item->address].second += " " + effect(module, *item);
    }
    labels_[section_.address] = section_.name;
    for (const loader::EsdItem* label : contents.labels) labels_[label->address] = label->name;
  }

  void print_all() const {
    if (bytes_.empty()) return;
    print_(fmt::format("Text of {}\n", name_of(section_)));
    const std::uint32_t end = section_.address + section_.length;
    for (std::uint32_t address = section_.address; address < end;) {
      const auto next = bytes_.lower_bound(address);
      const std::uint32_t gap = (next == bytes_.end() ? end : next->first) - address;
      if (gap != 0) line(address, {}, fmt::format("DS    {}X", gap));
      address += gap != 0 ? gap : print_item(address);
    }
  }

 private:
  /// Up to `limit` bytes of text, stopping before a label or an address constant.
  std::vector<std::uint8_t> run_at(std::uint32_t address, std::size_t limit) const {
    std::vector<std::uint8_t> run;
    for (; run.size() < limit && bytes_.contains(address); ++address) {
      if (!run.empty() && (labels_.contains(address) || constants_.contains(address))) break;
      run.push_back(bytes_.at(address));
    }
    return run;
  }

  std::uint32_t print_item(std::uint32_t address) const {
    const auto constant = constants_.find(address);
    const bool relocated = constant != constants_.end();
    auto run = run_at(address, relocated ? constant->second.first : 6);
    core::Instruction instruction{address};
    std::copy_n(run.begin(), std::min(run.size(), instruction.bytes.size()),
                instruction.bytes.begin());
    if (!relocated && address % 2 == 0 && instruction.length() <= run.size() &&
        core::is_well_formed(instruction)) {
      run.resize(instruction.length());
      line(address, run, core::disassemble(instruction));
    } else {
      if (!relocated) run.resize(std::min<std::size_t>(run.size(), 2 - address % 2));
      line(address, run,
           fmt::format("DC    X'{}'{}", hex(run), relocated ? constant->second.second : ""));
    }
    return static_cast<std::uint32_t>(run.size());
  }

  void line(std::uint32_t address, std::span<const std::uint8_t> bytes,
            std::string_view text) const {
    const auto label = labels_.find(address);
    print_(fmt::format("  {:06X}  {:12}  {:8} {}\n", address, hex(bytes),
                       label == labels_.end() ? "" : label->second, text));
  }

  const loader::EsdItem& section_;
  Print print_;
  std::map<std::uint32_t, std::uint8_t> bytes_;
  std::map<std::uint32_t, std::pair<std::size_t, std::string>> constants_;
  std::map<std::uint32_t, std::string> labels_;
};

}  // namespace

void dump_deck(const loader::File& file, Print print) {
  auto [deck, fault, last_is_faulty, unsupported] = loader::read_until_fault(file);
  if (fault) loader::refuse_wrong_kind(file);
  if (loader::is_load_module(file.bytes)) {
    print(fmt::format("Load module {}\n", one_line(file.name)));
  } else if (loader::has_object_records(file.bytes)) {
    print_cards(file, print);
  }
  if (last_is_faulty) deck.modules.pop_back();
  int number = 0;
  for (const loader::Module& module : deck.modules) {
    print(fmt::format("\nModule {}\n", ++number));
    print_symbols(module, print);
    print_relocations(module, print);
    for (const auto& [esdid, contents] : by_section(module))
      SectionListing{module, module.items.at(esdid), contents, print}.print_all();
  }
  if (fault) throw loader::Error(*fault);
}

}  // namespace s370::tools
