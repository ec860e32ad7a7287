// What the assembler or the FORTRAN compiler makes of a source file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "tools/support/diagnostic.hpp"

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

  SourceLocation location() const { return {file, number}; }
};

/// "file:line: text"
std::string cited(const SourceLine& line);

/// The instructions that start within `length` bytes came from one line.
struct LineMark {
  std::string section;
  std::uint32_t offset = 0;
  std::uint32_t length = 1;
  SourceLine line;
};

/// The marks of a linked program, by address.
using LineTable = std::map<std::uint32_t, LineMark>;

/// The line that the instruction at `address` came from, or null.
const SourceLine* line_at(const LineTable& lines, std::uint32_t address);

/// The most errors, and the most warnings, that are kept for a source file.
inline constexpr std::size_t max_messages = 1000;

/// An object deck, with what ties it to its source.
struct Compilation {
  std::vector<std::uint8_t> deck;  ///< empty if there are errors
  std::uint32_t origin = 0;        ///< of the first control section, as assembled
  std::string listing;
  std::vector<Diagnostic> errors;
  std::vector<Diagnostic> warnings;
  std::vector<LabelMark> labels;
  std::vector<LineMark> lines;
  std::map<std::string, SourceLocation> external_uses;  ///< the first use of each external name
  std::vector<std::filesystem::path> files_read;        ///< COPY members and macros
};

/// Throws a Failure that gives the number of errors, if there are any.
void require_no_errors(const Compilation& compilation, const std::string& file);

}  // namespace s370::tools
