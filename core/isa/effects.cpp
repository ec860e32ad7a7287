#include "core/isa/effects.hpp"

#include <algorithm>

namespace s370::core {
namespace {

void add_registers(Effects& effects) {
  using namespace trait;
  const Opcode& opcode = *effects.opcode;
  const unsigned r1 = effects.fields.r1 & 15;
  const unsigned r2 = effects.fields.r2 & 15;
  const auto add = [&](Traits read, Traits written, RegisterSet registers) {
    if (opcode.has(read)) effects.reads |= registers;
    if (opcode.has(written)) effects.writes |= registers;
  };
  add(reads_cc, sets_cc, condition_code_set);
  if (opcode.floating_point()) {
    add(reads_r1, 0, floating_set(r1, opcode.operand_size));
    add(reads_r2, 0, floating_set(r2, opcode.operand_size));
    add(0, writes_r1, floating_set(r1, opcode.result_size));
    return;
  }
  const auto first_few = static_cast<u16>((1U << register_count(r1, r2)) - 1);
  add(reads_r1, writes_r1, general_set(r1));
  add(reads_r1_odd, writes_r1_odd, general_set(r1 | 1));
  add(reads_r2, 0, general_set(r2));
  add(reads_r2_pair, writes_r2_pair, general_set(r2) | general_set(r2 | 1));
  add(reads_r1_to_r3, writes_r1_to_r3, std::rotl(first_few, static_cast<int>(r1)));
  add(reads_gr0, 0, general_set(0));
  add(reads_gr1, writes_gr1, general_set(1));
  add(updates_gr2, updates_gr2, general_set(2));
  add(reads_all, 0, condition_code_set | (condition_code_set - 1));
  if (opcode.flow == Flow::execute && r1 == 0) effects.reads = 0;  // the subject is not modified
}

void add_branch(Effects& effects) {
  const Opcode& opcode = *effects.opcode;
  const Fields& f = effects.fields;
  const bool by_register = opcode.syntax == Syntax::rr;
  const bool never = opcode.flow == Flow::condition && f.r1 == 0;
  const bool always = opcode.flow == Flow::condition && f.r1 == 15;
  if (by_register && f.r2 != 0) effects.address_reads = general_set(f.r2);
  if (never) effects.address_reads = 0;
  if (never || always) effects.reads = 0;
  effects.may_branch = !never && !(by_register && f.r2 == 0);
  effects.always_branches = effects.may_branch && (always || opcode.flow == Flow::link);
}

}  // namespace

Effects effects_of(const Opcode& opcode, const Instruction& instruction) {
  Effects effects{&opcode};
  const Fields& f = effects.fields = decode_fields(opcode.syntax, instruction.bytes.data());
  for (const int i : {0, 1}) effects.storage[i].length = operand_length(opcode, f, i);
  effects.valid = (instruction.bytes[1] & opcode.reserved) == 0;
  if (!effects.valid) return effects;
  effects.storage[0].fetched = opcode.has(trait::fetches);
  effects.storage[0].stored = opcode.has(trait::stores);
  effects.storage[1].fetched = opcode.has(trait::fetches_second);
  effects.address_reads =
      general_set(f.b1) | general_set(f.b2) | (has_index(opcode.syntax) ? general_set(f.r2) : 0);
  add_registers(effects);
  if (opcode.is_branch()) add_branch(effects);
  return effects;
}

std::array<StorageOperand, 2> storage_operands(const Effects& effects,
                                               std::span<const u32, 16> gpr) {
  auto operands = effects.storage;
  if (effects.opcode == nullptr) return operands;
  const Opcode& opcode = *effects.opcode;
  const Fields& f = effects.fields;
  AddressRegisters registers{};
  std::ranges::copy(gpr, registers.begin());
  const auto addresses = f.addresses(opcode.syntax, registers);
  for (const int i : {0, 1}) {
    StorageOperand& operand = operands[i];
    operand.address = addresses[i] - bytes_before_address(opcode, i, operand.length);
    if (opcode.lengths[i] == Length::area) operand.length = addresses[1];
    if (opcode.lengths[i] == Length::key) operand.address = gpr[f.r2];
    if (opcode.lengths[i] == Length::pair) {
      const unsigned r = i == 0 ? f.r1 : f.r2;
      operand.address = gpr[r];
      operand.length = gpr[r | 1] & address_mask;
    }
    operand.address &= address_mask;
  }
  return operands;
}

}  // namespace s370::core
