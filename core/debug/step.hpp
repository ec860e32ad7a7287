// Looking into a machine, and stepping it so that the step can be taken back.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "core/timing/model.hpp"
#include "s370/core/supervisor.hpp"

namespace s370::core {

/// The instruction that would do the work now: the subject for an EX, as modified.
Instruction effective(const Machine& machine, const Instruction& instruction);

/// The addresses that the instruction's two base and displacement fields give now, with the index
/// if it has one.
std::array<u32, 2> operand_addresses(const Machine& machine, const Instruction& instruction);

/// What an instruction would use if it ran now.
struct Footprint {
  struct Field {
    u32 address = 0;
    u32 length = 0;
  };
  u32 writes = 0;                  ///< bit n is register n, as schedule.hpp numbers them
  std::array<Field, 2> fetches{};  ///< by storage operand; a length of 0 for none
};
Footprint footprint_of(const Machine& machine, const Instruction& instruction);

/// The last few instructions, oldest first.
std::vector<Instruction> recent_instructions(const Machine& machine);

struct SystemRecords;

/// All that a step changes besides the registers, storage and devices.
struct Undo {
  u64 instructions = 0;
  Totals totals;
  std::vector<u32> pipeline;
  u64 last_check_count = 0;
  Psw last_check_psw;
  /// Only if the step changed control registers or keys, or the supervisor served it.
  std::shared_ptr<const SystemRecords> system;
  std::size_t system_bytes = 0;
};

/// Runs one instruction and serves it; the supervisor's stores count as the instruction's. The
/// status is `limit` if the program has not ended. `schedule` gets the cycles up to
/// the next issue. The pointers may be null.
Ending step(Machine& machine, Supervisor* supervisor, Executed& executed, Schedule* schedule,
            Undo* undo);

/// Whether the step was cut short while it waited for input.
inline bool was_interrupted(const Ending& ending) {
  return ending.status == Ending::Status::limit && !ending.cause.empty();
}

/// Takes back any number of instructions from now. `supervisor` may be null.
Undo capture_state(const Machine& machine, const Supervisor* supervisor);

/// Comes after the registers and storage have been put back.
void take_back(Machine& machine, Supervisor* supervisor, const Undo& undo);

}  // namespace s370::core
