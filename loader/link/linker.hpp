// Linking with libraries that have been read already. Both ignore options.libraries.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "loader/link/library.hpp"

namespace s370::loader {

/// The error of a link that lacks definitions.
class UnresolvedNames : public Error {
 public:
  /// The first reference to a name.
  struct Reference {
    std::string name;
    std::string file;
    std::string place;  ///< as the message gives it, such as "a.obj: card 3"
  };
  explicit UnresolvedNames(std::vector<Reference> all);

  std::vector<Reference> references;
};

/// Throws Error.
Image link(std::span<const File> decks, const LinkOptions& options, const Library& library);

/// What LOAD does, with automatic library call. The entry is that of the load module or alias; in a
/// deck it is `name`, else the entry on END, else the first section. Throws Error.
Image link_member(const std::string& name, const LinkOptions& options, const Library& library);

}  // namespace s370::loader
