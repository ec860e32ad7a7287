#pragma once

#include <cstddef>
#include <string>

#include "tools/session/session.hpp"
#include "tools/support/terminal.hpp"

namespace s370::tools {

/// The completion code in words, the failing instruction, its operands, and the likely cause.
std::string abend_report(const Session& session, const core::Ending& ending,
                         std::size_t width = max_line);

/// How the program ended, or where it was stopped.
std::string ending_report(const Session& session, const core::Ending& ending, std::size_t width);

std::string last_instructions(const Session& session, std::size_t width);

}  // namespace s370::tools
