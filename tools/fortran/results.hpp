// What the listing's program units mean for the user's file: messages, lines and names.
#pragma once

#include <span>

#include "tools/fortran/listing.hpp"
#include "tools/fortran/source.hpp"
#include "tools/support/compilation.hpp"

namespace s370::tools::fortran {

/// As in IBM's procedures, a unit whose severity is at most 4 has only warnings.
void add_messages(std::span<const ProgramUnit> units, const Source& source, Compilation& result);

/// `result.deck` has a module for each unit. A variable is named ROUTINE:NAME, and also NAME if it
/// is the main program's or the only one of that name.
void add_marks(std::span<const ProgramUnit> units, const Source& source, Compilation& result);

}  // namespace s370::tools::fortran
