#include "core/cpu/control.hpp"

#include "core/cpu/dispatch.hpp"
#include "core/cpu/translation.hpp"

namespace s370::core {

TranslationCounts translation_counts(const Machine& machine) {
  const Translation* translation = machine.state().translation;
  TranslationCounts counts = translation != nullptr ? translation->counts : TranslationCounts{};
  counts.available = can_translate();
  return counts;
}

void halt_when(Machine& machine, const volatile std::sig_atomic_t& flag) {
  machine.state().halt = &flag;
}

}  // namespace s370::core
