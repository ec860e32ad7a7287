// What the machine asks of the translator, which is in core/translate.
#pragma once

#include "core/cpu/control.hpp"
#include "core/isa/integers.hpp"

namespace s370::core {

struct State;

/// A result of false means that the host has refused memory, and no translation may run again.
class Translation {
 public:
  virtual ~Translation() = default;

  /// Marks the address with guard::entry, unless its instruction is left to the interpreter.
  [[nodiscard]] virtual bool translate(u32 address) = 0;
  /// As run_fast_loop, from such an address; but it tells the timer itself, and may stop with
  /// budget left, even before the first instruction.
  [[nodiscard]] virtual bool run(i64 budget) = 0;

  /// A translated byte is about to change.
  virtual void forget(u32 address) = 0;
  virtual void forget_all() = 0;

  TranslationCounts counts{};
};

}  // namespace s370::core

// The translator is a library of its own, since asmjit's cannot go into a shared object. These are
// null where it is not linked.
extern "C" {
[[gnu::weak]] bool s370_can_translate();
[[gnu::weak]] s370::core::Translation* s370_make_translation(s370::core::State& state);
}
