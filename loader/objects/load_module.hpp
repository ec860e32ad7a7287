// Load modules, as the linkage editor writes them.
#pragma once

#include <cstdint>

#include "loader/objects/module.hpp"
#include "loader/records/records.hpp"

namespace s370::loader {

/// Its records may be joined bare, or have descriptor words. Then its directory entry may be first.
bool is_load_module(Bytes bytes);

/// Whether an entry of a partitioned data set's directory is long enough to have the next two.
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
