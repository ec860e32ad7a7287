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

  /// With no `content`, the file does not exist yet. The first use decides whether it is text.
  DataSet(std::optional<std::string> content, Decode decode);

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

  /// The number of the line that was read last.
  std::size_t line() const;
  std::string_view content() const {
    return std::string_view{*position.content}.substr(0, position.size);
  }

  /// Records are never changed in place, so a copy of this is enough to go back to.
  struct Position {
    std::shared_ptr<std::string> content;
    std::size_t size = 0;  ///< of the part of `content` that counts
    std::size_t offset = 0;
    std::optional<Form> form{};  ///< nothing until the first use
    bool past_end = false;       ///< after the end-of-file mark
    bool changed = false;
    bool raw = false;  ///< raw records lie before `offset`
  };
  Position position;

 private:
  bool settle_form(Form form);
  Transfer append(std::string_view before, std::string_view record, std::string_view after);
  std::size_t length_at(std::size_t offset) const;

  bool exists_;
  Decode decode_;
};

}  // namespace s370::core
