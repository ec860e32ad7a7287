// EQU.
#pragma once

#include <string>

#include "tools/assembler/assembly/context.hpp"
#include "tools/assembler/assembly/pending_equates.hpp"
#include "tools/assembler/operand/expression.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

/// The first name in an EQU that has no value yet. Empty if there is none.
struct Awaited {
  std::string name;
  const char* at = nullptr;
};

void equ(Context& context, Cursor& cursor);

/// The value with its length. Sets the type if the operands give one.
Value parse_equate(Cursor& cursor, Scope& scope, char& type);

/// Defines the EQU's name, or queues the EQU until the name that it needs is defined.
Awaited try_equate(Context& context, const Equate& equate);

}  // namespace s370::tools::assembler
