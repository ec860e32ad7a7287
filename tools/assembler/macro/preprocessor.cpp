#include "tools/assembler/macro/preprocessor.hpp"

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "core/isa/opcode.hpp"
#include "tools/assembler/assembly/absent_instructions.hpp"
#include "tools/assembler/assembly/ordinary_assembly.hpp"
#include "tools/assembler/macro/evaluator.hpp"
#include "tools/assembler/macro/variables.hpp"
#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/syntax.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::assembler {

void Preprocessor::run() {
  const Body body = body_of(open_code_, diagnostics_);
  Activation activation{body};
  execute(activation);
  structured_.report_unclosed(diagnostics_);
  dispatch_structured();
  if (ordinary_.ended()) return;
  if (!diagnostics_.any_error())
    diagnostics_.report(open_code_.back()->lines.back(), 0, "the source has no END",
                        Severity::warning);
  expansion_.origin = open_code_.back();
  ordinary_.add(expansion_.generate("", "END", ""));
}

void Preprocessor::execute(Activation& activation) {
  const Statements& statements = activation.body.statements;
  while (activation.next < statements.size() && !ordinary_.ended()) {
    const Statement& statement = *statements[activation.next++];
    if (expansion_.depth == 0) {
      expansion_.origin = &statement;
      look_ahead_.position = activation.next - 1;
    }
    expansion_.charge(statement.cost());
    try {
      interpret(statement, activation);
    } catch (const Problem& problem) {
      const bool own = expansion_.depth == 0;
      expansion_.report(
          own ? problem
              : Problem{nullptr, fmt::format("{} (in the macro, at {})", problem.cause,
                                             to_string(statement.lines[0].location()))});
    }
  }
}

void Preprocessor::interpret(const Statement& statement, Activation& activation) {
  const bool in_open_code = expansion_.depth == 0;
  if (statement.operation.empty() || statement.listed_only) {
    if (in_open_code) expansion_.list(statement);
    return;
  }
  if (statement.operation == "MACRO") {
    const std::size_t first = activation.next - 1;
    activation.next = library_.define(activation.body.statements, first);
    for (std::size_t i = first; i < activation.next; ++i) {
      expansion_.charge(activation.body.statements[i]->cost());
      if (in_open_code) expansion_.list(*activation.body.statements[i]);
    }
    return;
  }
  if (conditional_.run(statement, activation)) {
    if (in_open_code) expansion_.list(statement);
    return;
  }
  if (statement.operation == "REPRO")  // its card takes no substitution
    return dispatch(in_open_code ? statement
                                 : expansion_.generate("", "REPRO", statement.operands));
  const auto has_variable = [](const std::string& field) {
    return field.find('&') != std::string::npos;
  };
  if (in_open_code && !has_variable(statement.label) && !has_variable(statement.operation) &&
      !has_variable(statement.operands)) {
    return dispatch(statement);
  }
  Evaluator evaluator{activation.frame, look_ahead_, expansion_};
  std::string label = statement.label.starts_with('.') ? "" : evaluator.substitute(statement.label);
  std::string operation = upper_case(evaluator.substitute(statement.operation));
  std::string operands = evaluator.substitute(statement.operands);
  if (in_open_code && label == statement.label && operation == statement.operation &&
      operands == statement.operands)
    return dispatch(statement);
  if (in_open_code) expansion_.list(statement);
  dispatch(expansion_.generate(std::string{trimmed(label)}, std::string{trimmed(operation)},
                               std::string{trimmed(operands)}));
}

/// The program's own macros come first, then instructions, the folders, and the built-in macros.
void Preprocessor::dispatch(const Statement& statement) {
  const std::string& operation = statement.operation;
  auto macro = library_.find(operation);
  if (!macro && OrdinaryAssembly::is_operation(operation)) return ordinary_.add(statement);
  if (!macro) macro = library_.load(operation);
  if (macro || StructuredMacros::knows(operation)) {
    if (!statement.generated) expansion_.list(statement);
    if (macro) return call(*macro, statement);
    // A faulty statement still places its labels, so that no branch is reported as well.
    try {
      structured_.expand(statement);
    } catch (const Problem&) {
      dispatch_structured();
      throw;
    }
    return dispatch_structured();
  }
  ordinary_.add(statement);
  if (operation == "COPY") {
    throw Problem{
        statement.operands.data(),
        fmt::format("COPY member {} is not beside the source or in a folder named with -I",
                    statement.operands)};
  }
  std::vector<std::string> names{"CSECT", "DSECT", "USING", "LTORG", "START", "ENTRY", "EXTRN"};
  for (const core::Opcode& row : core::opcodes()) names.emplace_back(row.mnemonic);
  const bool unindented = OrdinaryAssembly::is_operation(upper_case(statement.label));
  if (const std::string cause = why_absent(operation); !cause.empty())
    return diagnostics_.report(statement, {nullptr, cause});
  diagnostics_.report(
      statement,
      {nullptr,
       fmt::format("unknown operation {}{}", operation,
                   unindented
                       ? fmt::format("; an operation cannot start in column {}, which is for names",
                                     statement.label_column + 1)
                   : diagnostics_.wants_hints() ? suggestion(operation, names)
                                                : "")});
}

void Preprocessor::dispatch_structured() {
  for (Statement& each : structured_.take_generated())
    dispatch(expansion_.generate(std::move(each.label), std::move(each.operation),
                                 std::move(each.operands)));
}

void Preprocessor::call(const Macro& macro, const Statement& statement) {
  if (expansion_.depth == max_call_depth) {
    expansion_.abandon(
        fmt::format("macro calls are nested more than {} deep; does one call itself without end?",
                    max_call_depth));
  }
  Activation activation{macro.body, bind_parameters(macro, statement, expansion_, diagnostics_)};
  const auto bind = [&](const std::string& name, std::string_view value, Variable::Kind kind) {
    if (!activation.frame.variables.contains(name))
      bind_variable(activation.frame, name, value, kind, expansion_);
  };
  bind("SYSNDX", fmt::format("{:04}", ++calls_), Variable::Kind::character);
  bind("SYSECT", ordinary_.section_name(), Variable::Kind::character);
  bind("SYSLOC", ordinary_.section_name(), Variable::Kind::character);
  bind("SYSSTYP", ordinary_.section_type(), Variable::Kind::character);
  bind("SYSMAC", statement.operation, Variable::Kind::character);
  bind("SYSNEST", std::to_string(expansion_.depth + 1), Variable::Kind::arithmetic);
  bind("SYSBASE15", ordinary_.r15_is_base() ? "1" : "0", Variable::Kind::binary);
  ++expansion_.depth;
  execute(activation);
  --expansion_.depth;
}

}  // namespace s370::tools::assembler
