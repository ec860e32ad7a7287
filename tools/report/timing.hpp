// Cycle counts as text.
#pragma once

#include <cstdint>
#include <string>

#include "core/timing/model.hpp"
#include "tools/session/session.hpp"

namespace s370::tools {

/// Zero of nothing.
double ratio(std::uint64_t part, std::uint64_t whole);
double simulated_seconds(const Session& session);
double simulated_mflops(const Session& session);

/// Instructions, and under a model cycles, time and rates.
std::string counts_summary(const Session& session);

/// Such as "R5", or "the store at MAIN+1A". Empty for a cause that awaits neither.
std::string awaited_name(const Session& session, core::Activity cause, std::uint32_t awaited);

}  // namespace s370::tools
