#include "tools/program/source_map.hpp"

#include <algorithm>
#include <utility>

namespace s370::tools {

void SourceMap::add(const std::string& file, Compilation compilation, const loader::Image& image) {
  std::unordered_map<std::string, std::uint32_t> origins;
  for (const loader::Section& section : image.sections) {
    if (section.file == file || (section.common && !section.name.empty()))
      origins.try_emplace(section.name, section.address);
    if (section.common && section.name.empty()) origins.emplace(blank_common, section.address);
  }
  for (LineMark& line : compilation.lines) {
    if (!origins.contains(line.section)) continue;
    const std::uint32_t address = origins[line.section] + line.offset;
    lines_[address] = std::move(line);
  }
  // Of the names of one place, a plain one comes before ROUTINE:NAME.
  std::ranges::sort(compilation.labels, {}, [](const LabelMark& label) {
    return std::pair{label.text.find(':') != std::string::npos, std::string_view{label.text}};
  });
  for (LabelMark& label : compilation.labels) {
    if (!origins.contains(label.section)) continue;
    labels_.push_back({std::move(label.text), origins[label.section] + label.offset});
    label_at_.try_emplace(labels_.back().address, labels_.back().name);
  }
}

std::string_view SourceMap::label_at(std::uint32_t address) const {
  const auto found = label_at_.find(address);
  return found != label_at_.end() ? found->second : std::string_view{};
}

}  // namespace s370::tools
