// The careful path: one instruction at a time, with every check, and the interruptions.
#pragma once

#include <optional>

#include "core/cpu/cpu.hpp"

namespace s370::core {

/// While one exists, what the machine does is described in `executed`.
class Describing {
 public:
  Describing(State& state, Executed& executed, bool note_stores) : state_(state) {
    state.executed = &executed;
    state.note_stores = note_stores;
  }
  Describing(const Describing&) = delete;
  Describing& operator=(const Describing&) = delete;
  ~Describing() {
    state_.executed = nullptr;
    state_.note_stores = false;
  }

 private:
  State& state_;
};

/// Readies a description for the next step, keeping the memory of its lists.
inline void reset(Executed& executed) {
  executed.began = executed.branched = false;
  executed.subject.reset();
  executed.program_interruption = 0;
  executed.stores.clear();
  executed.arithmetic.clear();
}

/// Checks the instruction by its row of the opcode table, and executes it.
Outcome interpret(Cpu cpu, const Instruction& instruction);

/// Checks the address that it was fetched from, and interprets it.
Outcome execute_fetched(Cpu cpu, const Instruction& instruction);

/// The instruction at `address`, with the last byte of R1 ORed into its second byte.
inline Instruction modified_subject(Cpu cpu, unsigned r1, u32 address) {
  Instruction subject = fetch_instruction(*cpu.state, address);
  if (r1 != 0) subject.bytes[1] |= static_cast<u8>(cpu.gpr(r1));
  return subject;
}

/// What an EX would execute now. Nothing for any other instruction.
std::optional<Instruction> subject_of(State& state, const Instruction& instruction);

/// Why the machine cannot fetch an instruction now, if it cannot. Takes the interruption for a
/// PSW with a bad format first.
std::optional<Stop> stop_before_fetch(State& state);

/// Counts `instruction`, updates the PSW, and takes the interruption that `outcome` asks for.
std::optional<Stop> conclude(State& state, const Instruction& instruction, Outcome outcome);

/// Fetches, executes and concludes the next instruction.
std::optional<Stop> step_carefully(State& state);

/// Stores the PSW at `old_location`, with the code and length in BC mode, and loads a new one.
void swap_psw(State& state, u32 old_location, u32 new_location);

/// The time-of-day clock, from simulated time.
u64 time_of_day(const State& state);
inline constexpr u64 clock_microsecond = 4096;

/// Puts the code and the instruction's length into the PSW, and into the description of the step.
void note_program_interruption(State& state, u16 code, unsigned length);

}  // namespace s370::core
