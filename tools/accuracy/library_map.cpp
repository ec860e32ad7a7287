#include "tools/accuracy/library_map.hpp"

#include <iterator>

#include "tools/fortran/runtime.hpp"

namespace s370::tools::accuracy {

LibraryMap::LibraryMap(const loader::Image& image)
    : parts_{{0, Part::program}, {~0U, Part::program}} {
  for (const loader::Section& section : image.sections) {
    if (!fortran::is_runtime_section(section.name)) continue;
    parts_[section.address] =
        section.name == fortran::formatter_name ? Part::formatter : Part::library;
    parts_[section.address + section.length] = Part::program;
  }
  for (const loader::Symbol& label : image.labels) {
    const auto entry = library_entry(label.name);
    if (entry && part_at(label.address) == Part::library) entries_.emplace(label.address, *entry);
  }
}

void LibraryMap::look_up(std::uint32_t address) {
  const auto after = parts_.upper_bound(address);
  first_ = std::prev(after)->first;
  part_ = std::prev(after)->second;
  length_ = after->first - first_;
}

const LibraryEntry* LibraryMap::entry_at(std::uint32_t address) const {
  const auto found = entries_.find(address);
  return found != entries_.end() ? &found->second : nullptr;
}

}  // namespace s370::tools::accuracy
