// The labels and lines of the source files in a link.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "s370/loader/link.hpp"
#include "tools/support/compilation.hpp"

namespace s370::tools {

class SourceMap {
 public:
  /// Takes a compilation whose deck went into `image` under the name `file`.
  void add(const std::string& file, Compilation compilation, const loader::Image& image);

  const std::vector<loader::Symbol>& labels() const { return labels_; }
  const LineTable& lines() const { return lines_; }
  /// The line that the instruction came from, or null.
  const SourceLine* line_at(std::uint32_t address) const { return tools::line_at(lines_, address); }
  /// Empty if no label has exactly this address.
  std::string_view label_at(std::uint32_t address) const;

 private:
  std::vector<loader::Symbol> labels_;
  LineTable lines_;
  std::unordered_map<std::uint32_t, std::string> label_at_;
};

}  // namespace s370::tools
