// What s370 call shares with s370 run.
#pragma once

#include <string>
#include <vector>

#include "tools/commands/loading.hpp"
#include "tools/commands/outputs.hpp"

namespace s370::tools {

struct RunOptions {
  OutputOptions outputs;
  bool accuracy = false;
  std::vector<std::string> shown;  ///< storage for the report on accuracy
};

int run_session(Session& session, const RunOptions& options);

}  // namespace s370::tools
