// What a container holds.
#pragma once

#include "loader/containers/container.hpp"
#include "tools/dump/deck.hpp"

namespace s370::tools {

/// Lists a container's members, or shows a member. A damaged container is listed as far as it can
/// be read, and then this throws its first loader::Error.
void dump_member(const loader::Member& member, Print print);

}  // namespace s370::tools
