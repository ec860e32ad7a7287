#include "loader/records/records.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "loader/text/ebcdic.hpp"

namespace s370::loader {
namespace {

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr std::size_t max_expanded = std::size_t{1} << 20;
#else
constexpr std::size_t max_expanded = std::size_t{256} << 20;
#endif

/// What a block's descriptor word gives, if the block has that length. Else zero.
std::size_t block_length(Bytes block) {
  constexpr std::uint32_t extended = 0x8000'0000;  // the other 31 bits are the length
  if (block.size() < 2 * Descriptor::size) return 0;
  if (number_at(block, 0, 4) == (extended | block.size())) return block.size();
  // A tape block has at least 18 bytes, so a shorter one is padded.
  const std::size_t length = described_length(block);
  const bool fits = length == block.size() || (length < block.size() && block.size() <= 18);
  return fits && length >= 2 * Descriptor::size ? length : 0;
}

/// Joins the segments from `at` on. `open` says that a record is unfinished. Padding may follow
/// them from `padding` on.
void join_segments(Bytes bytes, std::size_t at, std::size_t padding, bool& open, Records& records,
                   Budget& budget) {
  while (at != bytes.size()) {
    const std::size_t left = bytes.size() - at;
    const Descriptor word = Descriptor::of(bytes.subspan(at));
    const std::size_t length = left < Descriptor::size ? Descriptor::size : word.length;
    if (length < Descriptor::size || length > left) {
      if (at >= padding) return;
      throw Error(fmt::format("byte {}: a descriptor word gives a length of {}, and {} are left",
                              at, length, left));
    }
    if (((word.flags & Descriptor::not_first) != 0) != open)
      throw Error(fmt::format("byte {}: a segment of a spanned record is out of order", at));
    open = (word.flags & Descriptor::not_last) != 0;
    records.append(bytes.subspan(at + Descriptor::size, length - Descriptor::size), budget);
    if (!open) records.end(budget);
    at += length;
  }
}

}  // namespace

void check_file_size(const std::string& name, std::uintmax_t size) {
  if (size > max_file)
    throw Error(fmt::format("{}: larger than the limit of {} MiB", name, max_file >> 20));
}

std::string name_at(Bytes bytes, std::size_t at, std::size_t size) {
  return line_of_record(bytes.subspan(at, size), '.');
}

bool has_text(Bytes bytes, std::size_t at, std::string_view text) {
  return bytes.size() >= at + text.size() &&
         std::ranges::equal(bytes.subspan(at, text.size()), text,
                            [](std::uint8_t byte, char c) { return byte == ebcdic_of(c); });
}

std::size_t unpadded_size(Bytes bytes) {
  const std::string_view text{reinterpret_cast<const char*>(bytes.data()), bytes.size()};
  return text.find_last_not_of(std::string_view{"\0\x40 \r\n\x1A", 6}) + 1;
}

void Budget::spend(std::size_t bytes) {
  spent_ += bytes;
  if (spent_ > max_expanded)
    throw LimitError(fmt::format("expands to more than the limit of {} MiB", max_expanded >> 20));
}

void Records::append(Bytes bytes, Budget& budget) {
  budget.spend(bytes.size());
  bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
}

void Records::end(Budget& budget) {
  budget.spend(sizeof ends_[0]);
  ends_.push_back(static_cast<std::uint32_t>(bytes_.size()));
}

void Records::add(Bytes record, Budget& budget) {
  append(record, budget);
  end(budget);
}

void Records::add_gap(const std::string& cause, Budget& budget) {
  budget.spend(Budget::overhead);
  bytes_.resize(ends_.empty() ? 0 : ends_.back());
  end(budget);
  if (damage_) return;
  damage_ = cause;
  first_gap_ = bytes_.size();
}

void Records::split(std::size_t length, Budget& budget) {
  if (length == 0) return;
  budget.spend(bytes_.size() / length * sizeof ends_[0]);
  std::size_t at = 0;
  for (const std::size_t last : std::exchange(ends_, {})) {
    while (at != last) {
      at = std::min(at + length, last);
      ends_.push_back(static_cast<std::uint32_t>(at));
    }
  }
}

Bytes Records::operator[](std::size_t index) const {
  const std::size_t first = index == 0 ? 0 : ends_[index - 1];
  return bytes().subspan(first, ends_[index] - first);
}

bool is_variable_block(Bytes block) { return block_length(block) != 0; }

Records deblock(Records blocks, std::uint8_t format, std::size_t length, Budget& budget) {
  if ((format & recfm::kind_bits) == recfm::fixed) blocks.split(length, budget);
  if ((format & recfm::kind_bits) != recfm::variable) return blocks;
  Records records;
  records.variable = true;
  bool open = false;
  const auto lose = [&](const std::string& cause) {
    records.add_gap(blocks.damage().value_or(cause), budget);
    open = false;
  };
  for (std::size_t i = 0; i != blocks.size(); ++i) {
    const std::size_t size = block_length(blocks[i]);
    if (size == 0) {
      lose(fmt::format("block {}: its descriptor word does not give its length of {}", i + 1,
                       blocks[i].size()));
      continue;
    }
    try {
      join_segments(blocks[i].first(size), Descriptor::size, size, open, records, budget);
    } catch (const Error& fault) {
      lose(fmt::format("block {}, {}", i + 1, fault.what()));
    }
  }
  if (open) lose(fmt::format("block {}: the last record is unfinished", blocks.size()));
  return records;
}

Records read_described(Bytes bytes, Budget& budget) {
  Records records;
  bool open = false;
  try {
    join_segments(bytes, 0, unpadded_size(bytes), open, records, budget);
    if (open) throw Error(fmt::format("byte {}: the last record is unfinished", bytes.size()));
  } catch (const Error& fault) {
    records.add_gap(fault.what(), budget);
  }
  return records;
}

void write_described(Bytes record, std::vector<std::uint8_t>& bytes) {
  std::uint32_t flags = 0;
  do {
    const Bytes part =
        record.first(std::min<std::size_t>(record.size(), 0xFFFF - Descriptor::size));
    record = record.subspan(part.size());
    const auto segment =
        with_descriptor(part, record.empty() ? flags : flags | Descriptor::not_last);
    bytes.insert(bytes.end(), segment.begin(), segment.end());
    flags = Descriptor::not_first;
  } while (!record.empty());
}

}  // namespace s370::loader
