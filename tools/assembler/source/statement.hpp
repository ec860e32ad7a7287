// Source lines, and the statements made of them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/assembler/source/limits.hpp"
#include "tools/support/diagnostic.hpp"

namespace s370::tools::assembler {

struct Line {
  const std::string* file = nullptr;
  std::uint32_t number = 0;
  std::string text;  ///< with tabs expanded

  SourceLocation location(std::size_t column = 0) const { return {*file, number, column}; }
};

struct Statement {
  std::string label;
  std::string operation;  ///< in upper case; empty for a comment
  std::string operands;

  /// Its lines; for a statement that a macro generated, those of the call in open code.
  std::span<const Line> lines{};
  /// Columns count from 0 here.
  std::uint32_t label_column = 0;
  std::uint32_t operation_column = 0;
  /// For each line: the offset in `operands` at which its part starts, and the column.
  struct OperandPart {
    std::uint32_t offset;
    std::uint32_t column;
  };
  std::vector<OperandPart> operand_parts{};

  bool generated = false;    ///< by a macro or by substitution, so the lines do not show it
  bool listed_only = false;  ///< the preprocessor has dealt with it

  /// The label, unless it is a sequence symbol.
  std::string_view name() const { return label.starts_with('.') ? "" : std::string_view{label}; }
  /// The operands. A lone comma, which lets remarks follow, stands for none.
  std::string_view operand_text() const {
    return std::string_view{operands}.substr(operands == "," ? 1 : 0);
  }
  /// The three fields in their usual columns.
  std::string text() const {
    std::string all = label;
    all.resize(std::max<std::size_t>(all.size() + 1, 9), ' ');
    all += operation;
    if (!operands.empty())
      all.append(std::max<std::size_t>(all.size() + 1, 15) - all.size(), ' ').append(operands);
    return all;
  }
  /// The work of reading it once.
  std::size_t cost() const {
    return statement_cost + label.size() + operation.size() + operands.size();
  }
};

using Statements = std::vector<const Statement*>;

}  // namespace s370::tools::assembler
