// Source lines, the statements made of them, and messages about those.
#pragma once

#include <deque>
#include <span>

#include "tools/assembler/syntax.hpp"

namespace s370::tools::assembler {

struct Line {
  const std::string* file = nullptr;
  std::uint32_t number = 0;
  std::string text;  ///< with tabs expanded
};

struct Statement {
  std::string label;
  std::string operation;  ///< in upper case; empty for a comment
  std::string operands;

  /// Its lines; for a statement that a macro generated, those of the call in open code.
  std::span<const Line> lines{};
  /// Columns count from 0 here. Each piece is an offset in the operands, and its column on the next
  /// line.
  std::uint32_t operation_column = 0;
  struct Piece {
    std::uint32_t offset;
    std::uint32_t column;
  };
  std::vector<Piece> pieces{};

  bool generated = false;    ///< by a macro or by substitution, so the lines do not show it
  bool listed_only = false;  ///< the preprocessor has dealt with it

  /// The three fields in their usual columns.
  std::string text() const;
  /// The work of reading it once.
  std::size_t cost() const {
    return statement_cost + label.size() + operation.size() + operands.size();
  }
};

/// Thrown when a limit is passed, to end the assembly at once.
struct Abandoned {};

class Diagnostics {
 public:
  struct Message {
    const Line* line;
    bool error;
    std::string text;
    std::string cause;
  };

  void report(const Statement& statement, const Problem& problem, bool error = true);
  void report(const Line& line, std::size_t column, const std::string& cause, bool error = true,
              const std::string& more = {});
  [[noreturn]] void abandon(const Statement& statement, const std::string& cause);
  [[noreturn]] void abandon(const Line& line, const std::string& cause);

  /// Suggestions are slow to find, and only the first few are read.
  bool wants_hints() const { return errors_ + repeats_ < 100; }
  bool any_error() const { return errors_ != 0; }
  /// In the order of the source.
  std::vector<Message> sorted() const;

 private:
  std::vector<Message> messages_;
  std::size_t errors_ = 0;
  std::size_t repeats_ = 0;  ///< errors that were the same as the one before
};

}  // namespace s370::tools::assembler
