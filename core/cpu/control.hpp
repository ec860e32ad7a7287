// What the tools may ask of a running machine, beyond the public API.
#pragma once

#include <csignal>

#include "core/isa/integers.hpp"
#include "s370/core/machine.hpp"

namespace s370::core {

struct TranslationCounts {
  u64 blocks;        ///< translated so far
  u64 instructions;  ///< run in translated code
  u64 code_bytes;    ///< held now
  bool available;    ///< whether this build and host can translate
};

TranslationCounts translation_counts(const Machine& machine);

/// From now on a run ends early, as if its budget were spent, once a signal handler has set the
/// flag.
void halt_when(Machine& machine, const volatile std::sig_atomic_t& flag);

}  // namespace s370::core
