// The checks on a whole module. ESD items may come in any order, so these wait for its END.
#include <cstdint>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "loader/objects/module.hpp"

namespace s370::loader {
namespace {

class ModuleChecker {
 public:
  explicit ModuleChecker(Module& module) : module_(module) {}

  /// Compilers leave the length out of the ESD, and give it on END.
  void apply_length(std::uint32_t length) {
    std::uint16_t chosen = 0;
    const auto lacks_length = [&](std::uint16_t esdid) {
      const auto item = module_.items.find(esdid);
      return item != module_.items.end() && item->second.is_control_section() &&
             item->second.length == 0;
    };
    for (const Text& text : module_.text) {
      if (chosen == 0 && lacks_length(text.esdid)) chosen = text.esdid;
    }
    for (const auto& [esdid, item] : module_.items) {
      if (chosen == 0 && lacks_length(esdid)) chosen = esdid;
    }
    if (chosen != 0) module_.items[chosen].length = length;
  }

  /// z390 counts addresses from the start of each section. But if some text starts at its section's
  /// origin and none lies below one, the module has the standard addresses after all.
  void correct_z390_addresses() {
    bool below_origin = false;
    bool at_origin = false;
    for (const Text& text : module_.text) {
      const EsdItem& home = section(text.esdid, text.card, "TXT");
      if (text.address + text.bytes.size() > home.length) return;
      below_origin = below_origin || text.address < home.address;
      at_origin = at_origin || (home.address != 0 && text.address == home.address);
    }
    if (at_origin && !below_origin) return;
    module_.constants_from_section_start = true;
    for (Text& text : module_.text) text.address += module_.items[text.esdid].address;
    for (Relocation& item : module_.relocations) {
      item.address += section(item.position, item.card, "RLD position").address;
    }
    if (auto& entry = module_.entry; entry && module_.items.contains(entry->esdid)) {
      entry->address += module_.items[entry->esdid].address;
    }
  }

  void check() {
    for (const EsdItem& label : module_.labels) {
      check_inside(label.owner, label.address, 0, label.card, "LD " + label.name);
    }
    for (const Text& text : module_.text) {
      check_inside(text.esdid, text.address, text.bytes.size(), text.card, "TXT");
    }
    find_sections();
    for (const Text& patch : module_.patches) {
      if (patch.esdid == 0)
        fail(patch.card, "REP address {:06X} is outside every section", patch.address);
      check_inside(patch.esdid, patch.address, patch.bytes.size(), patch.card, "REP");
    }
    for (const Relocation& item : module_.relocations) check_relocation(item);
    if (module_.entry && module_.entry->name.empty()) check_entry(*module_.entry);
  }

 private:
  template <class... Args>
  [[noreturn]] void fail(int card, fmt::format_string<Args...> cause, Args&&... args) const {
    throw module_error(module_, card, fmt::format(cause, std::forward<Args>(args)...));
  }

  const EsdItem& item_of(std::uint16_t esdid, int card, std::string_view what) const {
    const auto item = module_.items.find(esdid);
    if (item == module_.items.end())
      fail(card, "{} names ESDID {}, which no ESD card defines", what, esdid);
    return item->second;
  }

  const EsdItem& section(std::uint16_t esdid, int card, std::string_view what) const {
    const EsdItem& item = item_of(esdid, card, what);
    if (!item.has_storage()) {
      fail(card, "{} names ESDID {}, which is {} {} and not a section", what, esdid,
           abbreviation(item.type), item.name);
    }
    return item;
  }

  /// A patch or an entry with ESDID 0 lies in the first section that holds its address.
  void find_sections() {
    std::multimap<std::uint32_t, std::uint16_t*> unplaced;
    for (Text& patch : module_.patches) {
      if (patch.esdid == 0) unplaced.emplace(patch.address, &patch.esdid);
    }
    if (auto& entry = module_.entry; entry && entry->name.empty() && entry->esdid == 0)
      unplaced.emplace(entry->address, &entry->esdid);
    for (const auto& [esdid, item] : module_.items) {
      if (!item.is_control_section()) continue;
      auto next = unplaced.lower_bound(item.address);
      for (; next != unplaced.end() && item.holds(next->first, 1); next = unplaced.erase(next))
        *next->second = esdid;
    }
  }

  void check_inside(std::uint16_t esdid, std::uint32_t address, std::size_t count, int card,
                    std::string_view what) const {
    const EsdItem& home = section(esdid, card, what);
    if (home.holds(address, count)) return;
    fail(card,
         "{} at {:06X}{} is outside its section {}, which starts at {:06X} and "
         "has length {:06X}",
         what, address, count > 1 ? fmt::format(" for {} bytes", count) : "",
         home.name.empty() ? "(unnamed)" : home.name, home.address, home.length);
  }

  void check_relocation(const Relocation& item) const {
    if (item.type != Relocation::Type::cxd) {
      const EsdItem& target = item_of(item.target, item.card, "RLD");
      if (item.type == Relocation::Type::q && target.type != EsdType::pseudoregister)
        fail(item.card, "a Q-type constant names {}, which is not a pseudoregister", target.name);
    }
    check_inside(item.position, item.address, item.length, item.card, "RLD address constant");
  }

  void check_entry(const EntryPoint& entry) const {
    if (entry.esdid == 0)
      fail(entry.card, "the END entry address {:06X} is outside every section", entry.address);
    if (item_of(entry.esdid, entry.card, "END").type == EsdType::external) return;
    check_inside(entry.esdid, entry.address, 1, entry.card, "the END entry");
  }

  Module& module_;
};

}  // namespace

void complete_module(Module& module, std::uint32_t length_on_end, bool z390_layout) {
  ModuleChecker checker{module};
  checker.apply_length(length_on_end);
  if (z390_layout) checker.correct_z390_addresses();
  checker.check();
}

}  // namespace s370::loader
