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

/// Joins the segments from `at` on. `open` says that a record is unfinished.
void join_segments(Bytes bytes, std::size_t at, bool& open, Records& records, Budget& budget) {
  while (at != bytes.size()) {
    const std::size_t left = bytes.size() - at;
    const Descriptor word = Descriptor::of(bytes.subspan(at));
    const std::size_t length = left < Descriptor::size ? Descriptor::size : word.length;
    if (length < Descriptor::size || length > left) {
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

bool is_variable_block(Bytes block) {
  // A tape block has at least 18 bytes, so a shorter one is padded.
  const std::size_t length = described_length(block);
  return length >= 2 * Descriptor::size &&
         (length == block.size() || (length < block.size() && block.size() <= 18));
}

Records deblock(Records blocks, std::uint8_t format, std::size_t length, Budget& budget) {
  if ((format & recfm::kind_bits) == recfm::fixed) blocks.split(length, budget);
  if ((format & recfm::kind_bits) != recfm::variable) return blocks;
  Records records;
  records.variable = true;
  bool open = false;
  for (std::size_t i = 0; i != blocks.size(); ++i) {
    const Bytes block = blocks[i];
    if (!is_variable_block(block)) {
      throw Error(fmt::format("block {}: its descriptor word does not give its length of {}", i + 1,
                              block.size()));
    }
    try {
      join_segments(block.first(described_length(block)), Descriptor::size, open, records, budget);
    } catch (const Error& fault) {
      throw Error(fmt::format("block {}, {}", i + 1, fault.what()));
    }
  }
  if (open) throw Error(fmt::format("block {}: the last record is unfinished", blocks.size()));
  return records;
}

Records read_described(Bytes bytes, Budget& budget) {
  Records records;
  bool open = false;
  join_segments(bytes, 0, open, records, budget);
  if (open) throw Error(fmt::format("byte {}: the last record is unfinished", bytes.size()));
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
