// What s370 call shares with s370 debug.
#pragma once

#include <cstdint>

#include "tools/commands/loading.hpp"
#include "tools/commands/outputs.hpp"

namespace s370::tools {

/// The limit is on each command, so the session must have none. Only the final state can be
/// written.
int debug_session(Session& session, std::uint64_t max_instructions,
                  const OutputOptions& output_options = {});

}  // namespace s370::tools
