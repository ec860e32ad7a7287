#include "tools/assembler/assembly/pass.hpp"

namespace s370::tools::assembler {

void Pass::begin_statement(const Statement& statement) {
  statement_ = &statement;
  if (work_left_ < statement.cost()) {
    abandon(
        "the names take too long to settle: lengths, ORGs or EQUs depend on too many later ones");
  }
  work_left_ -= statement.cost();
}

void Pass::report(const Statement& statement, const Problem& problem) {
  if (final_) diagnostics_.report(statement, problem);
}

void Pass::warn(const char* at, const std::string& cause) {
  if (final_) diagnostics_.report(*statement_, {at, cause}, Severity::warning);
}

void Pass::fail_statement(const Problem& problem) {
  report(problem);
  if (++problems_ > 100 * max_messages) abandon(problem.cause);
}

}  // namespace s370::tools::assembler
