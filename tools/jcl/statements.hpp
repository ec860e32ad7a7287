// The syntax of job control language: from cards to statements, each with its in-stream data.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/support/diagnostic.hpp"

namespace s370::tools::jcl {

/// Takes the warnings and errors about the lines of a job. Their text is Latin-1.
struct JobLog {
  std::string file;
  std::vector<Diagnostic> warnings{};

  void warn(std::size_t line, std::string_view text);
  /// Throws Failure.
  [[noreturn]] void fail(std::size_t line, std::string_view text) const;
};

struct InputCard {
  std::size_t line;
  std::string_view text;  ///< UTF-8
};
using Cards = std::vector<InputCard>;

/// Its fields are Latin-1, and in upper case but for the operands. Cards that follow no DD
/// statement become the data of a statement with no operation. A null statement has the operation
/// "//".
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

/// The statements point into `text`.
std::vector<Statement> read_statements(std::string_view text, const JobLog& log);

/// The items of a list, which may be in parentheses.
std::vector<std::string_view> items(std::string_view list);

/// Without apostrophes around its parts. Doubled apostrophes and ampersands count once.
std::string unquoted(std::string_view value);

/// The name, operation and operands of a card in the assembler's layout, in upper case.
struct CardFields {
  std::string name;
  std::string operation;
  std::string operands;
};
CardFields fields_of(std::string_view card);

}  // namespace s370::tools::jcl
