// Ordinary assembly: statements become sections, symbols and text.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/isa/opcode.hpp"
#include "tools/assembler/assembly/context.hpp"

namespace s370::tools::assembler {

// The passes: ordinary_assembly.cpp

/// Runs the first pass on a statement from the preprocessor, which must not move it afterwards.
void add_statement(Context& context, const Statement& statement);
/// Runs the other passes. The last one reports the errors and makes the text.
void finish_passes(Context& context);

// The assembler instructions, and the choice of what deals with a statement: directives.cpp

bool is_operation(const std::string& name);
void assemble_statement(Context& context, const Statement& statement);

// Machine instructions, and CCW, CCW0 and CCW1: instruction.cpp

/// Also takes the names that ESA/390 gave to four of System/370's instructions.
core::Mnemonic find_instruction(std::string_view name);
void assemble_instruction(Context& context, core::Mnemonic mnemonic, Cursor& cursor);
void assemble_ccw(Context& context, Cursor& cursor);
/// D(B), or an address that a USING reaches.
std::uint16_t parse_based_address(Context& context, Scope& scope, Cursor& cursor);

// DC, DS and literals: data.cpp

void define_storage(Context& context, Cursor& cursor);
/// Places the pending literals at the location counter.
void place_literals(Context& context);

// EQU: equate.cpp

/// The first name in an EQU that has no value yet. Empty if there is none.
struct Awaited {
  std::string name;
  const char* at = nullptr;
};

/// The value with its length. Sets the type if the operands give one.
Value parse_equate(Cursor& cursor, Scope& scope, char& type);
/// Defines the EQU's name, or queues the EQU until the name that it needs is defined.
Awaited try_equate(Context& context, const Equate& equate);

}  // namespace s370::tools::assembler
