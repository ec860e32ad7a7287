#include "tools/assembler/assembly/equate.hpp"

#include <cstdint>

#include "loader/text/ebcdic.hpp"
#include "tools/assembler/assembly/program_scope.hpp"
#include "tools/assembler/assembly/symbols.hpp"
#include "tools/assembler/operand/expression.hpp"
#include "tools/assembler/source/statement.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

/// Knows only the names that this pass has defined.
class EquateScope : public ProgramScope {
 public:
  using ProgramScope::ProgramScope;

  Value symbol(const std::string& name, const char* at) override {
    if (const Symbol* now = context_.symbols.current(name)) return now->value;
    if (awaited.name.empty()) awaited = {name, at};
    return unknown_name;
  }

  Awaited awaited;
};

}  // namespace

void equ(Context& context, Cursor& /*cursor*/) {
  const Statement& statement = context.pass.statement();
  if (statement.label.empty()) throw Problem{nullptr, "EQU needs a name"};
  const bool may_use_star =
      context.sections.current_number() >= 0 || statement.operands.find('*') != std::string::npos;
  try_equate(context, {&statement, may_use_star ? context.sections.here() : Value{}});
  if (context.listing.rows().empty()) return;
  if (const Symbol* own = context.symbols.find(upper_case(statement.label)))
    context.listing.show_value(own->value);
}

Value parse_equate(Cursor& cursor, Scope& scope, char& type) {
  Value value = parse_expression(cursor, scope);
  if (cursor.take(',') && cursor.peek() != ',' && !cursor.at_end()) {
    const char* at = cursor.here();
    const Value length = parse_expression(cursor, scope);
    value.length = number_in(length, at, "the length", 0, 65535);
    value.length_known = length.known;
  }
  if (cursor.take(',') && cursor.peek() != ',' && !cursor.at_end()) {
    type = static_cast<char>(loader::from_ebcdic(
        static_cast<std::uint8_t>(parse_number(cursor, scope, "the type", 0, 255))));
  }
  cursor.expect_end();
  return value;
}

Awaited try_equate(Context& context, const Equate& equate) {
  Cursor cursor{equate.statement->operands};
  EquateScope scope{context};
  scope.star = equate.star;
  Value value;
  char type = 'U';
  try {
    value = parse_equate(cursor, scope, type);
  } catch (const Problem&) {
    context.define(*equate.statement, {}, type);
    throw;
  }
  if (scope.awaited.name.empty()) {
    context.define(*equate.statement, value, type, equate.statement->operation != "EQU");
  } else {
    context.equates.wait_for(scope.awaited.name, equate);
  }
  return scope.awaited;
}

}  // namespace s370::tools::assembler
