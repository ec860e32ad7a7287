// Standard input as a card reader, and standard output as a line printer.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "s370/core/devices.hpp"
#include "tools/devices/frontend.hpp"

namespace s370::tools {

/// If it remembers its lines, an earlier `position` makes it give the same ones again.
class StandardInput {
 public:
  /// Where the input once ended, it ends again only in a replay: a terminal can go on.
  core::Transfer read(Frontend& frontend, bool replay, std::vector<std::uint8_t>& record);
  /// Such as "standard input: line 3".
  std::string last_record() const;

  struct Position {
    std::size_t lines = 0;
    std::size_t ends = 0;
  };
  Position position;
  bool remembers = false;

 private:
  std::vector<std::string> lines_;
  std::vector<std::size_t> ends_;  ///< the number of lines before each end of the input
};

/// Turns carriage control into spacing.
class Printer {
 public:
  /// With its line end. Even if the line is `controlled`, a first byte that is no control is text.
  std::string text_of(std::string line, bool controlled) const;
  /// For a record from PUT or WRITE. Any control character but ASA's counts as a blank.
  std::string text_of(std::span<const std::uint8_t> record, std::uint8_t recfm) const;
  /// Takes each line in turn. Returns a warning once it seems that their first bytes are data.
  std::optional<std::string> check_first_byte(std::string_view line);

  bool obeys_control = true;
  bool has_printed = false;

 private:
  // What lines have started with.
  bool seen_blank_ = false;
  bool seen_text_ = false;
  std::string first_control_;  ///< other than a blank
};

}  // namespace s370::tools
