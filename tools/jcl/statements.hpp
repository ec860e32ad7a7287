// The syntax of job control language: from cards to statements, each with its in-stream data.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace s370::tools::jcl {

struct Card {
  std::size_t line;
  std::string_view text;  ///< UTF-8
};
using Cards = std::vector<Card>;

/// Its fields are Latin-1, and in upper case but for the operands. Cards that follow no DD
/// statement are the data of one that has no operation. A null statement has the operation "//".
struct Statement {
  std::size_t line = 0;
  std::string name{};
  std::string operation{};
  std::string operands{};
  std::optional<Cards> data{};

  /// The first operand, in upper case.
  std::string first() const;
  std::optional<std::string_view> value(std::string_view keyword) const;
};

/// Whether a line is a JOB, EXEC or DD statement.
bool is_statement(std::string_view line);

/// The statements point into `text`. Throws Failure, which names `file`.
std::vector<Statement> read_statements(std::string_view text, const std::string& file);

/// The items of a list, which may be in parentheses.
std::vector<std::string_view> items(std::string_view list);

/// Without apostrophes around its parts. Doubled apostrophes and ampersands count once.
std::string unquoted(std::string_view value);

/// The name, operation and operands of a card in the assembler's layout, in upper case.
struct Fields {
  std::string name;
  std::string operation;
  std::string operands;
};
Fields fields_of(std::string_view card);

}  // namespace s370::tools::jcl
