// Consecutive instructions that are translated together. A conditional branch does not end them.
#pragma once

#include <cstddef>
#include <unordered_map>
#include <vector>

#include "core/cpu/state.hpp"
#include "core/timing/cost_cache.hpp"
#include "core/timing/serial.hpp"
#include "core/timing/usage.hpp"

namespace s370::core::translate {

inline constexpr std::size_t max_block = 48;
inline constexpr unsigned max_fetches = 16;  ///< in a segment: the bits of a signature's lane

/// One instruction of a block.
struct Site {
  Instruction instruction;
  const Opcode* opcode = nullptr;
  Fields fields{};
  RegisterSet writes = 0;
  bool may_branch = false;
  u8 index = 0;
  /// Its bytes keep changing, so it is read from storage each time, and timed alone.
  bool self_modified = false;

  // If there is a timer.
  const TimedInstruction* timed = nullptr;
  u8 segment = 0;  ///< the index at which its segment begins
  // Under a serial model.
  Dependence dependence = Dependence::none;
  u32 usual_cycles = 0;             ///< what its segment counts for it
  CostCache* cost_cache = nullptr;  ///< gives its true cycles, if floating-point operands decide

  u32 next() const { return instruction.address + instruction.length(); }
};

struct Block {
  std::vector<Site> sites;
  std::vector<TimedInstruction> instructions;
};

/// How often each byte has been stored into while it was translated.
using StoreCounts = std::unordered_map<u32, unsigned>;

/// Has no sites if the first instruction must be left to the interpreter.
Block read_block(const State& state, u32 address, const StoreCounts& store_counts);

}  // namespace s370::core::translate
