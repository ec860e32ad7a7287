// Sequential data sets, for the devices that stand behind DD names.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/isa/integers.hpp"
#include "s370/core/devices.hpp"

namespace s370::core {

/// Unit n has the DD name FTnnF001.
std::optional<unsigned> fortran_unit(std::string_view dd_name);

/// A sequential data set, held in memory as the bytes of its file. Formatted records are lines. An
/// unformatted one has its length, in four big-endian bytes, before and after it.
class DataSet {
 public:
  /// Turns a file's bytes into lines that end in LF.
  using Decode = std::string (*)(std::span<const u8>);

  /// It starts empty. The first use decides whether it is text.
  DataSet(bool exists, Decode decode) : exists_(exists), decode_(decode) {}

  /// Whether the records that it had before the run are neither loaded nor written over.
  bool needs_loading() const { return !position.loaded; }
  /// Takes the first `size` bytes. It may add to the string, but changes none of it.
  void load(std::shared_ptr<std::string> bytes, std::size_t size);
  /// Frees the records that have been read. No read can go back to them.
  void forget_records_read();

  /// `record` is valid until the next write.
  Transfer read(Form form, std::string_view& record);
  /// As on a tape, any records after this one are lost.
  Transfer write(Form form, std::string_view record);
  void move(Motion motion);
  /// For raw records, which cannot be backspaced over. Fewer bytes are read only at the end.
  std::string_view read_bytes(std::size_t count);
  Transfer write_bytes(std::string_view bytes);
  /// With no `form`, the records are raw.
  void go_to_end(std::optional<Form> form);

  bool exists() const { return exists_ || position.changed; }

  /// From the start of the file.
  std::size_t offset() const { return position.bytes_forgotten + position.offset; }
  /// The number of the line that was read last.
  std::size_t line() const;
  std::string_view content() const {
    return std::string_view{*position.content}.substr(0, position.size);
  }

  /// Records are never changed in place, so a copy of this is enough to go back to.
  struct Position {
    std::shared_ptr<std::string> content = std::make_shared<std::string>();
    std::size_t size = 0;  ///< of the part of `content` that counts
    std::size_t offset = 0;
    std::size_t old_size = 0;  ///< of the loaded records, or 0 once any has been written over
    std::size_t bytes_forgotten = 0;
    std::size_t lines_forgotten = 0;
    std::optional<Form> form{};  ///< nothing until the first use
    bool loaded = false;
    bool past_end = false;  ///< after the end-of-file mark
    bool changed = false;
    bool written = false;    ///< by a record, and not only by an end-of-file mark
    bool raw = false;        ///< raw records lie before `offset`
    bool revisited = false;  ///< it has moved back since a record was written
    bool lost = false;       ///< it has moved back to records that are forgotten
  };
  Position position;

 private:
  bool settle_form(Form form);
  void cut_here();
  Transfer append(std::string_view before, std::string_view record, std::string_view after);
  std::size_t length_at(std::size_t offset) const;

  bool exists_;
  Decode decode_;
};

}  // namespace s370::core
