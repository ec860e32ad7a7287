// Chooses how the next instructions run: translated, in the fast loop, or carefully.
#pragma once

#include <optional>

#include "core/cpu/state.hpp"

namespace s370::core {

/// As Machine::run, but the budget also ends with the instruction that takes the time-of-day clock
/// to `alarm`.
Stop run_until(State& state, u64 budget, std::optional<u64> alarm);

bool can_translate();

}  // namespace s370::core
