// Diagnostics on standard error. spdlog is slow to compile, so only log.cpp sees it.
#pragma once

#include <string_view>

namespace s370::tools {

/// In rising order of importance.
enum class Level { detail, summary, warning, error, none };

/// Sets the lowest level that is shown, which at first is `summary`.
void set_log_level(Level level);
bool logs(Level level);

/// Control characters in the message are replaced, so it stays on one line.
void log(Level level, std::string_view message);

}  // namespace s370::tools
