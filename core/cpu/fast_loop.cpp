// Decoding into slots, and leaving the loop. Every halfword of storage has a slot, so a branch
// needs no search.
#include "core/cpu/fast_loop.hpp"

#include <algorithm>
#include <utility>

#include "core/cpu/break_filter.hpp"
#include "core/cpu/step.hpp"
#include "core/cpu/threaded.hpp"
#include "core/cpu/translation.hpp"

namespace s370::core {
namespace threaded {
namespace {

void leave(State& state, const Slot* slot, i64 budget) {
  stop_at(state, slot, budget, leave_fast_loop);
}

/// The operations on characters and bytes, which neither branch nor interrupt in the fast loop.
bool always_goes_on(const Opcode& row) {
  using enum Syntax;
  return (row.syntax == si || row.syntax == s || row.syntax == ss || row.syntax == ss_two) &&
         !row.has(trait::decimal | trait::drains);
}

/// The timer cannot read the subject of an EX afterwards, so it goes into the log.
void execute_timed(State& state, const Slot* slot, i64 budget) {
  const Cpu cpu = cpu_at(state, slot, 4, true);
  const u32 address = cpu.indexed_address(slot->fields);
  const Instruction subject = modified_subject(cpu, slot->fields.r1, address);
  const Opcode* row = find_opcode(subject);
  if (address % 2 != 0 || row == nullptr || !always_goes_on(*row))
    return leave(state, slot, budget);
  state.log.operands[budget] =
      cpu.addresses(*row, decode_fields(row->syntax, subject.bytes.data()));
  state.log.subjects[budget] = subject.bytes;
  if (interpret(cpu, subject)) return leave(state, slot, budget);
  *state.next_run_end++ = {cpu.next_address, 1, static_cast<u16>(budget - 1)};
  advance(state, slot, budget, 4, done);
}

/// For a slot at which translated code starts.
void leave_for_translation(State& state, const Slot* slot, i64 budget) {
  stop_at(state, address_of(state, slot), budget, done);
}

Threaded function_for(const State& state, const Instruction& instruction) {
  if ((state.guards[instruction.address] & guard::entry) != 0) return leave_for_translation;
  const Opcode* row = find_opcode(instruction);
  if (row == nullptr || needs_care(state, instruction)) return leave;
  if (state.counter != nullptr && row->has_hidden_work())
    return row->flow == Flow::execute ? execute_timed : leave;
  const bool needs_checks =
      (instruction.bytes[1] & row->reserved) != 0 || (state.strict_alignment && row->boundary > 1);
  return needs_checks ? run_carefully : handler_of(*row);
}

/// Guards an instruction's bytes, and fills in its slot.
void claim(State& state, u32 address) {
  const Instruction instruction = fetch_instruction(state, address);
  guard_code(state, address, instruction.length(), guard::decoded);
  Slot* slot = &state.slots[address / 2];
  if (Slot& next = slot[instruction.length() / 2]; next.run == nullptr) next.run = decode;
  if (const Opcode* row = find_opcode(instruction))
    slot->fields = decode_fields(row->syntax, instruction.bytes.data());
  slot->run = function_for(state, instruction);
}

}  // namespace

void stop_at(State& state, u32 address, i64 budget, Outcome pending) {
  state.address = address;
  state.budget = budget;
  state.pending = pending;
}

void stop_at(State& state, const Slot* slot, i64 budget, Outcome pending) {
  state.pending_instruction = fetch_instruction(state, address_of(state, slot));
  stop_at(state, address_of(state, slot), budget, pending);
}

void out_of_budget(State& state, const Slot* slot) {
  stop_at(state, address_of(state, slot), 0, done);
}

void run_carefully(State& state, const Slot* slot, i64 budget) {
  // The timer reads the instructions after the loop has run them, so none may change before that.
  if (state.counter != nullptr) return leave(state, slot, budget);
  const Instruction& instruction = state.pending_instruction =
      fetch_instruction(state, address_of(state, slot));
  if (!may_store_in_slice(state, instruction)) return leave(state, slot, budget);
  state.current = state.instructions + (state.budget - budget);
  const unsigned length = instruction.length();
  const Outcome outcome = interpret(cpu_at(state, slot, length, false), instruction);
  refresh_mirror(state);
  if (outcome && outcome.kind != Outcome::Kind::branch) {
    return stop_at(state, instruction.address, budget, outcome);
  }
  advance(state, slot, budget, length, outcome);
}

void decode(State& state, const Slot* slot, i64 budget) {
  const u32 address = address_of(state, slot);
  Slot* own = &state.slots[address / 2];
  // Past the end of storage, the run goes on from the start.
  if (own == slot || own->run == nullptr) claim(state, address);
  own->run(state, own, budget);
}

}  // namespace threaded

// The build defines S370_TAIL_CALLS along with the options that make them. A sanitizer undoes that.
#ifdef __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer) || \
    __has_feature(memory_sanitizer)
#undef S370_TAIL_CALLS
#endif
#endif
#if defined(S370_TAIL_CALLS) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
const u64 safe_slice = slice;
#else
const u64 safe_slice = 48;
#endif

void run_fast_loop(State& state, i64 budget) {
  state.budget = budget;
  state.next_run_end = state.log.ends.data();
  const Slot* slot = &state.slots[state.address / 2];
  (slot->run != nullptr ? slot->run : threaded::decode)(state, slot, budget);
}

bool needs_care(const State& state, const Instruction& instruction) {
  const Opcode* row = find_opcode(instruction);
  return (row != nullptr && row->privileged) ||
         (state.guards[instruction.address] & guard::trap) != 0 ||
         (state.break_filter != nullptr && state.break_filter->wants(instruction));
}

bool may_store_in_slice(State& state, const Instruction& instruction) {
  if (state.break_filter != nullptr || state.history.crowded()) return false;
  constexpr u8 move_long_code = 0x0E;
  const Instruction effective =
      instruction.bytes[0] == execute_code ? *subject_of(state, instruction) : instruction;
  if (effective.bytes[0] != move_long_code) return true;
  const unsigned pair = r1_of(effective);
  const u32 first = state.gpr[pair] & address_mask;
  const u32 end = first + (state.gpr[pair | 1] & address_mask);
  std::size_t code = 0;
  for (u32 block = first / key_block_size; block * key_block_size < end; ++block)
    code += state.code_blocks[block % state.code_blocks.size()] ? key_block_size : 0;
  return code <= History::many_patches;
}

void guard_code(State& state, u32 address, u32 length, u8 flags) {
  for (u32 i = 0; i < length; ++i) {
    const u32 byte = (address + i) & address_mask;
    state.guards[byte] |= flags;
    state.code_blocks[byte / key_block_size] = true;
  }
}

void undecode(State& state, u32 address) {
  Threaded& run = state.slots[address / 2].run;
  if (run != nullptr) run = threaded::decode;
}

void forget_code(State& state) {
  settle_history(state);
  if (state.translation != nullptr) state.translation->forget_all();
  ++state.code_version;
  for (u32 block = 0; block < state.code_blocks.size(); ++block) {
    if (!std::exchange(state.code_blocks[block], false)) continue;
    for (u32 address = block * key_block_size; address < (block + 1) * key_block_size; ++address) {
      state.guards[address] &= ~(guard::code | guard::entry);
      undecode(state, address);
    }
  }
}

}  // namespace s370::core
