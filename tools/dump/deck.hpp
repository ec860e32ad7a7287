// A deck's cards, symbols, relocations and text.
#pragma once

#include <string_view>

#include "s370/loader/link.hpp"

namespace s370::tools {

using Print = void (*)(std::string_view);

/// A damaged deck is shown as far as it can be read, since that is when a dump is wanted most.
/// Then this throws its loader::Error.
void dump_deck(const loader::File& file, Print print);

}  // namespace s370::tools
