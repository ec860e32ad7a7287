// Files that are often given in place of a deck, a container or source, and cannot serve as one.
#pragma once

#include <string>
#include <string_view>

#include "loader/records/records.hpp"

namespace s370::loader {

struct WrongKind {
  std::string_view name;   ///< in a listing, such as "ZIP archive"
  std::string_view cause;  ///< in a message, with the remedy
  bool (*sniff)(Bytes bytes);
  bool for_linker = false;  ///< it was meant to be linked, so a library says that it passes it over

  Error error(const std::string& file) const { return Error{file + ": " + std::string{cause}}; }
};

/// Null if it is of none. Ask only about a file that could not be read as a deck or a container.
const WrongKind* wrong_kind(Bytes bytes);

/// Throws Error if it is of a wrong kind.
void refuse_wrong_kind(const File& file);

}  // namespace s370::loader
