// What the assembler or the FORTRAN compiler makes of a source file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace s370::tools {

/// Stands for blank COMMON in a mark; private code has the empty name.
inline constexpr std::string_view blank_common = "//";

/// A name at an offset in a control section.
struct LabelMark {
  std::string section;
  std::uint32_t offset = 0;
  std::string text;
};

struct SourceLine {
  std::string file;
  std::size_t number = 0;
  std::string text;
};

/// The instructions that start within `length` bytes came from one line.
struct LineMark {
  std::string section;
  std::uint32_t offset = 0;
  std::uint32_t length = 1;
  SourceLine line;
};

/// What the assembler makes of source, or FORTRAN's compiler.
struct Compilation {
  std::vector<std::uint8_t> deck;  ///< empty if there are errors
  std::uint32_t origin = 0;        ///< of the first control section, as assembled
  std::string listing;
  /// Each is "file:line:column: cause", then the line, then a mark under the column.
  std::vector<std::string> errors;
  std::vector<std::string> warnings;
  std::vector<LabelMark> labels;
  std::vector<LineMark> lines;
  std::vector<std::filesystem::path> files_read;
};

}  // namespace s370::tools
