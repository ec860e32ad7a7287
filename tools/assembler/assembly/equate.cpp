// EQU.
#include <cstdint>
#include <string>

#include "loader/text/ebcdic.hpp"
#include "tools/assembler/assembly/ordinary_assembly.hpp"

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
    context.define(*equate.statement, {{}, type});
    throw;
  }
  if (scope.awaited.name.empty()) {
    context.define(*equate.statement, {value, type}, equate.statement->operation != "EQU");
  } else {
    context.equates.wait_for(scope.awaited.name, equate);
  }
  return scope.awaited;
}

}  // namespace s370::tools::assembler
