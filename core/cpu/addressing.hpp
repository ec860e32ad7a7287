// Addressing exceptions, on a machine with less than 16 MiB.
#pragma once

#include "core/cpu/cpu.hpp"

namespace s370::core {

inline bool is_installed(const State& state, u32 address, u32 length) {
  return length == 0 || state.installed == storage_size ||
         (address & address_mask) + length <= state.installed;
}

/// Whether all that the instruction will touch is there. MVCL and CLCL find that out as they go.
bool operands_installed(Cpu cpu, const Instruction& instruction);

}  // namespace s370::core
