// Errors and warnings, each with its place in the source.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "tools/assembler/source/statement.hpp"
#include "tools/assembler/source/syntax.hpp"
#include "tools/support/compilation.hpp"

namespace s370::tools::assembler {

/// Thrown when a limit is passed, to end the assembly at once.
struct Abandoned {};

class Diagnostics {
 public:
  struct Message {
    const Line* line;
    Diagnostic diagnostic;
  };

  void report(const Statement& statement, const Problem& problem,
              Severity severity = Severity::error);
  void report(const Line& line, std::size_t column, const std::string& cause,
              Severity severity = Severity::error, const std::string& more = {});
  [[noreturn]] void abandon(const Statement& statement, const std::string& cause);
  [[noreturn]] void abandon(const Line& line, const std::string& cause);

  /// Spelling suggestions are slow to find, so only the first errors get them.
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
