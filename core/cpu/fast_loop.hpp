// The fast path: decoded instructions that jump straight to one another.
#pragma once

#include "core/cpu/state.hpp"

namespace s370::core {

/// The largest budget: `slice` if tail calls become jumps, else less, as each call takes stack.
extern const u64 safe_slice;

/// Runs up to `budget` instructions, at most safe_slice, from state.address, which must be even,
/// under PSW key 0. Leaves the unused budget in state.budget. If state.pending is not `done`, the
/// instruction at state.address has not been counted, and pending says what is left to do for it.
void run_fast_loop(State& state, i64 budget);

/// Whether the instruction must take the careful path, whatever its operands.
bool needs_care(const State& state, const Instruction& instruction);

/// Whether the instruction may make a guarded store without ending the slice. A debugger must hear
/// of it first, and the history must have room for the code that is stored over.
bool may_store_in_slice(State& state, const Instruction& instruction);

/// Marks bytes as code, so that a store into them is noticed.
void guard_code(State& state, u32 address, u32 length, u8 flags);

/// Has the instruction at `address` decoded afresh when it is next reached.
void undecode(State& state, u32 address);

/// Has every instruction decoded and translated afresh.
void forget_code(State& state);

}  // namespace s370::core
