#include "tools/support/diagnostic.hpp"

#include <fmt/format.h>

namespace s370::tools {

std::string to_string(const SourceLocation& location) {
  std::string text = location.file;
  if (location.line != 0) text += fmt::format(":{}", location.line);
  if (location.column != 0) text += fmt::format(":{}", location.column);
  return text;
}

std::string located(const SourceLocation& location, std::string_view text) {
  const std::string place = to_string(location);
  return fmt::format("{}{}{}", place, place.empty() ? "" : ": ", text);
}

std::string to_string(const Diagnostic& diagnostic) {
  const auto& [severity, location, text, excerpt] = diagnostic;
  return located(location, (severity == Severity::warning ? "warning: " : "") + text +
                               (excerpt.empty() ? "" : "\n") + excerpt);
}

}  // namespace s370::tools
