// A partitioned data set as IEBCOPY unloads it: two headers, then the disk's blocks with their
// counts, the directory first.
#include <cstdint>
#include <map>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "loader/containers/container.hpp"

namespace s370::loader {
namespace {

class UnloadReader {
 public:
  UnloadReader(const Records& records, std::vector<Member>& members, Budget& budget)
      : records_(records), members_(members), budget_(budget) {}

  void read() {
    if (records_[0].size() < 28) fail("the unload's header is too short");
    record_ = 1;
    if (records_.size() < 2 || records_[1].size() < 32) fail("the list of extents is missing");
    for (record_ = 2; record_ < records_.size(); ++record_) {
      for (Bytes rest = records_[record_]; !rest.empty();) {
        if (rest.size() < count_size) fail("the record ends inside a block's count");
        const std::size_t key = rest[9];
        const std::size_t length = number_at(rest, 10, 2);
        if (count_size + key + length > rest.size())
          fail(fmt::format("a block of {} bytes runs past the end of the record", length));
        read_block(rest.first(count_size), rest.subspan(count_size + key, length));
        rest = rest.subspan(count_size + key + length);
      }
    }
    record_ = records_.size() - 1;
    if (!directory_ended_) fail("the data ends inside the directory");
    if (current_ != nullptr) fail("the data ends inside member " + current_->names[0].text);
  }

 private:
  static constexpr std::size_t count_size = 12;

  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(fmt::format("record {}: {}", record_ + 1, cause));
  }

  void read_block(Bytes count, Bytes data) {
    if (!directory_ended_) return read_directory(data);
    if (!in_member_ && count[9] == 8 && data.size() == 256) return;  // unused directory
    if (!std::exchange(in_member_, true)) {
      const auto ttr = ttr_of(count);
      if (const auto found = ttr ? unread_.find(*ttr) : unread_.end(); found != unread_.end()) {
        current_ = &members_[found->second];
        unread_.erase(found);
      }
    }
    if (!data.empty()) {
      if (current_ != nullptr) current_->records.add(data, budget_);
      return;
    }
    in_member_ = false;
    if (current_ != nullptr) end_member(*std::exchange(current_, nullptr));
  }

  void end_member(Member& member) {
    const Bytes header = records_[0];
    try {
      member.records =
          deblock(std::move(member.records), header[10], number_at(header, 8, 2), budget_);
      member.fault.reset();
    } catch (const Error& fault) {
      member.fault = fault.what();
    }
  }

  /// Entries with one TTR are one member.
  void read_directory(Bytes block) {
    if (block.empty()) {
      directory_ended_ = true;
      return;
    }
    const std::size_t used = block.size() < 2 ? 0 : number_at(block, 0, 2);
    if (used < 2 || used > block.size())
      fail(fmt::format("a directory block of {} bytes says that it uses {}", block.size(), used));
    for (Bytes rest = block.first(used).subspan(2); !rest.empty();) {
      if (rest.size() >= 8 && (number_at(rest, 0, 4) & number_at(rest, 4, 4)) == 0xFFFFFFFF) {
        directory_ended_ = true;
        return;
      }
      const std::size_t size = 12 + (rest.size() < 12 ? 0 : (rest[11] & 31) * 2);
      if (size > rest.size()) fail("a directory block ends inside an entry");
      add_name(rest.first(size));
      rest = rest.subspan(size);
    }
  }

  void add_name(Bytes entry) {
    budget_.spend(Budget::overhead);
    const std::uint32_t ttr = number_at(entry, 8, 3);
    const auto [place, fresh] = unread_.try_emplace(ttr, members_.size());
    if (fresh) {
      members_.emplace_back().fault =
          fmt::format("the unload has no whole member at its TTR, {:06X}", ttr);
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
  std::vector<Member>& members_;
  Budget& budget_;
  std::size_t record_ = 0;
  std::map<std::uint32_t, std::size_t> unread_;  ///< by TTR
  bool directory_ended_ = false;
  bool in_member_ = false;
  Member* current_ = nullptr;
};

bool has_unload_header(Bytes bytes, std::size_t descriptors) {
  const std::size_t at = descriptors * Descriptor::size;
  return bytes.size() > at && bytes[0] == 0 && is_unload_header(bytes.subspan(at));
}

/// In a file, an unload has one descriptor word before its first record, or two if it is blocked.
bool is_unload(Bytes bytes) { return has_unload_header(bytes, 1) || has_unload_header(bytes, 2); }

/// As a data set in another container, it has its records already.
void read_unload(Bytes bytes, Member& library, Budget& budget) {
  if (is_unload_header(bytes)) return UnloadReader{library.records, library.members, budget}.read();
  Records records = read_described(bytes, budget);
  if (!has_unload_header(bytes, 1)) records = read_described(records.bytes(), budget);
  if (records.empty()) throw Error("record 1: the unload's header is missing");
  UnloadReader{records, library.members, budget}.read();
}

}  // namespace

bool is_unload_header(Bytes record) {
  return record.size() >= 4 && number_at(record, 1, 3) == 0xCA6D0F;
}

const ContainerForm unload_form{"library", "an unload", is_unload, read_unload};

}  // namespace s370::loader
