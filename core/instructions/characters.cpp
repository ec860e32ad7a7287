#include "core/instructions/characters.hpp"

#include <algorithm>
#include <span>

#include "core/cpu/addressing.hpp"

namespace s370::core::instructions {
namespace {

/// An operand of MVCL or CLCL, held in an even-odd pair.
struct LongOperand {
  u32 address;
  u32 length;

  LongOperand(Cpu cpu, unsigned r)
      : address(cpu.gpr(r) & address_mask), length(cpu.gpr(r + 1) & address_mask) {}

  /// How many bytes can be taken at once: to the end of a key block, or without limit for padding.
  u32 unit() const {
    return length == 0 ? key_block_size
                       : std::min(length, key_block_size - address % key_block_size);
  }
  bool installed(Cpu cpu) const { return is_installed(*cpu.state, address, std::min(length, 1U)); }
  void advance(u32 count) {
    count = std::min(count, length);
    address = (address + count) & address_mask;
    length -= count;
  }
  /// The address loses its first byte; the length keeps its own.
  void save(Cpu cpu, unsigned r) const {
    cpu.gpr(r) = address;
    cpu.gpr(r + 1) = (cpu.gpr(r + 1) & ~address_mask) | length;
  }
};

u8 padding_byte(Cpu cpu, unsigned r2) { return static_cast<u8>(cpu.gpr(r2 + 1) >> 24); }

}  // namespace

void move_bytewise(Cpu cpu, u32 first, u32 second, u32 length) {
  if (first + length > storage_size || second + length > storage_size) {
    for (u32 i = 0; i < length; ++i) cpu.byte(first + i) = cpu.byte(second + i);
  } else if (first == second + 1) {
    std::memset(&cpu.byte(first), cpu.byte(second), length);
  } else if (first <= second || first >= second + length) {
    std::memmove(&cpu.byte(first), cpu.operand(second), length);
  } else {
    u8* to = &cpu.byte(first);
    const u8* from = cpu.operand(second);
    for (u32 i = 0; i < length; ++i) to[i] = from[i];
  }
}

Outcome translate(Cpu cpu, u32 first, u32 table, u32 length) {
  if (const Outcome refusal = cpu.prepare_store(first, length)) return refusal;
  if (cpu.quick) {
    const u8* functions = cpu.operand(table);
    for (u8& argument : std::span{&cpu.byte(first), length}) argument = functions[argument];
  } else {
    for (u32 i = 0; i < length; ++i) cpu.byte(first + i) = cpu.byte(table + cpu.byte(first + i));
  }
  return done;
}

Outcome translate_and_test(Cpu cpu, u32 first, u32 table, u32 length) {
  const u8* arguments = cpu.operand(first);
  const u8* functions = cpu.operand(table);
  for (u32 i = 0; i < length; ++i) {
    const u8 function = functions[arguments[i]];
    if (function == 0) continue;
    cpu.gpr(1) = (cpu.gpr(1) & ~address_mask) | ((first + i) & address_mask);
    cpu.gpr(2) = (cpu.gpr(2) & ~0xFFU) | function;
    cpu.condition().set(i + 1 == length ? 2 : 1);
    return done;
  }
  cpu.condition().set(0);
  return done;
}

/// A protected or absent block ends the move with the registers showing how far it got.
Outcome move_long(Cpu cpu, unsigned r1, unsigned r2) {
  if (cpu.quick) return retry_carefully;
  LongOperand to{cpu, r1};
  LongOperand from{cpu, r2};
  const u8 padding = padding_byte(cpu, r2);
  const i64 excess = i64{to.length} - from.length;
  const u32 distance = (to.address - from.address) & address_mask;
  const bool destructive = distance != 0 && distance < std::min(to.length, from.length);
  Outcome outcome = done;
  while (!destructive && to.length != 0) {
    const u32 count = std::min(to.unit(), from.unit());
    outcome = to.installed(cpu) && from.installed(cpu) ? cpu.prepare_store(to.address, count)
                                                       : Check::addressing;
    if (outcome) break;
    if (from.length == 0) {
      std::memset(&cpu.byte(to.address), padding, count);
    } else {
      std::memmove(&cpu.byte(to.address), cpu.operand(from.address), count);
    }
    to.advance(count);
    from.advance(count);
  }
  to.save(cpu, r1);
  from.save(cpu, r2);
  if (destructive) {
    cpu.condition().set(3);
  } else if (!outcome) {
    cpu.condition().set_by_sign(excess);
  }
  return outcome;
}

Outcome compare_logical_long(Cpu cpu, unsigned r1, unsigned r2) {
  LongOperand first{cpu, r1};
  LongOperand second{cpu, r2};
  const u8 padding = padding_byte(cpu, r2);
  const auto next = [&](const LongOperand& operand) {
    return operand.length != 0 ? cpu.byte(operand.address) : padding;
  };
  const auto installed = [&] { return first.installed(cpu) && second.installed(cpu); };
  while (first.length != 0 && second.length != 0 && installed()) {
    const u32 count = std::min(first.unit(), second.unit());
    if (std::memcmp(cpu.operand(first.address), cpu.operand(second.address), count) != 0) break;
    first.advance(count);
    second.advance(count);
  }
  while ((first.length != 0 || second.length != 0) && installed() && next(first) == next(second)) {
    first.advance(1);
    second.advance(1);
  }
  first.save(cpu, r1);
  second.save(cpu, r2);
  if (!installed()) return Check::addressing;
  cpu.condition().set_by_sign(next(first) - next(second));
  return done;
}

}  // namespace s370::core::instructions
