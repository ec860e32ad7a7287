// One walk over the statements.
#pragma once

#include <cstddef>
#include <string>

#include "tools/assembler/source/diagnostics.hpp"
#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/statement.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

/// The current statement, and where its problems go. Earlier passes meet the same problems, so only
/// the final one reports them.
class Pass {
 public:
  explicit Pass(Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  void start(bool final) {
    final_ = final;
    problems_ = 0;
  }
  bool final() const { return final_; }

  /// Each statement adds to the work that all the passes together may do.
  void add_allowance(const Statement& statement) { work_left_ += 5 * statement.cost(); }
  /// Makes it the current statement, and counts the work of reading it.
  void begin_statement(const Statement& statement) {
    statement_ = &statement;
    if (work_left_ < statement.cost()) {
      abandon(
          "the names take too long to settle: lengths, ORGs or EQUs depend on too many later ones");
    }
    work_left_ -= statement.cost();
  }
  /// Makes it the current statement again, and counts no work.
  void return_to(const Statement& statement) { statement_ = &statement; }
  const Statement& statement() const { return *statement_; }

  void report(const Statement& statement, const Problem& problem) {
    if (final_) diagnostics_.report(statement, problem);
  }
  void report(const Problem& problem) { report(*statement_, problem); }
  void warn(const char* at, const std::string& cause) {
    if (final_) diagnostics_.report(*statement_, {at, cause}, Severity::warning);
  }
  /// Reports a problem that has cut the current statement short. Too many end the assembly.
  void fail_statement(const Problem& problem) {
    report(problem);
    if (++problems_ > 100 * max_messages) abandon(problem.cause);
  }
  [[noreturn]] void abandon(const std::string& cause) { diagnostics_.abandon(*statement_, cause); }
  bool wants_hints() const { return diagnostics_.wants_hints(); }

 private:
  Diagnostics& diagnostics_;
  const Statement* statement_ = nullptr;
  bool final_ = false;
  std::size_t problems_ = 0;
  std::size_t work_left_ = max_statements * statement_cost;
};

}  // namespace s370::tools::assembler
