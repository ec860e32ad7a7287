// Ordinary symbols, as conditional assembly sees them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "tools/assembler/assembly/symbols.hpp"
#include "tools/assembler/macro/expansion.hpp"
#include "tools/assembler/operand/expression.hpp"
#include "tools/assembler/source/statement.hpp"

namespace s370::tools::assembler {

/// Finds a symbol's attributes: from the first pass so far, or else from later in open code.
class LookAhead {
 public:
  LookAhead(const Statements& open_code, Expansion& expansion)
      : open_code_(open_code), expansion_(expansion) {}

  std::optional<Attributes> find(const std::string& name);
  /// Of the first operand of a DC, or of a literal without its equals sign.
  std::optional<Attributes> of_constant(std::string_view operands);

  std::size_t position = 0;  ///< in open code, of the current statement

 private:
  void index_names();
  const Statement* definition_of(const std::string& name);
  std::optional<Attributes> of_statement(const Statement& statement);
  std::optional<Attributes> of_equate(std::string_view operands);

  const Statements& open_code_;
  Expansion& expansion_;
  bool indexed_ = false;
  std::unordered_map<std::string, std::vector<std::size_t>> definitions_;  ///< places in open code
  std::vector<const Statement*> in_progress_;  ///< each needs a name that the next defines
};

}  // namespace s370::tools::assembler
