// The preprocessor: from open code to the statements of ordinary assembly.
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "tools/assembler/assembly/absent_instructions.hpp"
#include "tools/assembler/assembly/ordinary_assembly.hpp"
#include "tools/assembler/macro/entry_points.hpp"
#include "tools/assembler/macro/evaluator.hpp"
#include "tools/assembler/macro/macro.hpp"
#include "tools/assembler/macro/structured.hpp"
#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/syntax.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::assembler {
namespace {

/// Operations that other assemblers lack, so that a folder's macro of the same name comes first.
constexpr std::string_view often_macros = "CCW CCW0 CCW1 LDXR LEDR MDE MDER PUNCH XGET XLIMD XPUT";

/// Walks open code and the macros that it calls, and hands each statement to what deals with it.
class Preprocessor {
 public:
  Preprocessor(const Statements& open_code, Sources& sources, Expansion& expansion)
      : open_code_(open_code), sources_(sources), expansion_(expansion) {}

  void run() {
    const Body body = body_of(open_code_, diagnostics_);
    Activation activation{body};
    for (const Statement* each : open_code_) entry_points_.note(*each);
    execute(activation);
    structured_.report_unclosed(diagnostics_);
    dispatch_structured();
    if (context_.ended) return;
    if (!diagnostics_.any_error())
      diagnostics_.report(open_code_.back()->lines.back(), 0, "the source has no END",
                          Severity::warning);
    expansion_.origin = open_code_.back();
    add_statement(context_, expansion_.generate("", "END", ""));
  }

 private:
  void execute(Activation& activation) {
    const Statements& statements = activation.body.statements;
    while (activation.next < statements.size() && !context_.ended) {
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

  void interpret(const Statement& statement, Activation& activation) {
    const bool in_open_code = expansion_.depth == 0;
    if (statement.operation.empty() || statement.listed_only) {
      if (in_open_code) expansion_.list(statement);
      return;
    }
    if (statement.operation == "MACRO") {
      const std::size_t first = activation.next - 1;
      activation.next = define_macro(activation.body.statements, first, macros_, diagnostics_);
      for (std::size_t i = first; i < activation.next; ++i) {
        expansion_.charge(activation.body.statements[i]->cost());
        if (in_open_code) expansion_.list(*activation.body.statements[i]);
      }
      return;
    }
    if (run_conditional(statement, activation, look_ahead_, expansion_)) {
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
    std::string label = evaluator.substitute(statement.name());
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
  void dispatch(const Statement& statement) {
    const std::string& operation = statement.operation;
    if (statement.generated) entry_points_.note(statement);
    // A copy, as the macro may be defined anew while it runs.
    std::shared_ptr<const Macro> macro = macros_[operation];
    const bool known = !macro && is_operation(operation);
    if (!macro && (!known || is_one_of(operation, often_macros)))
      macro = macros_[operation] = load_macro(operation, sources_, expansion_);
    if (!macro && known) return add_statement(context_, statement);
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
    add_statement(context_, statement);
    if (operation == "COPY") {
      throw Problem{
          statement.operands.data(),
          fmt::format(
              "COPY member {} is not beside the source or in a folder or container named with -I",
              statement.operands)};
    }
    if (const std::string cause = why_absent(operation); !cause.empty())
      return diagnostics_.report(statement, {nullptr, cause});
    std::vector<std::string> names{"CSECT", "DSECT", "USING", "LTORG", "START", "ENTRY", "EXTRN"};
    for (const core::Opcode& row : core::opcodes()) names.emplace_back(row.mnemonic);
    std::string hint;
    if (is_operation(upper_case(statement.label))) {
      hint = fmt::format("; an operation cannot start in column {}, which is for names",
                         statement.label_column + 1);
    } else if (diagnostics_.wants_hints()) {
      hint = suggestion(operation, names);
    }
    diagnostics_.report(statement, {nullptr, "unknown operation " + operation + hint});
  }

  void dispatch_structured() {
    for (Statement& each : structured_.take_generated())
      dispatch(expansion_.generate(std::move(each.label), std::move(each.operation),
                                   std::move(each.operands)));
  }

  void call(const Macro& macro, const Statement& statement) {
    if (expansion_.depth == max_call_depth) {
      expansion_.abandon(
          fmt::format("macro calls are nested more than {} deep; does one call itself without end?",
                      max_call_depth));
    }
    Activation activation{macro.body, bind_variables(macro, statement, ++calls_, expansion_)};
    if (statement.operation == "SAVE") {
      expansion_.charge(entry_points_.size());
      const bool entry = entry_points_.is_here(statement.name(), context_);
      activation.frame.variables.try_emplace(
          "SYSENTRY",
          std::make_shared<Variable>(Variable{Variable::Kind::binary, false, {entry ? "1" : "0"}}));
    }
    ++expansion_.depth;
    execute(activation);
    --expansion_.depth;
  }

  const Statements& open_code_;
  Sources& sources_;
  Expansion& expansion_;
  Context& context_ = expansion_.context;
  Diagnostics& diagnostics_ = expansion_.diagnostics;
  LookAhead look_ahead_{open_code_, expansion_};
  StructuredMacros structured_{look_ahead_};
  EntryPoints entry_points_;
  Macros macros_;  ///< null for an operation that is no macro so far
  std::size_t calls_ = 0;
};

}  // namespace

void preprocess(const Statements& open_code, Sources& sources, Expansion& expansion) {
  Preprocessor{open_code, sources, expansion}.run();
}

}  // namespace s370::tools::assembler
