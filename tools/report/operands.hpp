#pragma once

#include <string>
#include <vector>

#include "tools/session/session.hpp"

namespace s370::tools {

/// The registers and storage that the step's effective instruction names, one to a line.
std::vector<std::string> operand_lines(const Session& session, const StepRecord& step);

}  // namespace s370::tools
