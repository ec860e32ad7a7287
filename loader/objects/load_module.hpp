// Load modules, as the linkage editor writes them.
#pragma once

#include <cstdint>

#include "loader/objects/module.hpp"
#include "loader/records/records.hpp"

namespace s370::loader {

/// Its records are simply joined, or each has a descriptor word. In the second form, its directory
/// entry may come first.
bool is_load_module(Bytes bytes);

/// Whether a directory entry is long enough to hold an entry point and a storage size.
bool describes_load_module(Bytes directory);
std::uint32_t entry_point_of(Bytes directory);
std::uint32_t storage_needed(Bytes directory);

/// Adds the module to `result`, as far as it can be read. Throws Error.
void read_load_module(const File& file, PartialDeck& result);

/// A sound module of a kind that cannot be linked.
class Unsupported : public Error {
 public:
  using Error::Error;
};

}  // namespace s370::loader
