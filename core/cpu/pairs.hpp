// Two instructions that the fast loop runs as one.
#pragma once

#include "core/cpu/state.hpp"

namespace s370::core::threaded {

/// An instruction, as far as it chooses a function.
struct Found {
  std::size_t row;  ///< in the opcode table
  u8 second_byte;
};

/// Takes sound register numbers. The function finds each one's fields in its own slot. Null if the
/// two are not a pair.
Threaded pair_function(Found first, Found second);

}  // namespace s370::core::threaded
