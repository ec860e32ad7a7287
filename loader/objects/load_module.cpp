// Load modules, as the linkage editor writes them.
#include <algorithm>
#include <bit>
#include <cstdint>
#include <iterator>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "loader/objects/module.hpp"

namespace s370::loader {
namespace {

/// A record's first byte. The last four are bits of a control or RLD record.
constexpr std::uint8_t idr_record = 0x80;
constexpr std::uint8_t sym_record = 0x40;
constexpr std::uint8_t cesd_record = 0x20;
constexpr std::uint8_t scatter_record = 0x10;
constexpr std::uint8_t ends_module = 0x08;
constexpr std::uint8_t ends_segment = 0x04;
constexpr std::uint8_t has_rld = 0x02;
constexpr std::uint8_t text_follows = 0x01;

/// The length of any record but text, from its own counts. 0 if it is of no known type.
std::size_t record_length(Bytes bytes) {
  const auto count = [&](std::size_t at, std::size_t size) -> std::size_t {
    return bytes.size() < at + size ? 0 : number_at(bytes, at, size);
  };
  if (bytes.empty()) return 0;
  switch (bytes[0] & 0xF0) {
    case idr_record: return std::max<std::size_t>(1 + count(1, 1), 2);
    case sym_record:
    case scatter_record: return 4 + count(2, 2);
    case cesd_record: return 8 + count(6, 2);
    case 0:
      if ((bytes[0] & (has_rld | text_follows)) == 0) return 0;
      return 16 + ((bytes[0] & text_follows) != 0 ? count(4, 2) : 0) +
             ((bytes[0] & has_rld) != 0 ? count(6, 2) : 0);
    default: return 0;
  }
}

/// A module starts with SYM or CESD records or, if it is not editable, with IDR or control records.
bool starts_module(Bytes bytes) {
  if (bytes.size() < 16) return false;
  if (bytes[0] == sym_record) return (bytes[1] & 0x7F) == 0 && bytes[2] == 0 && bytes[3] >= 16;
  if (bytes[0] == idr_record) return bytes[1] == 0xFA && (bytes[2] & 0x7F) == 1;
  if ((bytes[0] & ~ends_module) == cesd_record) {
    const std::size_t count = number_at(bytes, 6, 2);
    return number_at(bytes, 2, 4) == 1 && count != 0 && count % 16 == 0;
  }
  constexpr std::uint8_t read_command = 0x06;
  return (bytes[0] & ~(ends_module | ends_segment)) == text_follows &&
         number_at(bytes, 1, 2) == 0 && bytes[8] == read_command && number_at(bytes, 14, 2) != 0;
}

bool starts_described_module(Bytes bytes) {
  return described_length(bytes) != 0 && starts_module(bytes.subspan(Descriptor::size));
}

bool starts_with_directory(Bytes bytes) {
  if (bytes.size() < 16) return false;
  const std::size_t length = 16 + (bytes[15] & 31) * 2;
  return described_length(bytes) == length && length < bytes.size() &&
         describes_load_module(bytes.subspan(Descriptor::size, length - Descriptor::size)) &&
         starts_described_module(bytes.subspan(length));
}

class LoadModuleReader {
 public:
  LoadModuleReader(Bytes bytes, PartialDeck& result)
      : rest_(bytes), result_(result), module_(result.deck.modules.back()) {
    const bool has_directory = starts_with_directory(bytes);
    described_ = has_directory || starts_described_module(bytes);
    if (has_directory) directory_ = take(0);
    number_ = 0;
  }

  void read() {
    for (bool ended = false; !ended;) {
      const Bytes record = take(record_length(rest_));
      const std::size_t length = record_length(record);
      if (length == 0) {
        const std::uint8_t first = !record.empty() ? record[0] : described_ ? 0 : rest_[0];
        fail("X'{:02X}' is not a type of load module record", first);
      }
      const int type = record[0] & 0xF0;
      if (type == idr_record || type == sym_record) continue;
      if (type == scatter_record) refuse("a scatter");
      if (length > record.size())
        fail("its counts need {} bytes, and it has {}", length, record.size());
      if (type == cesd_record) {
        read_cesd(record.first(length));
      } else {
        read_control(record);
        ended = (record[0] & ends_module) != 0;
      }
    }
    set_entry();
  }

 private:
  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> cause, Args&&... args) const {
    throw module_error(module_, number_, fmt::format(cause, std::forward<Args>(args)...));
  }
  [[noreturn]] void refuse(const char* kind) const {
    result_.unsupported = true;
    throw Error(
        fmt::format("{}: {} load module is not supported; link it again without OVLY and SCTR",
                    module_.file, kind));
  }

  /// The next record. `length` is used only if the file has no descriptor words.
  Bytes take(std::size_t length) {
    ++number_;
    if (rest_.empty()) fail("the load module is cut off before this record");
    const std::size_t skip = described_ ? Descriptor::size : 0;
    if (described_) length = rest_.size() < skip ? skip : Descriptor::of(rest_).length;
    if (length < skip) fail("its descriptor word gives a length of {}", length);
    if (length > rest_.size()) fail("the load module is cut off inside this record");
    const Bytes record = rest_.first(length).subspan(skip);
    rest_ = rest_.subspan(length);
    return record;
  }

  void read_cesd(Bytes record) {
    if (laid_out_) fail("a CESD record comes after text");
    if (record.size() % 16 != 8) fail("the CESD byte count ends inside an item");
    std::uint32_t esdid = number_at(record, 4, 2);
    for (std::size_t at = 8; at != record.size(); at += 16, ++esdid) {
      if (esdid == 0 || esdid > 0xFFFF || !known_.insert(esdid).second)
        fail("ESDID {} is out of range, or defined twice", esdid);
      read_symbol(static_cast<std::uint16_t>(esdid), record.subspan(at, 16));
    }
  }

  void read_symbol(std::uint16_t esdid, Bytes bytes) {
    constexpr int label_reference = 3;
    constexpr int null_entry = 7;
    constexpr std::uint8_t deleted = 0x10;
    constexpr std::uint8_t never_call = 0x06;
    const int code = bytes[8] & 15;
    if (code == null_entry || (bytes[8] & deleted) != 0) return;
    EsdItem item{.name = number_at(bytes, 0, 4) == 0 ? "" : name_at(bytes, 0, 8),
                 .type = code == label_reference ? EsdType::label : static_cast<EsdType>(code),
                 .address = number_at(bytes, 9, 3),
                 .length = number_at(bytes, 13, 3),
                 .card = number_};
    if (!settle_type(item))
      fail("CESD item '{}' has the unknown type X'{:02X}'", item.name, bytes[8]);
    if (item.type == EsdType::pseudoregister) {
      item.alignment = std::bit_ceil((bytes[12] & 15U) + 1);
    } else if (item.type == EsdType::label) {
      item.owner = static_cast<std::uint16_t>(std::exchange(item.length, 0));
    } else if (!item.has_storage()) {
      if (bytes[15] == never_call) item.type = EsdType::weak_external;
      item.address = item.length = 0;
    }
    module_.items.emplace(esdid, std::move(item));
  }

  /// Orders the sections by address, once all symbols are read, and refuses an overlay.
  void lay_out() {
    laid_out_ = true;
    constexpr std::uint8_t overlay = 0x20;
    constexpr std::uint8_t scatter = 0x04;
    const std::uint8_t attributes = directory_.empty() ? 0 : directory_[20];
    if (known_.empty()) add_only_section();
    for (const auto& [esdid, item] : module_.items) {
      if (item.type == EsdType::label) module_.labels.push_back(item);
      if (item.has_storage() && item.length != 0) sections_.emplace(item.address, esdid);
    }
    if ((attributes & overlay) != 0) refuse("an overlay");
    if ((attributes & scatter) != 0) refuse("a scatter");
    std::uint32_t end = 0;
    for (const auto& [address, esdid] : sections_) {
      if (address < end) refuse("sections share addresses, and an overlay");
      end = address + module_.items.at(esdid).length;
    }
    for (const EsdItem& label : module_.labels) {
      const auto owner = module_.items.find(label.owner);
      if (owner == module_.items.end() || !owner->second.has_storage()) {
        throw module_error(
            module_, label.card,
            fmt::format("LR {} names ESDID {}, which is not a section", label.name, label.owner));
      }
    }
  }

  /// A module that is not editable has no CESD.
  void add_only_section() {
    EsdItem item{.type = EsdType::private_code, .card = 1};
    if (!directory_.empty()) {
      item = {.name = name_at(directory_, 0, 8), .length = storage_needed(directory_), .card = 1};
    }
    module_.items.emplace(1, item);
    if (item.length == 0) sections_.emplace(0, 1);
  }

  /// The control section that holds these bytes, or 0.
  std::uint16_t section_at(std::uint32_t address, std::size_t count) const {
    const auto after = sections_.upper_bound(address);
    if (after == sections_.begin()) return 0;
    const std::uint16_t esdid = std::prev(after)->second;
    return module_.items.at(esdid).holds(address, count) ? esdid : 0;
  }

  void count_piece() const {
    if (module_.text.size() + module_.relocations.size() >= max_rld_items)
      fail("more than the limit of {} RLD items and pieces of text", max_rld_items);
  }

  void read_control(Bytes record) {
    if (!laid_out_) lay_out();
    const auto add = [this](Relocation item, std::uint8_t flag) { add_relocation(item, flag); };
    if ((record[0] & has_rld) != 0 &&
        !read_rld_items(record.subspan(16, number_at(record, 6, 2)), add))
      fail("the RLD byte count ends inside an item");
    if ((record[0] & text_follows) == 0) return;
    const std::size_t length = number_at(record, 14, 2);
    const Bytes text = take(length);
    if (text.size() < length)
      fail("the text has {} bytes, and its control record says {}", text.size(), length);
    read_text(number_at(record, 9, 3), text.first(length));
  }

  /// One record may hold several sections, and the gaps between them.
  void read_text(std::uint32_t address, Bytes text) {
    if (text.empty()) return;
    const auto end = static_cast<std::uint32_t>(address + text.size());
    if (known_.empty()) module_.items[1].length = std::max(module_.items[1].length, end);
    auto next = sections_.upper_bound(address);
    if (next != sections_.begin()) --next;
    bool inside = false;
    for (; next != sections_.end() && next->first < end; ++next) {
      const EsdItem& section = module_.items.at(next->second);
      const std::uint32_t first = std::max(address, section.address);
      const std::uint32_t last = std::min(end, section.address + section.length);
      if (first >= last) continue;
      inside = true;
      if (!section.is_control_section()) continue;
      count_piece();
      const Bytes piece = text.subspan(first - address, last - first);
      module_.text.push_back({next->second, first, {piece.begin(), piece.end()}, number_});
    }
    // The linkage editor pads the last section to a doubleword.
    if (!inside && text.size() >= 8) fail("the text at {:06X} is outside every section", address);
  }

  void add_relocation(Relocation item, std::uint8_t flag) {
    item.card = number_;
    item.position = section_at(item.address, item.length);
    if (item.position == 0)
      fail("the address constant at {:06X} is outside every section", item.address);
    const bool unresolved = (flag & 0x80) != 0;
    const bool is_address = item.type == Relocation::Type::a || item.type == Relocation::Type::v;
    const auto symbol = known_.empty() ? module_.items.end() : module_.items.find(item.target);
    if (symbol != module_.items.end()) {
      const EsdType type = symbol->second.type;
      if (unresolved && type != EsdType::external && type != EsdType::weak_external) return;
    } else if (known_.empty() || item.type != Relocation::Type::cxd) {
      if (item.target != 0 && !known_.empty() && !known_.contains(item.target))
        fail("RLD names ESDID {}, which is not in the CESD", item.target);
      if (unresolved || !is_address) return;
      item.target = item.position;  // with no symbol, it moves as the module does
    }
    count_piece();
    module_.relocations.push_back(item);
  }

  void set_entry() {
    const std::uint32_t address = directory_.empty() ? 0 : entry_point_of(directory_);
    if (const std::uint16_t esdid = section_at(address, 1); esdid != 0) {
      module_.entry = EntryPoint{"", esdid, address, 1};
    } else if (address != 0) {
      throw Error(fmt::format("{}: the entry point {:06X} is outside every section", module_.file,
                              address));
    }
  }

  Bytes rest_;
  PartialDeck& result_;
  Module& module_;
  bool described_ = false;
  Bytes directory_;
  int number_ = 0;
  std::set<std::uint32_t> known_;  ///< ESDIDs, with those of null and deleted items
  bool laid_out_ = false;
  std::multimap<std::uint32_t, std::uint16_t> sections_;  ///< by address
};

}  // namespace

bool is_load_module(Bytes bytes) {
  return starts_module(bytes) || starts_described_module(bytes) || starts_with_directory(bytes);
}

bool describes_load_module(Bytes directory) { return directory.size() >= 30; }
std::uint32_t entry_point_of(Bytes directory) { return number_at(directory, 27, 3); }
std::uint32_t storage_needed(Bytes directory) { return number_at(directory, 22, 3); }

void read_load_module(const File& file, PartialDeck& result) {
  Module& module = result.deck.modules.emplace_back(Module{file.name});
  module.is_load_module = result.last_is_faulty = true;
  LoadModuleReader{file.bytes, result}.read();
  result.last_is_faulty = false;
}

}  // namespace s370::loader
