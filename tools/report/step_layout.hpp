// An instruction, what it did and its source, fitted to a width.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/session/session.hpp"

namespace s370::tools {

/// Lines are broken between items, and within one only if it is longer than a line.
struct LineItem {
  std::string text;
  const char* colour = nullptr;  ///< as the terminal's escape sequence has it
  std::size_t column = 0;        ///< the first at which it may start
};

/// A statement without the blanks that align its fields. Those in a string stay.
std::string squeezed(std::string text);

/// `start` and then the items, in whole lines.
std::string filled(std::string_view start, std::span<const std::string> items, std::size_t width);

/// "file:line: text" in `columns`. Folders go first, and then the end of the text.
std::string cited_within(const SourceLine& line, std::size_t columns);

/// Lays out instructions in the order in which they are shown. Each call returns whole lines.
class StepLayout {
 public:
  StepLayout(const Session& session, std::size_t width, bool colour = false);

  const Session& session() const { return session_; }
  void set_width(std::size_t width) { width_ = width; }
  /// The next instruction names its file.
  void restart() { last_ = nullptr; }

  /// One of a list: the file, and the text of a line, are given only when they change.
  std::string listed(std::string_view prefix, const core::Instruction& instruction);
  /// Always with its file and text.
  std::string alone(std::string_view prefix, const core::Instruction& instruction);
  /// With a remark in place of the source.
  std::string remarked(std::string_view prefix, const core::Instruction& instruction,
                       std::string remark);
  /// As `listed`. `state` is the condition code and cycles, and `results` follow in a column.
  std::string step(const core::Instruction& instruction, std::vector<LineItem> state,
                   std::vector<LineItem> results);

 private:
  struct Row;
  Row row_of(std::string_view prefix, const core::Instruction& instruction,
             const SourceLine* source, std::size_t wanted, std::size_t needed) const;
  std::string lines_of(const Row& row);

  const Session& session_;
  std::size_t width_;
  bool colour_;
  bool has_source_;
  std::size_t longest_location_ = 0;
  const SourceLine* last_ = nullptr;
  bool last_in_list_ = false;
};

}  // namespace s370::tools
