// What s370 call shares with s370 timeline.
#pragma once

#include <filesystem>

#include "tools/commands/outputs.hpp"
#include "tools/commands/window.hpp"

namespace s370::tools {

struct TimelineOptions {
  Window window{.count = 40};
  std::filesystem::path svg;
  std::filesystem::path kanata;

  void declare(CommandLine& line);
};

int draw_session(Session& session, Console& console, const TimelineOptions& options,
                 const OutputOptions& output_options = {});

}  // namespace s370::tools
