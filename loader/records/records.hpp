// The records of a data set, and the limit on what a container may expand to.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "s370/loader/link.hpp"

namespace s370::loader {

using Bytes = std::span<const std::uint8_t>;

inline constexpr std::size_t max_file = std::size_t{128} << 20;
/// Throws Error.
void check_file_size(const std::string& name, std::uintmax_t size);

/// Big-endian. The caller has checked the size.
std::uint32_t number_at(Bytes bytes, std::size_t at, std::size_t size);
/// An EBCDIC name, printable and without trailing blanks.
std::string name_at(Bytes bytes, std::size_t at, std::size_t size);
/// Whether the EBCDIC form of `text` stands there.
bool has_text(Bytes bytes, std::size_t at, std::string_view text);

/// Ends all reading, where other faults spoil one member only.
class LimitError : public Error {
 public:
  using Error::Error;
};

/// One file's allowance, for all the levels of containers in it.
class Budget {
 public:
  /// What a name, or setting up a decompressor, counts as.
  static constexpr std::size_t overhead = 1024;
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
  /// Cuts the records that are longer than this.
  void split(std::size_t length, Budget& budget);

  std::size_t size() const { return ends_.size(); }
  bool empty() const { return ends_.empty(); }
  Bytes operator[](std::size_t index) const;
  /// All records, joined.
  Bytes bytes() const { return bytes_; }

 private:
  std::vector<std::uint8_t> bytes_;
  std::vector<std::uint32_t> ends_;
};

/// The values are the top bits of RECFM.
enum class Format : std::uint8_t { unknown = 0, variable = 0x40, fixed = 0x80, undefined = 0xC0 };

/// Whether it starts with a block descriptor word that gives its length.
bool is_variable_block(Bytes block);

/// Logical records from blocks. Throws Error.
Records deblock(Records blocks, Format format, std::size_t length, Budget& budget);

/// A file of records or segments behind descriptor words, and the reverse. Throws Error.
Records read_described(Bytes bytes, Budget& budget);
void write_described(Bytes record, std::vector<std::uint8_t>& bytes);

}  // namespace s370::loader
