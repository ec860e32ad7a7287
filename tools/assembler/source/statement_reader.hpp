// The card format: fields, comments and continuation.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "tools/assembler/source/diagnostics.hpp"
#include "tools/assembler/source/statement.hpp"

namespace s370::tools::assembler {

/// What ICTL sets. Columns count from 1 here.
struct Columns {
  std::size_t begin = 1;
  std::size_t end = 71;
  std::optional<std::size_t> resume = 16;  ///< the continue column, if statements may be continued
  bool exact = false;                      ///< whether text past the continuation mark is ignored
};

/// From the operands of ICTL. Throws Problem.
Columns parse_columns(std::string_view operands);

bool is_comment(std::string_view text, std::size_t end_column = Columns{}.end);

/// The statement that starts on the first of the lines.
Statement read_statement(std::span<const Line> lines, const Columns& columns,
                         Diagnostics& diagnostics);

/// The message for operands that pass their limit.
std::string overlong_operands();

}  // namespace s370::tools::assembler
