// How a command ends.
#pragma once

#include <stdexcept>
#include <string_view>

#include "tools/support/diagnostic.hpp"

namespace s370::tools {

enum ExitStatus : int {
  exit_success = 0,
  exit_nonzero_result = 1,
  exit_bad_input = 2,
  exit_abend = 3,
  exit_limit = 4,
  exit_interrupted = 130,
};

/// Bad usage, bad input or a failed write. The message names the place and the cause.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  Failure(const SourceLocation& location, std::string_view cause)
      : std::runtime_error(located(location, cause)) {}
};

/// Output has failed, so not even the debugger can go on.
class WriteFailure : public Failure {
 public:
  using Failure::Failure;
};

}  // namespace s370::tools
