#include "tools/assembler/assembly/ordinary_assembly.hpp"

#include <string_view>

#include "core/isa/opcode.hpp"
#include "tools/assembler/assembly/data.hpp"
#include "tools/assembler/assembly/directives.hpp"
#include "tools/assembler/assembly/equate.hpp"
#include "tools/assembler/assembly/instruction.hpp"
#include "tools/assembler/assembly/pass.hpp"
#include "tools/assembler/assembly/pending_equates.hpp"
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

void assemble_statement(Context& context, const Statement& own) {
  Cursor cursor{own.operands == "," ? std::string_view{own.operands}.substr(1) : own.operands};
  if (const core::Mnemonic mnemonic = core::find_mnemonic(own.operation);
      mnemonic.opcode != nullptr) {
    return assemble_instruction(context, mnemonic, cursor);
  }
  const Directive* directive = find_directive(own.operation);
  if (directive == nullptr) return context.define_here(1, 'U');  // the preprocessor has reported it
  if (!directive->takes_label && !own.label.empty() && own.label[0] != '.') {
    throw Problem{own.label.data(), own.operation + " takes no name"};
  }
  directive->run(context, cursor);
}

}  // namespace

OrdinaryAssembly::OrdinaryAssembly(Diagnostics& diagnostics, bool listing)
    : context_(diagnostics, listing) {
  context_.start_pass(false);
}

bool OrdinaryAssembly::is_operation(const std::string& name) {
  return core::find_mnemonic(name).opcode != nullptr || find_directive(name) != nullptr;
}

std::string OrdinaryAssembly::section_name() const {
  const int number = context_.sections.current_number();
  return number < 0 ? "" : context_.sections[number].name;
}

std::string OrdinaryAssembly::section_type() const {
  const int number = context_.sections.current_number();
  if (number < 0) return "";
  const Section& own = context_.sections[number];
  return own.holds_text() ? "CSECT" : own.type ? "COM" : "DSECT";
}

void OrdinaryAssembly::add(const Statement& statement) {
  if (statement.listed_only && !wants_listing()) return;
  statements_.push_back(&statement);
  context_.pass.add_allowance(statement);
  process(statement);
}

void OrdinaryAssembly::finish() {
  end_pass();
  for (int count = 1; count < max_passes && !context_.symbols.converged(); ++count) run_pass(false);
  const SymbolTable before = context_.symbols.converged() ? SymbolTable{} : context_.symbols;
  run_pass(true);
  report_unstable(before);
}

void OrdinaryAssembly::run_pass(bool final) {
  context_.start_pass(final);
  for (const Statement* statement : statements_) process(*statement);
  end_pass();
}

void OrdinaryAssembly::process(const Statement& statement) {
  Pass& pass = context_.pass;
  if (pass.final()) context_.listing.add_statement(statement);
  if (statement.listed_only || statement.operation.empty()) return;
  with_recovery(pass, statement, [&] { assemble_statement(context_, statement); });
  // A faulty statement still has its name, so that the error is not repeated at each use.
  if ((statement.operation == "DC" || statement.operation == "DS") && is_name(statement.label) &&
      symbol_so_far(upper_case(statement.label)) == nullptr) {
    with_recovery(pass, statement, [this] { context_.define_here(1, 'U'); });
  }
  while (context_.equates.any_ready()) {
    const Equate equate = context_.equates.take_ready();
    with_recovery(pass, *equate.statement, [&] { try_equate(context_, equate); });
  }
}

/// Literals with no LTORG go at the end of the first control section.
void OrdinaryAssembly::end_pass() {
  Pass& pass = context_.pass;
  if (!context_.literals.empty()) {
    context_.sections.resume_first_control_section();
    with_recovery(pass, *context_.literals.first().statement, [this] { place_literals(context_); });
  }
  for (const auto& [name, equates] : context_.equates.take_waiting()) {
    for (const Equate& equate : equates) {
      with_recovery(pass, *equate.statement, [&] {
        const Awaited awaited = try_equate(context_, equate);
        if (awaited.name.empty()) return;  // it waited for a faulty EQU, which has been reported
        throw Problem{awaited.at,
                      "undefined symbol " + awaited.name + ", or one that depends on this"};
      });
    }
  }
  context_.equates = {};  // trying them has made them wait again
  try {
    context_.sections.assign_origins();
  } catch (const Problem& problem) {
    pass.return_to(last_statement());
    pass.abandon(problem.cause);
  }
}

/// Reports the first name that the final pass has changed.
void OrdinaryAssembly::report_unstable(const SymbolTable& before) {
  const Statement* unstable = nullptr;
  for (const auto& [name, symbol] : before.all()) {
    const Symbol* now = context_.symbols.find(name);
    const bool earlier =
        unstable == nullptr || symbol.statement->lines[0].number < unstable->lines[0].number;
    if (now != nullptr && now->value != symbol.value && earlier) unstable = symbol.statement;
  }
  if (unstable != nullptr) {
    context_.pass.report(
        *unstable, {unstable->label.data(),
                    "the value of this name never settles: a length or an ORG depends on itself"});
  }
}

}  // namespace s370::tools::assembler
