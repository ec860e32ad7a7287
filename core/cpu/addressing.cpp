#include "core/cpu/addressing.hpp"

#include <algorithm>
#include <span>

#include "core/isa/effects.hpp"

namespace s370::core {
namespace {

/// Of the table, only the bytes that are selected count. A test stops at the first that is not
/// zero.
bool translation_installed(Cpu cpu, u32 first, u32 table, u32 length, bool tests) {
  if (!tests && !is_installed(*cpu.state, first, length)) return false;
  for (u32 i = 0; i < length; ++i) {
    const u32 function = table + cpu.byte(first + i);
    if (!is_installed(*cpu.state, first + i, 1) || !is_installed(*cpu.state, function, 1))
      return false;
    if (tests && cpu.byte(function) != 0) break;
  }
  return true;
}

/// The bytes of source that a pattern takes.
u32 edited_length(Cpu cpu, u32 pattern, u32 source, u32 length) {
  u32 halves = 0;
  for (u32 i = 0; i < length; ++i) {
    if ((cpu.byte(pattern + i) | 1) != 0x21) continue;
    halves += halves % 2 == 0 && (cpu.byte(source + halves / 2) & 15) > 9 ? 2 : 1;
  }
  return (halves + 1) / 2;
}

}  // namespace

bool operands_installed(Cpu cpu, const Instruction& instruction) {
  const Effects effects = effects_of(instruction);
  auto [first, second] = storage_operands(effects, std::span{cpu.state->gpr}.first<16>());
  const auto [first_rule, second_rule] = effects.opcode->lengths;
  if (first_rule == Length::pair) return true;
  if (second_rule == Length::table)
    return translation_installed(cpu, first.address, second.address, first.length, !first.stored);
  if (first_rule == Length::instruction) first.length = instruction_length(cpu.byte(first.address));
  // With a mask of zero, a fetch still checks one byte.
  if (first_rule == Length::mask && first.fetched) first.length = std::max(first.length, 1U);
  if (second_rule == Length::digits)
    second.length = edited_length(cpu, first.address, second.address, first.length);
  return is_installed(*cpu.state, first.address, first.length) &&
         is_installed(*cpu.state, second.address, second.length);
}

}  // namespace s370::core
