// The records of a data set, and the limit on what a container may expand to.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "loader/records/format.hpp"
#include "s370/loader/link.hpp"

namespace s370::loader {

inline constexpr std::size_t max_file = std::size_t{128} << 20;
/// Throws Error.
void check_file_size(const std::string& name, std::uintmax_t size);

/// An EBCDIC name, printable and without trailing blanks.
std::string name_at(Bytes bytes, std::size_t at, std::size_t size);
/// Whether the EBCDIC form of `text` stands there.
bool has_text(Bytes bytes, std::size_t at, std::string_view text);
/// Where the zeros, blanks, line ends or Ctrl-Z start that a transfer has added at the end.
std::size_t unpadded_size(Bytes bytes);

/// Stops the reading of the whole file. It is no Error, since an Error spoils only one member.
class LimitError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Counts the bytes that one file expands to, through all its levels of containers.
class Budget {
 public:
  /// The charge for a member's name, or for setting up a decompressor.
  static constexpr std::size_t overhead = 1024;
  /// Throws LimitError.
  void spend(std::size_t bytes);

 private:
  std::size_t spent_ = 0;
};

class Records {
 public:
  /// Adds to the record that end() will close.
  void append(Bytes bytes, Budget& budget);
  void end(Budget& budget);
  void add(Bytes record, Budget& budget);
  /// Marks that something is lost here: an empty record takes the place of the unfinished one.
  void add_gap(const std::string& cause, Budget& budget);
  /// Cuts the records that are longer than this.
  void split(std::size_t length, Budget& budget);

  std::size_t size() const { return ends_.size(); }
  bool empty() const { return ends_.empty(); }
  Bytes operator[](std::size_t index) const;
  /// All records, joined.
  Bytes bytes() const { return bytes_; }
  /// Those before the first gap.
  Bytes sound_bytes() const { return bytes().first(damage_ ? first_gap_ : bytes_.size()); }
  /// The place and cause of the first gap.
  const std::optional<std::string>& damage() const { return damage_; }

  /// Of RECFM V. The descriptor words are not kept.
  bool variable = false;

 private:
  std::vector<std::uint8_t> bytes_;
  std::vector<std::uint32_t> ends_;
  std::optional<std::string> damage_;
  std::size_t first_gap_ = 0;
};

/// Whether it starts with a block descriptor word, plain or extended, that gives its length.
bool is_variable_block(Bytes block);

/// Logical records from blocks, by RECFM and LRECL. A bad block leaves a gap.
Records deblock(Records blocks, std::uint8_t format, std::size_t length, Budget& budget);

/// A file of records or segments behind descriptor words, and the reverse. Damage ends it with a
/// gap.
Records read_described(Bytes bytes, Budget& budget);
void write_described(Bytes record, std::vector<std::uint8_t>& bytes);

}  // namespace s370::loader
