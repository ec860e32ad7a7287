// Errors and warnings as data, and the one way in which they and their places are written.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace s370::tools {

/// Lines and columns count from 1, and 0 means unknown. Without a file, it is no place at all.
struct SourceLocation {
  std::string file{};
  std::size_t line = 0;
  std::size_t column = 0;

  bool operator==(const SourceLocation&) const = default;
};

enum class Severity {
  error,
  warning,
  note,  ///< a warning whose own text says what it is, so it gets no label
};

struct Diagnostic {
  Severity severity = Severity::error;
  SourceLocation location{};
  std::string text{};
  std::string excerpt{};  ///< lines to show below it, such as the source and a mark under a column

  bool operator==(const Diagnostic&) const = default;
};

/// "file:line:column", as far as it is known.
std::string to_string(const SourceLocation& location);

/// "file:line: text", or only the text if there is no place.
std::string located(const SourceLocation& location, std::string_view text);

/// "file:line:column: warning: text" and then the excerpt, without a last line end.
std::string to_string(const Diagnostic& diagnostic);

}  // namespace s370::tools
