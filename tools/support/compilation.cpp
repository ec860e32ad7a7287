#include "tools/support/compilation.hpp"

#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {

std::string cited(const SourceLine& line) { return located(line.location(), line.text); }

const SourceLine* line_at(const LineTable& lines, std::uint32_t address) {
  const auto after = lines.upper_bound(address);
  if (after == lines.begin()) return nullptr;
  const auto& [first, mark] = *std::prev(after);
  return address - first < mark.length ? &mark.line : nullptr;
}

void require_no_errors(const Compilation& compilation, const std::string& file) {
  if (!compilation.errors.empty())
    throw Failure({file}, counted(compilation.errors.size(), "error"));
}

}  // namespace s370::tools
