// IBM's FORTRAN G compiler, run on a machine of its own.
#pragma once

#include <string>

#include "tools/devices/frontend.hpp"
#include "tools/program/libraries.hpp"
#include "tools/support/compilation.hpp"

namespace s370::tools {

struct CompileOptions {
  std::string parm{};  ///< the compiler's own options, such as "ID,NAME=PROG"
  bool listing = false;
};

/// Faults of the source are in the result. Throws Failure if the compiler is absent or fails.
Compilation compile(const loader::File& file, const CompileOptions& options, Libraries& libraries,
                    const Frontend& frontend);

}  // namespace s370::tools
