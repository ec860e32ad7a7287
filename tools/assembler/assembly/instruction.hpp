// Machine instructions, from the CPU's own opcode table, and channel command words.
#pragma once

#include <cstdint>

#include "core/isa/opcode.hpp"
#include "tools/assembler/operand/expression.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

struct Context;

void assemble_instruction(Context& context, core::Mnemonic mnemonic, Cursor& cursor);
/// CCW, CCW0 and CCW1.
void assemble_ccw(Context& context, Cursor& cursor);

/// D(B), or an address that a USING reaches.
std::uint16_t parse_based_address(Context& context, Scope& scope, Cursor& cursor);

}  // namespace s370::tools::assembler
