// The output of macros and conditional assembly, and the limit on their work.
#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <string>

#include "tools/assembler/macro/variables.hpp"
#include "tools/assembler/source/diagnostics.hpp"
#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/statement.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

class OrdinaryAssembly;

/// Owns the generated statements, ties them to their place in open code, and limits the work.
class Expansion {
 public:
  Expansion(const Statements& open_code, const std::string& sysparm, OrdinaryAssembly& ordinary,
            Diagnostics& diagnostics);

  /// Counts work, in characters, and abandons the assembly when there has been too much.
  void charge(std::size_t characters);
  /// Makes a statement, which stays at its address for the rest of the assembly.
  const Statement& generate(std::string label, std::string operation, std::string operands);
  /// Shows a statement in the listing without assembling it.
  void list(const Statement& statement);

  void report(const Problem& problem, Severity severity = Severity::error) {
    diagnostics_.report(*origin, problem, severity);
  }
  [[noreturn]] void abandon(const std::string& cause) { diagnostics_.abandon(*origin, cause); }

  /// The system variable symbols that are the same throughout an assembly.
  const std::map<std::string, Variable> system;
  const Statement* origin = nullptr;  ///< the statement of open code that is being expanded
  int depth = 0;                      ///< of macro calls

 private:
  OrdinaryAssembly& ordinary_;
  Diagnostics& diagnostics_;
  std::deque<Statement> generated_;
  std::size_t work_left_ = max_statements * statement_cost;
};

}  // namespace s370::tools::assembler
