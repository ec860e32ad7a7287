// Job control language: from cards to statements, each with its in-stream data, and then to steps.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "tools/support/failure.hpp"
#include "tools/support/source_text.hpp"

namespace s370::tools::jcl {

/// Takes the warnings and errors about the lines of a job. Their text is Latin-1.
struct JobLog {
  static constexpr std::size_t max_warnings = 1000;

  std::string file;
  std::vector<Diagnostic> warnings{};

  template <class... Args>
  void warn(std::size_t line, fmt::format_string<Args...> text, Args&&... args) {
    if (warnings.size() >= max_warnings) return;
    warnings.push_back({Severity::warning,
                        {file, line},
                        displayed(fmt::format(text, std::forward<Args>(args)...))});
  }
  template <class... Args>
  [[noreturn]] void fail(std::size_t line, fmt::format_string<Args...> text, Args&&... args) const {
    throw Failure({file, line}, displayed(fmt::format(text, std::forward<Args>(args)...)));
  }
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

/// A DD statement, and those that are concatenated to it.
struct Definition {
  std::string name;
  std::vector<Statement> parts;
};

struct JobStep {
  /// The assembler counts as a compiler. ASSIST both assembles and runs.
  enum class Role { compiler, assist, linkage_editor, loader, program, other };

  Role role = Role::other;
  std::size_t line = 0;
  std::string title{};                ///< the program, or the procedure and its step
  std::optional<std::string> parm{};  ///< as written
  std::vector<Definition> definitions{};

  bool takes_source() const { return role == Role::compiler || role == Role::assist; }
  bool only_builds() const { return role == Role::compiler || role == Role::linkage_editor; }
};

/// The steps of the first job. No procedure is expanded: its steps are guessed from names.
std::vector<JobStep> steps_of(std::vector<Statement> statements, JobLog& log);

/// How many cards go up to the assembler's END statement, if there is one.
std::optional<std::size_t> cards_through_end(const Cards& cards);

}  // namespace s370::tools::jcl
