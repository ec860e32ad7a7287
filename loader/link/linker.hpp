// Linking with libraries that have been read already. Both ignore options.libraries.
#pragma once

#include <span>
#include <string>

#include "loader/link/library.hpp"

namespace s370::loader {

/// Throws Error.
Image link(std::span<const File> decks, const LinkOptions& options, const Library& library);

/// What LOAD does, with automatic library call. The entry is that of the load module or alias; in a
/// deck it is `name`, else the entry on END, else the first section. Throws Error.
Image link_member(const std::string& name, const LinkOptions& options, const Library& library);

}  // namespace s370::loader
