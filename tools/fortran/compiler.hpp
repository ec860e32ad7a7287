// IBM's FORTRAN G compiler, run on a machine of its own.
#pragma once

#include <string>
#include <vector>

#include "loader/link/library.hpp"
#include "tools/devices/frontend.hpp"
#include "tools/support/compilation.hpp"

namespace s370::tools::fortran {

struct CompileOptions {
  std::string parm{};  ///< the compiler's own options, such as "ID,NAME=PROG"
  bool listing = false;
};

/// Faults of the source are in the result. Throws Failure if the compiler is absent or fails.
Compilation compile(const loader::File& file, const CompileOptions& options,
                    const loader::Library& library, const Frontend& frontend);

/// Reorders decks so that their link does not start at a subprogram. `is_fortran` tells which of
/// them were compiled. Throws Failure if there are only FORTRAN subprograms.
void put_main_program_first(std::vector<loader::File>& decks, const std::vector<bool>& is_fortran);

}  // namespace s370::tools::fortran
