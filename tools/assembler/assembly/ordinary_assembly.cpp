#include "tools/assembler/assembly/ordinary_assembly.hpp"

#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/syntax.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

/// A problem ends the work on this statement alone.
void with_recovery(Pass& pass, const Statement& statement, auto work) {
  pass.begin_statement(statement);
  try {
    work();
  } catch (const Problem& problem) {
    pass.fail_statement(problem);
  }
}

void process(Context& context, const Statement& statement) {
  Pass& pass = context.pass;
  if (pass.final()) context.listing.add_statement(statement);
  if (statement.listed_only || statement.operation.empty()) return;
  with_recovery(pass, statement, [&] { assemble_statement(context, statement); });
  // A faulty statement still has its name, so that the error is not repeated at each use.
  if ((statement.operation == "DC" || statement.operation == "DS") && is_name(statement.label) &&
      context.symbols.current(upper_case(statement.label)) == nullptr) {
    with_recovery(pass, statement, [&] { context.define_here(1, 'U'); });
  }
  while (context.equates.any_ready()) {
    const Equate equate = context.equates.take_ready();
    with_recovery(pass, *equate.statement, [&] { try_equate(context, equate); });
  }
}

/// Literals with no LTORG go at the end of the first control section.
void end_pass(Context& context) {
  Pass& pass = context.pass;
  if (!context.literals.empty()) {
    context.sections.resume_first_control_section();
    with_recovery(pass, *context.literals.first().statement, [&] { place_literals(context); });
  }
  for (const auto& [name, equates] : context.equates.take_waiting()) {
    for (const Equate& equate : equates) {
      with_recovery(pass, *equate.statement, [&] {
        const Awaited awaited = try_equate(context, equate);
        if (awaited.name.empty()) return;  // it waited for a faulty EQU, which has been reported
        throw Problem{awaited.at,
                      "undefined symbol " + awaited.name + ", or one that depends on this"};
      });
    }
  }
  context.equates = {};  // trying them has made them wait again
  try {
    context.sections.assign_origins();
  } catch (const Problem& problem) {
    pass.return_to(*context.statements.back());
    pass.abandon(problem.cause);
  }
}

void run_pass(Context& context, bool final) {
  context.start_pass(final);
  for (const Statement* statement : context.statements) process(context, *statement);
  end_pass(context);
}

/// Reports the first name that the final pass has changed.
void report_unstable(Context& context, const SymbolTable& before) {
  const Statement* unstable = nullptr;
  for (const auto& [name, symbol] : before.all()) {
    const Symbol* now = context.symbols.find(name);
    const bool earlier =
        unstable == nullptr || symbol.statement->lines[0].number < unstable->lines[0].number;
    if (now != nullptr && now->value != symbol.value && earlier) unstable = symbol.statement;
  }
  if (unstable != nullptr) {
    context.pass.report(
        *unstable, {unstable->label.data(),
                    "the value of this name never settles: a length or an ORG depends on itself"});
  }
}

}  // namespace

void add_statement(Context& context, const Statement& statement) {
  if (statement.listed_only && !context.listing.wanted()) return;
  context.statements.push_back(&statement);
  context.pass.add_allowance(statement);
  process(context, statement);
}

void finish_passes(Context& context) {
  end_pass(context);
  for (int count = 1; count < max_passes && !context.symbols.converged(); ++count)
    run_pass(context, false);
  const SymbolTable before = context.symbols.converged() ? SymbolTable{} : context.symbols;
  run_pass(context, true);
  report_unstable(context, before);
}

}  // namespace s370::tools::assembler
