// DC, DS and the placing of literals.
#pragma once

#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

struct Context;

void define_storage(Context& context, Cursor& cursor);
void ltorg(Context& context, Cursor& cursor);
/// Places the pending literals at the location counter.
void place_literals(Context& context);

}  // namespace s370::tools::assembler
