// The labels and lines of the source files in a link.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "s370/loader/link.hpp"
#include "tools/assembler/assembler.hpp"  // TRANSITIONAL: for those who use assembler::
#include "tools/support/compilation.hpp"

namespace s370::tools {

/// Source and decks are told apart by content.
bool is_source(const loader::File& file);

/// Throws Failure, with their number.
void require_no_errors(const Compilation& assembly, const std::string& file);

/// "file:line: text"
std::string cited(const SourceLine& line);

/// The user has not seen the deck of `file`. So in a link's message, "NAME (file: card 2)" gets the
/// first line that has the name, if there is one.
void cite_lines_for_cards(std::string& message, const std::string& file,
                          const Compilation& assembly);

class SourceMap {
 public:
  /// Takes an assembly whose deck went into `image` under the name `file`.
  void add(const std::string& file, Compilation assembly, const loader::Image& image);

  const std::vector<loader::Symbol>& labels() const { return labels_; }
  /// By address.
  const std::map<std::uint32_t, LineMark>& lines() const { return lines_; }
  /// The line that the instruction came from, or null.
  const SourceLine* line_at(std::uint32_t address) const;
  /// Empty if none is just there.
  std::string_view label_at(std::uint32_t address) const;

 private:
  std::vector<loader::Symbol> labels_;
  std::map<std::uint32_t, LineMark> lines_;
  std::unordered_map<std::uint32_t, std::string> label_at_;
};

}  // namespace s370::tools
