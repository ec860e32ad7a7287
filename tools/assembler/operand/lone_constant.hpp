// Constants outside an assembly, such as the arguments of s370 call.
#pragma once

#include "tools/assembler/operand/bit_string.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

/// Takes the operands of a DC that uses no names, and returns the type of the first.
char encode_lone_constant(Cursor& cursor, BitString& out);

}  // namespace s370::tools::assembler
