// Consecutive instructions that are translated together. A conditional branch does not end them.
#pragma once

#include <cstddef>
#include <unordered_map>
#include <vector>

#include "core/cpu/state.hpp"
#include "core/timing/serial.hpp"
#include "core/timing/serial_price.hpp"
#include "core/timing/usage.hpp"

namespace s370::core::translate {

inline constexpr std::size_t max_block = 48;
inline constexpr unsigned max_fetches = 16;  ///< in a piece: the bits of a signature's lane

/// One instruction of a block.
struct Site {
  Instruction instruction;
  const Opcode* opcode = nullptr;
  Fields fields{};
  RegisterSet writes = 0;
  bool may_branch = false;
  u8 index = 0;
  u8 piece = 0;           ///< the index at which its piece begins, for the timer
  bool restless = false;  ///< it keeps changing, so it is read from storage, and timed, by itself
  Dependence dependence = Dependence::none;  ///< under a serial model
  u32 usual_cycles = 0;                      ///< what its piece counts for it there
  SerialPrice* price =
      nullptr;                 ///< gives its true cycles, if they depend on floating-point operands
  const Work* work = nullptr;  ///< if there is a timer

  u32 next() const { return instruction.address + instruction.length(); }
};

struct Block {
  std::vector<Site> sites;
  std::vector<Work> works;
};

/// How often each byte has been stored into while it was translated.
using Changes = std::unordered_map<u32, unsigned>;

/// Has no sites if the first instruction must be left to the interpreter.
Block read_block(const State& state, u32 address, const Changes& changes);

}  // namespace s370::core::translate
