// VMARC archives of CMS files.
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "loader/containers/container.hpp"

namespace s370::loader {
namespace {

bool is_vmarc(Bytes bytes) { return has_text(bytes, 0, ":CFF    "); }

/// LZW's strings. Symbol 0 ends a record, and the others are the bytes plus one.
class StringTable {
 public:
  bool has(std::size_t code) const { return code < symbols + strings_.size(); }

  /// The symbols of a code, last first. Its first symbol completes the newest string.
  void spell(std::uint16_t code, std::vector<std::uint16_t>& reversed) {
    reversed.clear();
    const bool is_newest = incomplete_ && code == symbols + newest_;
    for (; code >= symbols; code = strings_[code - symbols].prefix)
      reversed.push_back(strings_[code - symbols].last);
    reversed.push_back(code);
    if (incomplete_) strings_[newest_].last = code;
    if (is_newest) reversed.front() = code;
  }

  /// Starts a string that extends `code`. In a full table it replaces the next string, in rotation,
  /// that no other extends. Returns how many strings that search passed over.
  std::size_t extend(std::uint16_t code) {
    count(code, 1);
    incomplete_ = true;
    if (strings_.size() < capacity) {
      newest_ = strings_.size();
      strings_.push_back({code});
      return 0;
    }
    for (std::size_t passed = 0; passed != capacity; ++passed) {
      const std::size_t index = (newest_ + 1 + passed) % capacity;
      if (strings_[index].extensions != 0) continue;
      count(strings_[index].prefix, -1);
      strings_[index] = {code};
      newest_ = index;
      return passed;
    }
    count(code, -1);
    incomplete_ = false;
    return capacity;
  }

 private:
  static constexpr std::size_t symbols = 257;
  static constexpr std::size_t capacity = 4096 - symbols;
  struct String {
    std::uint16_t prefix = 0;
    std::uint16_t last = 0;
    int extensions = 0;
  };

  void count(std::uint16_t code, int change) {
    if (code >= symbols) strings_[code - symbols].extensions += change;
  }

  std::vector<String> strings_;
  std::size_t newest_ = 0;
  bool incomplete_ = false;
};

class VmarcReader {
 public:
  VmarcReader(Bytes bytes, Budget& budget) : bytes_(bytes), budget_(budget) {}

  /// Each file starts on a card, so the next one can be found after damage.
  void read(Member& archive) {
    for (const std::size_t padding = unpadded_size(bytes_); at_ < padding; to_next_card()) {
      const std::size_t start = at_;
      name_.clear();
      try {
        budget_.spend(2 * Budget::overhead);
        if (!is_vmarc(bytes_.subspan(at_))) fail("a member's header should start here, with :CFF");
        read_cms_file(archive.members);
      } catch (const Error& fault) {
        archive.note(fault.what());
        // Zeros read as the end of a file, so a run of them may have cut the last one short.
        const bool zeroed =
            !archive.members.empty() && start != 0 && bytes_[start - 1] == 0 && bytes_[start] == 0;
        if (!name_.empty() || zeroed) archive.members.back().note(fault.what());
        at_ = start + 1;
        to_next_header();
      }
    }
    if (!archive.members.empty() && at_ + max_padding < bytes_.size() && bytes_[at_] == 0)
      archive.members.back().doubt =
          fmt::format("{} bytes of zeros follow it, so it may be cut off", bytes_.size() - at_);
  }

 private:
  static constexpr std::uint8_t with_s2 = 0x80;
  static constexpr std::uint8_t stored = 0x40;
  static constexpr std::uint8_t long_header = 0x01;
  static constexpr std::size_t max_padding = 1024;

  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(fmt::format("byte {}{}{}: {}", at_, name_.empty() ? "" : ", in ", name_, cause));
  }
  Bytes take(std::size_t count) {
    if (count > bytes_.size() - at_) fail("the file is cut off");
    at_ += count;
    return bytes_.subspan(at_ - count, count);
  }
  void to_next_card() { at_ = (at_ + card_size - 1) / card_size * card_size; }
  void to_next_header() {
    for (to_next_card(); at_ < bytes_.size() && !is_vmarc(bytes_.subspan(at_));) at_ += card_size;
  }

  void read_cms_file(std::vector<Member>& members) {
    const Bytes header = take(38);
    name_ = fmt::format("{}.{}", name_at(header, 10, 8), name_at(header, 18, 8));
    Member& file = members.emplace_back(Member{{{name_}, {name_at(header, 10, 8), true}}});
    const bool fixed = has_text(header, 36, "F");
    if (!fixed && !has_text(header, 36, "V")) fail("the record format is neither F nor V");
    const std::uint8_t flags = header[37];
    const std::size_t length =
        (flags & long_header) != 0 ? number_at(take(12), 0, 4) : number_at(header, 28, 2);
    file.records.variable = !fixed;
    if ((flags & stored) != 0) {
      while (const std::size_t size = number_at(take(2), 0, 2)) {
        file.records.append(take(size), budget_);
        if (!fixed) file.records.end(budget_);
      }
    } else if ((flags & with_s2) != 0) {
      file.fault = "it is packed by the S2 method, and only LZW and ASIS are supported";
      return to_next_header();
    } else {
      expand_lzw(file.records, fixed);
    }
    if (fixed) {
      file.records.end(budget_);
      file.records.split(length, budget_);
    }
  }

  /// A file of fixed-length records is packed as one long record. Any other ends with an empty one.
  void expand_lzw(Records& records, bool fixed) {
    StringTable table;
    std::vector<std::uint16_t> reversed;
    std::vector<std::uint8_t> piece;
    bool after_end = false;
    for (bool odd = false;; odd = !odd) {
      take(odd ? 1 : 2);
      const std::uint32_t pair = number_at(bytes_, at_ - 2, 2);
      const auto code = static_cast<std::uint16_t>(odd ? pair & 0xFFF : pair >> 4);
      if (!table.has(code)) fail(fmt::format("the LZW code {} is not yet defined", code));
      table.spell(code, reversed);
      for (std::size_t i = reversed.size(); i-- > 0;) {
        if (reversed[i] != 0) {
          piece.push_back(static_cast<std::uint8_t>(reversed[i] - 1));
        } else {
          records.append(piece, budget_);
          piece.clear();
          if (after_end || fixed) return skip_second_end(odd);
          records.end(budget_);
        }
        after_end = reversed[i] == 0;
      }
      records.append(piece, budget_);
      piece.clear();
      budget_.spend(table.extend(code) / 8);  // a long search counts as work too
    }
  }

  /// After a fixed-length file, the second end code may reach into another card.
  void skip_second_end(bool odd) {
    const std::size_t end = at_ + (odd ? 2 : 1);
    to_next_card();
    if (at_ < end && at_ < bytes_.size() && !is_vmarc(bytes_.subspan(at_))) at_ = end;
  }

  Bytes bytes_;
  Budget& budget_;
  std::size_t at_ = 0;
  std::string name_;
};

void read_vmarc(Bytes bytes, Member& archive, Budget& budget) {
  VmarcReader{bytes, budget}.read(archive);
}

}  // namespace

const ContainerForm vmarc_form{"VMARC", "a VMARC archive", is_vmarc, read_vmarc};

}  // namespace s370::loader
