// The listings of s370 dump.
#pragma once

#include <string_view>

#include "loader/containers/container.hpp"

namespace s370::tools {

using Print = void (*)(std::string_view);

/// Shows cards, symbols, relocations and text. A damaged deck is shown as far as it can be read,
/// since that is when a dump is wanted most. Then this throws its loader::Error.
void dump_deck(const loader::File& file, Print print);

/// Lists a container's members, or shows a member. A damaged container is listed as far as it can
/// be read, and then this throws its first loader::Error.
void dump_member(const loader::Member& member, Print print);

}  // namespace s370::tools
