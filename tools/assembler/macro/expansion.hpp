// The state of macros and conditional assembly: their variables, their output, and their work.
#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "tools/assembler/assembly/context.hpp"
#include "tools/assembler/source/diagnostics.hpp"
#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/statement.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

/// A variable symbol. Numbers are held as decimal text.
struct Variable {
  enum class Kind : char { arithmetic = 'A', binary = 'B', character = 'C', parameter = 'P' };

  Kind kind = Kind::character;
  bool array = false;
  std::vector<std::string> values{};
};

/// The variables of one macro call, or of open code.
struct Frame {
  std::unordered_map<std::string, std::shared_ptr<Variable>> variables;
  std::vector<std::string> positional;  ///< &SYSLIST: the name field, then the operands
};

/// Owns the generated statements, ties them to their place in open code, and limits the work.
class Expansion {
 public:
  Expansion(const Statements& open_code, const std::string& sysparm, Context& assembly,
            Diagnostics& messages);

  /// Counts work, in characters, and abandons the assembly when there has been too much.
  void charge(std::size_t characters);
  /// Makes a statement, which stays at its address for the rest of the assembly.
  const Statement& generate(std::string label, std::string operation, std::string operands);
  /// Shows a statement in the listing without assembling it.
  void list(const Statement& statement);

  void report(const Problem& problem, Severity severity = Severity::error) {
    diagnostics.report(*origin, problem, severity);
  }
  [[noreturn]] void abandon(const std::string& cause) { diagnostics.abandon(*origin, cause); }

  Context& context;  ///< of ordinary assembly, whose first pass takes what is generated
  Diagnostics& diagnostics;
  /// The system variable symbols that are the same throughout an assembly.
  const std::map<std::string, Variable> system;
  std::unordered_map<std::string, std::shared_ptr<Variable>> globals;
  const Statement* origin = nullptr;  ///< the statement of open code that is being expanded
  int depth = 0;                      ///< of macro calls

 private:
  std::deque<Statement> generated_;
  std::size_t work_left_ = max_statements * statement_cost;
};

}  // namespace s370::tools::assembler
