// A partitioned data set as IEBCOPY unloads it: two headers, then the disk's blocks with their
// counts, the directory first.
#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "loader/containers/container.hpp"

namespace s370::loader {
namespace {

constexpr std::size_t count_size = 12;

/// With its count and its key.
std::size_t disk_block_size(Bytes count) { return count_size + count[9] + number_at(count, 10, 2); }

/// It has a key of 8 bytes, and 256 of data.
bool is_directory_block(Bytes count) { return number_at(count, 9, 3) == 0x080100; }

class UnloadReader {
 public:
  UnloadReader(const Records& records, Member& library, Budget& budget)
      : records_(records), library_(library), members_(library.members), budget_(budget) {}

  void read() {
    library_.note(records_.damage());
    if (records_.empty() || records_[0].size() < 28) fail("the unload's header is too short");
    record_ = 1;
    if (records_.size() < 2 || records_[1].size() < 32) fail("the list of extents is missing");
    for (record_ = 2; record_ < records_.size(); ++record_) {
      try {
        read_record(records_[record_]);
      } catch (const Error& fault) {
        // The next member is known by its TTR, so only this one is lost.
        budget_.spend(Budget::overhead);
        library_.note(fault.what());
        if (current_ != nullptr) std::exchange(current_, nullptr)->fault = fault.what();
        in_member_ = false;
      }
    }
    // Up to the number of names without data, these may be the members that are reported already.
    record_ = first_nameless_;
    if (nameless_ > unread_.size())
      library_.note(placed("the directory has no name for the member that starts here"));
    record_ = records_.size() - 1;
    if (!directory_ended_) fail("the data ends inside the directory");
    if (current_ != nullptr) fail("the data ends inside member " + current_->names[0].text);
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const { throw Error(placed(cause)); }
  std::string placed(std::string_view cause) const {
    return fmt::format("record {}: {}", record_ + 1, cause);
  }

  void read_record(Bytes rest) {
    if (const auto& gap = records_.damage(); gap && rest.empty()) throw Error(*gap);
    while (!rest.empty()) {
      if (rest.size() < count_size) fail("the record ends inside a block's count");
      const std::size_t size = disk_block_size(rest);
      const std::size_t length = number_at(rest, 10, 2);
      if (size > rest.size())
        fail(fmt::format("a block of {} bytes runs past the end of the record", length));
      read_block(rest.first(count_size), rest.first(size).last(length));
      rest = rest.subspan(size);
    }
  }

  void read_block(Bytes count, Bytes data) {
    if (library_.fault && !is_directory_block(count)) directory_ended_ = true;
    if (!directory_ended_ || (!in_member_ && is_directory_block(count)))
      return read_directory(data);
    if (!std::exchange(in_member_, true)) start_member(ttr_of(count), data.empty());
    if (!data.empty()) {
      if (current_ != nullptr) current_->records.add(data, budget_);
      return;
    }
    in_member_ = false;
    if (current_ == nullptr) return;
    Member& member = *std::exchange(current_, nullptr);
    const Bytes header = records_[0];
    member.records =
        deblock(std::move(member.records), header[10], number_at(header, 8, 2), budget_);
    member.fault.reset();
  }

  void start_member(std::optional<std::uint32_t> ttr, bool empty) {
    const auto late = ttr ? late_entries_.extract(*ttr) : decltype(late_entries_)::node_type{};
    if (late && !unread_.contains(late.key())) {
      for (const Bytes entry : late.mapped()) add_name(entry);
      library_.note(placed("the directory ends too soon: a second one names the member " +
                           members_.back().names[0].text));
    }
    // The unload of a PDSE also has blocks of attributes, which belong to no member.
    constexpr std::uint8_t pdse = 0x41;
    if (const auto found = ttr ? unread_.find(*ttr) : unread_.end(); found != unread_.end()) {
      current_ = &members_[found->second];
      unread_.erase(found);
    } else if (!empty && (records_[0][0] & pdse) == 0) {
      if (nameless_++ == 0) first_nameless_ = record_;
    }
  }

  /// Blocks after its end are mostly unused, and count only for data that has no other name.
  void read_directory(Bytes block) {
    if (block.empty()) {
      directory_ended_ = true;
      return;
    }
    const std::size_t used = block.size() < 2 ? 0 : number_at(block, 0, 2);
    if (used < 2 || used > block.size()) {
      return note_in_directory(
          fmt::format("a directory block of {} bytes says that it uses {}", block.size(), used));
    }
    for (Bytes rest = block.first(used).subspan(2); !rest.empty();) {
      if (rest.size() >= 8 && (number_at(rest, 0, 4) & number_at(rest, 4, 4)) == 0xFFFFFFFF) {
        directory_ended_ = true;
        return;
      }
      const std::size_t size = 12 + (rest.size() < 12 ? 0 : (rest[11] & 31) * 2);
      if (size > rest.size()) return note_in_directory("a directory block ends inside an entry");
      budget_.spend(Budget::overhead);
      if (directory_ended_) {
        late_entries_[number_at(rest, 8, 3)].push_back(rest.first(size));
      } else {
        add_name(rest.first(size));
      }
      rest = rest.subspan(size);
    }
  }

  void note_in_directory(std::string_view cause) {
    if (!directory_ended_) library_.note(placed(cause));
  }

  /// Entries with one TTR are one member.
  void add_name(Bytes entry) {
    const std::uint32_t ttr = number_at(entry, 8, 3);
    const auto [place, fresh] = unread_.try_emplace(ttr, members_.size());
    if (fresh) {
      members_.emplace_back().fault = records_.damage().value_or(
          fmt::format("the unload has no whole member at its TTR, {:06X}", ttr));
    }
    auto& names = members_[place->second].names;
    names.push_back({name_at(entry, 0, 8), true, {entry.begin(), entry.end()}});
    const auto is_alias = [](const Member::Name& name) { return (name.directory[11] & 0x80) != 0; };
    if (is_alias(names.front()) && !is_alias(names.back())) std::swap(names.front(), names.back());
  }

  /// The track within the data set, and the record, from a count's extent and CCHHR.
  std::optional<std::uint32_t> ttr_of(Bytes count) const {
    const Bytes extents = records_[1].subspan(16);
    const std::size_t own = std::size_t{count[1]} * 16;
    if (own + 16 > extents.size()) return {};
    const auto track = [&](Bytes cchh) {
      return number_at(cchh, 0, 2) * number_at(records_[0], 26, 2) + number_at(cchh, 2, 2);
    };
    std::uint32_t relative = track(count.subspan(4)) - track(extents.subspan(own + 6));
    for (std::size_t at = 0; at != own; at += 16) relative += number_at(extents, at + 14, 2);
    return relative << 8 | count[8];
  }

  const Records& records_;
  Member& library_;
  std::vector<Member>& members_;
  Budget& budget_;
  std::size_t record_ = 0;
  std::map<std::uint32_t, std::size_t> unread_;  ///< by TTR
  std::map<std::uint32_t, std::vector<Bytes>> late_entries_;
  std::size_t nameless_ = 0;
  std::size_t first_nameless_ = 0;  ///< its record
  bool directory_ended_ = false;
  bool in_member_ = false;
  Member* current_ = nullptr;
};

bool has_unload_header(Bytes bytes, std::size_t descriptors) {
  const std::size_t at = descriptors * Descriptor::size;
  return bytes.size() > at && bytes[0] == 0 && is_unload_header(bytes.subspan(at));
}

/// In a file, an unload has one descriptor word before its first record, two if it is blocked, or
/// none after a plain binary transfer.
bool is_unload(Bytes bytes) {
  return is_unload_header(bytes) || has_unload_header(bytes, 1) || has_unload_header(bytes, 2);
}

/// Finds the records again that a transfer has joined, with a block in each. The first header's
/// length varies, and shows in where the directory starts. Empty if that is not found.
Records split_unload(Bytes bytes, Budget& budget) {
  constexpr std::size_t extents_size = 276;
  Records records;
  for (std::size_t header = 28; header <= 64 && records.empty(); header += 4) {
    const std::size_t start = header + extents_size;
    if (bytes.size() < start + count_size || !is_directory_block(bytes.subspan(start))) continue;
    records.add(bytes.first(header), budget);
    records.add(bytes.subspan(header, extents_size), budget);
  }
  if (records.empty()) return records;
  const std::size_t padding = unpadded_size(bytes);
  for (std::size_t at = records.bytes().size(); at < padding; at = records.bytes().size()) {
    const Bytes rest = bytes.subspan(at);
    const std::size_t size = rest.size() < count_size ? count_size : disk_block_size(rest);
    records.add(rest.first(std::min(size, rest.size())), budget);
  }
  return records;
}

/// As a data set in another container it has its records already, unless they were cut anew.
void read_unload(Bytes bytes, Member& library, Budget& budget) {
  Records own;
  const Records* records = is_unload_header(bytes) ? &library.records : &own;
  if (!is_unload_header(bytes)) own = read_described(bytes, budget);
  if (!is_unload_header(bytes) && !has_unload_header(bytes, 1)) {
    library.note(own.damage());
    own = read_described(own.bytes(), budget);
  }
  if (records->empty() || (*records)[0].size() >= card_size) {
    library.note(records->damage());
    Records split = split_unload(records->empty() ? bytes : records->sound_bytes(), budget);
    if (!split.empty()) return UnloadReader{split, library, budget}.read();
    if (records->empty()) throw Error("no directory follows the unload's two headers");
  }
  UnloadReader{*records, library, budget}.read();
}

}  // namespace

bool is_unload_header(Bytes record) {
  return record.size() >= 4 && number_at(record, 1, 3) == 0xCA6D0F;
}

const ContainerForm unload_form{"library", "an unload", is_unload, read_unload};

}  // namespace s370::loader
