// From modules to an image: gather, lay out, copy text, relocate.
#include "loader/link/linker.hpp"

#include <algorithm>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "loader/records/bytes.hpp"
#include "loader/text/encoding.hpp"

namespace s370::loader {
namespace {

std::uint32_t align_up(std::uint32_t value, std::uint32_t boundary) {
  return (value + boundary - 1) / boundary * boundary;
}

/// A module in the link, and the address or offset that each of its ESDIDs has come to mean.
struct LinkedModule {
  const Module* module;
  bool from_library;
  std::map<std::uint16_t, std::uint32_t> values{};
  /// For each section whose name an earlier module defined: the address of that definition.
  std::map<std::uint16_t, std::uint32_t> replaced{};
  std::set<std::uint16_t> deleted{};  ///< those of them that are left out of the image
  /// A load module's names that are only in its library's directory, with their entry points.
  std::map<std::string, std::uint32_t> aliases{};

  std::uint32_t locate(std::uint16_t esdid, std::uint32_t assembled) const {
    return values.at(esdid) + assembled - module->items.at(esdid).address;
  }
};

/// COMMON areas, or pseudoregisters: each name gets the greatest length and alignment asked for.
struct SharedAreas {
  struct Area {
    EsdItem item;
    const Module* module;
    std::optional<std::uint32_t> place{};
  };
  std::vector<Area> in_order;
  std::unordered_map<std::string, std::size_t> index;

  void request(const EsdItem& item, const Module& module) {
    if (index.try_emplace(item.name, in_order.size()).second) in_order.push_back({item, &module});
    EsdItem& merged = find(item.name)->item;
    merged.length = std::max(merged.length, item.length);
    merged.alignment = std::max(merged.alignment, item.alignment);
  }
  Area* find(const std::string& name) {
    const auto found = index.find(name);
    return found == index.end() ? nullptr : &in_order[found->second];
  }
};

class Linker {
 public:
  Linker(const LinkOptions& options, const Library& library)
      : options_(options), library_(library) {
    if (options.origin % 8 != 0 || options.origin >= address_limit) {
      throw Error(
          fmt::format("the origin {:X} is not a doubleword address below 16 MiB", options.origin));
    }
    image_.origin = next_address_ = options.origin;
  }

  Image link(std::vector<Deck> decks) && {
    decks_ = std::move(decks);
    for (const Deck& deck : decks_) {
      for (const Module& module : deck.modules) include(module, false);
    }
    build();
    image_.entry = entry_address() % address_limit;
    return std::move(image_);
  }

  Image load(const std::string& name) && {
    const Library::Found found = library_.find_member(name);
    if (found.modules.empty()) throw Error(fmt::format("no library has a member {}", name));
    for (const Module& module : found.modules) {
      autocalled_[&module] = modules_.size();
      include(module, false);
    }
    loading_ = true;
    const bool named = defined_.contains(name);
    build();
    image_.entry = found.entry ? address_in(modules_[0], *found.entry)
                   : named     ? symbols_.at(name).first
                               : entry_address() % address_limit;
    return std::move(image_);
  }

 private:
  void build() {
    search_libraries();
    for (LinkedModule& placed : modules_) place_sections(placed);
    place_shared_areas();
    resolve_references();
    image_.bytes.resize(next_address_ - image_.origin);
    for (const LinkedModule& placed : modules_) {
      copy_text(placed, placed.module->text);
      copy_text(placed, placed.module->patches);
      relocate(placed);
    }
    std::ranges::stable_sort(image_.labels, {}, &Symbol::address);
  }

  /// The address in the image of an address within a load module.
  static std::uint32_t address_in(const LinkedModule& placed, std::uint32_t address) {
    for (const auto& [esdid, item] : placed.module->items) {
      if (item.is_control_section() && item.holds(address, 1)) return placed.locate(esdid, address);
    }
    throw Error(fmt::format("{}: the entry point {:06X} is outside every section",
                            placed.module->file, address));
  }

  void include(const Module& module, bool from_library) {
    modules_.push_back({&module, from_library});
    for (const auto& [esdid, item] : module.items) {
      if (item.type == EsdType::section) defined_.insert(item.name);
      if (item.type == EsdType::common) commons_.request(item, module);
      if (item.type == EsdType::pseudoregister) pseudoregisters_.request(item, module);
    }
    for (const EsdItem& label : module.labels) defined_.insert(label.name);
  }

  /// Automatic library call: includes a module that defines the name, unless it is defined already.
  void autocall(const std::string& name) {
    if (defined_.contains(name) || commons_.find(name) != nullptr) return;
    if (const auto supplied = options_.supply ? options_.supply(name) : std::nullopt) {
      for (const Module& module : supplied_.emplace_back(read_deck(*supplied)).modules)
        include(module, true);
    } else if (const Library::Found found = library_.find_symbol(name); !found.modules.empty()) {
      const Module& module = found.modules.front();
      const auto [place, fresh] = autocalled_.try_emplace(&module, modules_.size());
      if (fresh) include(module, true);
      if (found.entry && defined_.insert(name).second)
        modules_[place->second].aliases[name] = *found.entry;
    }
  }

  /// Weak externals and COMMON cause no library call.
  void search_libraries() {
    if (!options_.entry.empty()) {
      autocall(defined_.contains(options_.entry) ? options_.entry : upper_case(options_.entry));
    } else if (const auto [placed, entry] = named_entry(); entry != nullptr) {
      if (!entry->name.empty()) autocall(entry->name);
    }
    // NOLINTNEXTLINE(modernize-loop-convert): modules_ grows
    for (std::size_t i = 0; i != modules_.size(); ++i) {
      for (const auto& [esdid, item] : modules_[i].module->items) {
        if (item.type == EsdType::external) autocall(item.name);
      }
    }
  }

  /// A section keeps its offset within a doubleword, or quadword, as assembled.
  std::uint32_t allocate(const EsdItem& item, const Module& module) {
    const std::uint32_t address =
        align_up(next_address_, item.alignment) + item.address % item.alignment;
    if (address + item.length > address_limit) {
      throw module_error(
          module, item.card,
          fmt::format("{} {} of {} bytes does not fit in 16 MiB of storage at {:06X}",
                      abbreviation(item.type), item.name, item.length, address));
    }
    next_address_ = address + item.length;
    if (item.length != 0 || !item.name.empty()) {
      image_.sections.push_back(
          {item.name, address, item.length, item.type == EsdType::common, module.file});
    }
    return address;
  }

  void define(const LinkedModule& placed, const EsdItem& item, std::uint32_t address) {
    const auto [first, fresh] = symbols_.try_emplace(item.name, address, placed.module->file);
    if (fresh && item.type == EsdType::label) image_.labels.push_back({item.name, address});
    if (!fresh && first->second.first != address) warn_of_second_definition(placed, item);
  }

  void warn_of_second_definition(const LinkedModule& placed, const EsdItem& item) {
    if (placed.from_library) return;
    image_.warnings.emplace_back(
        module_error(*placed.module, item.card,
                     fmt::format("{} is defined again; the definition in {} is used", item.name,
                                 symbols_.at(item.name).second))
            .what());
  }

  /// A section whose name is taken is deleted, unless it has an entry name that would be lost.
  bool replace(LinkedModule& placed, std::uint16_t esdid, const EsdItem& item,
               const std::set<std::uint16_t>& with_new_entries) {
    const auto first = symbols_.find(item.name);
    if (first == symbols_.end()) return false;
    placed.replaced[esdid] = first->second.first;
    if (with_new_entries.contains(esdid)) return false;
    placed.values[esdid] = first->second.first;
    placed.deleted.insert(esdid);
    warn_of_second_definition(placed, item);
    return true;
  }

  /// A section named like a COMMON area is that area, with its initial values: BLOCK DATA.
  void place_sections(LinkedModule& placed) {
    std::set<std::uint16_t> with_new_entries;
    for (const EsdItem& label : placed.module->labels) {
      if (!symbols_.contains(label.name)) with_new_entries.insert(label.owner);
    }
    const Module& module = *placed.module;
    std::uint32_t end = 0;
    for (const std::uint16_t esdid : storage_order(module)) {
      EsdItem item = module.items.at(esdid);
      if (module.is_load_module) {
        const std::uint32_t start = item.address / 8 * 8;
        if (start > end)
          next_address_ = std::min(align_up(next_address_, 8) + start - end, address_limit);
        end = std::max(end, align_up(item.address + item.length, 8));
      }
      if (item.type == EsdType::common) {
        keep_common(module, item);
      } else if (!replace(placed, esdid, item, with_new_entries)) {
        place_section(placed, esdid, std::move(item));
      }
    }
    define_labels(placed, false);
    for (const auto& [name, entry] : placed.aliases)
      define(placed, {.name = name, .type = EsdType::label}, address_in(placed, entry));
  }

  /// A load module keeps its order and its gaps, and has its COMMON areas among its sections.
  static std::vector<std::uint16_t> storage_order(const Module& module) {
    std::vector<std::uint16_t> order;
    for (const auto& [esdid, item] : module.items) {
      if (module.is_load_module ? item.has_storage() : item.is_control_section())
        order.push_back(esdid);
    }
    if (!module.is_load_module) return order;
    std::ranges::stable_sort(order, {}, [&](std::uint16_t esdid) {
      return std::pair{module.items.at(esdid).address, module.items.at(esdid).length};
    });
    return order;
  }

  void keep_common(const Module& module, const EsdItem& item) {
    auto& common = *commons_.find(item.name);
    if (common.place || common.item.length > item.length || defined_.contains(item.name)) return;
    common.place = allocate(item, module);
    if (!item.name.empty()) symbols_.try_emplace(item.name, *common.place, module.file);
  }

  void place_section(LinkedModule& placed, std::uint16_t esdid, EsdItem item) {
    auto* common = item.name.empty() ? nullptr : commons_.find(item.name);
    if (common != nullptr && !common->place) {
      item.length = std::max(item.length, common->item.length);
      item.alignment = std::max(item.alignment, common->item.alignment);
    }
    const std::uint32_t address = placed.values[esdid] = allocate(item, *placed.module);
    if (common != nullptr && !common->place) common->place = address;
    if (!item.name.empty()) define(placed, item, address);
  }

  void define_labels(const LinkedModule& placed, bool in_common) {
    for (const EsdItem& label : placed.module->labels) {
      if ((placed.module->items.at(label.owner).type == EsdType::common) != in_common) continue;
      if (!placed.deleted.contains(label.owner))
        define(placed, label, placed.locate(label.owner, label.address));
    }
  }

  void place_shared_areas() {
    for (auto& [item, module, place] : commons_.in_order) {
      if (place) continue;
      item.address = 0;
      place = allocate(item, *module);
      if (!item.name.empty()) symbols_.try_emplace(item.name, *place, module->file);
    }
    for (auto& [item, module, place] : pseudoregisters_.in_order) {
      place = align_up(pseudoregister_length_, item.alignment);
      pseudoregister_length_ = *place + item.length;
      if (pseudoregister_length_ > address_limit) {
        throw module_error(*module, item.card, "the pseudoregisters need more than 16 MiB");
      }
      image_.pseudoregisters.push_back({item.name, *place});
    }
    for (LinkedModule& placed : modules_) {
      for (const auto& [esdid, item] : placed.module->items) {
        if (item.type == EsdType::common) placed.values[esdid] = *commons_.find(item.name)->place;
        if (item.type == EsdType::pseudoregister) {
          placed.values[esdid] = *pseudoregisters_.find(item.name)->place;
        }
      }
      define_labels(placed, true);
    }
  }

  void resolve_references() {
    std::set<std::string> reported;
    std::set<std::string> absent;
    std::vector<UnresolvedNames::Reference> missing;
    for (LinkedModule& placed : modules_) {
      for (const auto& [esdid, item] : placed.module->items) {
        if (placed.values.contains(esdid)) continue;
        const auto symbol = symbols_.find(item.name);
        placed.values[esdid] = symbol != symbols_.end() ? symbol->second.first : 0;
        if (symbol != symbols_.end()) continue;
        if (item.type == EsdType::weak_external || (loading_ && placed.module->is_load_module)) {
          absent.insert(item.name);
        } else if (reported.insert(item.name).second) {
          missing.push_back({item.name, placed.module->file, place_in(*placed.module, item.card)});
        }
      }
    }
    image_.absent.assign(absent.begin(), absent.end());
    if (!missing.empty()) throw UnresolvedNames{std::move(missing)};
  }

  void copy_text(const LinkedModule& placed, const std::vector<Text>& texts) {
    for (const Text& text : texts) {
      if (placed.deleted.contains(text.esdid)) continue;
      const std::uint32_t offset = placed.locate(text.esdid, text.address) - image_.origin;
      std::ranges::copy(text.bytes, image_.bytes.begin() + offset);
    }
  }

  std::span<std::uint8_t> constant_of(const LinkedModule& placed, const Relocation& item) {
    return std::span{image_.bytes}.subspan(
        placed.locate(item.position, item.address) - image_.origin, item.length);
  }

  std::int64_t relocation_factor(const LinkedModule& placed, const Relocation& item) {
    const bool linked = placed.module->is_load_module;
    if (item.type == Relocation::Type::cxd) {
      return std::int64_t{pseudoregister_length_} -
             (linked ? number_at(constant_of(placed, item), 0, item.length) : 0);
    }
    const EsdItem& target = placed.module->items.at(item.target);
    // A constant holds an assembled address, but a V-type that names a section may hold nothing.
    const bool empty_v = item.type == Relocation::Type::v &&
                         std::ranges::all_of(constant_of(placed, item), std::logical_not{});
    const bool assembled = linked || (target.has_storage() &&
                                      !placed.module->constants_from_section_start && !empty_v);
    const bool replaced = item.position != item.target && placed.replaced.contains(item.target);
    return std::int64_t{(replaced ? placed.replaced : placed.values).at(item.target)} -
           (assembled ? target.address : 0);
  }

  /// The items of one constant are summed first, as a difference may fit where its terms do not.
  void relocate(const LinkedModule& placed) {
    std::map<std::pair<std::uint8_t*, int>, std::pair<const Relocation*, std::int64_t>> sums;
    for (const Relocation& item : placed.module->relocations) {
      if (placed.deleted.contains(item.position)) continue;
      auto& [last, sum] = sums[{constant_of(placed, item).data(), item.length}];
      last = &item;
      sum += relocation_factor(placed, item) * (item.subtract ? -1 : 1);
    }
    for (const auto& [where, change] : sums) {
      const auto [item, sum] = change;
      const auto constant = constant_of(placed, *item);
      const std::uint64_t value = number_at<std::uint64_t>(constant, 0, constant.size()) + sum;
      if (item->length < 3 && (std::abs(sum) >> 8 * item->length != 0 ||
                               (sum > 0 && constant[0] < 0x80 && value >> 8 * item->length != 0))) {
        throw module_error(
            *placed.module, item->card,
            fmt::format("the {}-byte address constant at {:06X} cannot hold its address; "
                        "a lower --origin may help",
                        item->length, item->address));
      }
      put_number(constant, 0, constant.size(), value);
    }
  }

  /// What an ENTRY statement names, or else the first END. Every load module has an entry point, so
  /// that counts only if the module is first.
  std::pair<const LinkedModule*, const EntryPoint*> named_entry() const {
    std::size_t first_module = 0;
    for (const Deck& deck : decks_) {
      if (deck.entry_statement) return {&modules_[first_module], &*deck.entry_statement};
      first_module += deck.modules.size();
    }
    for (const LinkedModule& placed : modules_) {
      if (placed.module->is_load_module && &placed != modules_.data()) continue;
      if (!placed.from_library && placed.module->entry) return {&placed, &*placed.module->entry};
    }
    return {};
  }

  std::uint32_t entry_address() const {
    if (!options_.entry.empty()) {
      for (const std::string& name : {options_.entry, upper_case(options_.entry)}) {
        if (symbols_.contains(name)) return symbols_.at(name).first;
      }
      throw Error(fmt::format("the entry point {} is not a section or an entry name of any deck",
                              options_.entry));
    }
    if (const auto [placed, entry] = named_entry(); entry != nullptr) {
      if (entry->name.empty()) {
        const bool external = !placed->module->items.at(entry->esdid).has_storage();
        return external ? placed->values.at(entry->esdid) + entry->address
                        : placed->locate(entry->esdid, entry->address);
      }
      if (symbols_.contains(entry->name)) return symbols_.at(entry->name).first;
      throw module_error(*placed->module, entry->card,
                         fmt::format("the entry point {} is unresolved", entry->name));
    }
    for (const Section& section : image_.sections) {
      if (!section.common && section.length != 0) return section.address;
    }
    if (modules_.empty()) throw Error("there is no deck to link");
    throw module_error(*modules_[0].module, 1, "no deck has a control section to run");
  }

  const LinkOptions& options_;
  const Library& library_;
  std::vector<Deck> decks_;
  std::deque<Deck> supplied_;
  std::vector<LinkedModule> modules_;
  std::unordered_map<const Module*, std::size_t> autocalled_;  ///< indices in modules_
  std::unordered_set<std::string> defined_;
  std::unordered_map<std::string, std::pair<std::uint32_t, std::string>>
      symbols_;  ///< address, file
  SharedAreas commons_;
  SharedAreas pseudoregisters_;
  std::uint32_t pseudoregister_length_ = 0;
  std::uint32_t next_address_ = 0;
  bool loading_ = false;  ///< LOAD accepts names that the linkage editor left unresolved
  Image image_;
};

std::vector<Deck> read_decks(std::span<const File> files, std::string& entry) {
  std::vector<Deck> decks;
  for (const File& file : files) decks.push_back(read_program(file, entry));
  return decks;
}

std::string unresolved_message(std::span<const UnresolvedNames::Reference> references) {
  constexpr std::size_t max_shown = 1000;
  std::vector<std::string> shown;
  for (const auto& reference : references.first(std::min(references.size(), max_shown)))
    shown.push_back(fmt::format("{} ({})", reference.name, reference.place));
  if (references.size() > max_shown)
    shown.push_back(fmt::format("and {} more", references.size() - max_shown));
  return fmt::format("unresolved external name{}: {}", shown.size() == 1 ? "" : "s",
                     fmt::join(shown, ", "));
}

}  // namespace

UnresolvedNames::UnresolvedNames(std::vector<Reference> all)
    : Error(unresolved_message(all)), references(std::move(all)) {}

Image link(std::span<const File> decks, const LinkOptions& options, const Library& library) {
  LinkOptions own = options;
  std::vector<Deck> read = read_decks(decks, own.entry);
  return Linker{own, library}.link(std::move(read));
}

Image link_member(const std::string& name, const LinkOptions& options, const Library& library) {
  LinkOptions own = options;
  own.entry.clear();
  return Linker{own, library}.load(name);
}

Image link(std::span<const File> decks, const LinkOptions& options) {
  LinkOptions own = options;
  std::vector<Deck> read = read_decks(decks, own.entry);
  Library library;
  std::vector<std::string> warnings;
  for (const auto& path : options.libraries) library.add(path, warnings);
  Image image = Linker{own, library}.link(std::move(read));
  image.warnings.insert(image.warnings.begin(), warnings.begin(), warnings.end());
  return image;
}

}  // namespace s370::loader
