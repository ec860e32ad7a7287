#include "tools/program/libraries.hpp"

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>

#include "loader/link/linker.hpp"
#include "tools/assembler/assembler.hpp"
#include "tools/fortran/runtime.hpp"

namespace s370::tools {
namespace {

std::optional<loader::File> system_deck(const std::string& entry) {
  const std::string_view source = core::system_routine(entry);
  if (source.empty()) return {};
  const loader::File file{"(built in)", {source.begin(), source.end()}};
  return loader::File{file.name, assembler::assemble(file, {}).deck};
}

}  // namespace

void Libraries::read(std::span<const std::filesystem::path> paths, Frontend& frontend) {
  std::vector<std::string> warnings;
  for (const auto& path : paths) library_.add(path, warnings);
  for (const std::string& warning : warnings) frontend.warn(warning);
  fortran::choose_error_handling(library_);
}

loader::Image Libraries::link(std::span<const loader::File> decks,
                              loader::LinkOptions options) const {
  options.supply = system_deck;
  return loader::link(decks, options, library_);
}

loader::Image Libraries::link_member(const std::string& name, std::uint32_t origin) const {
  return loader::link_member(name, {.origin = origin, .supply = system_deck}, library_);
}

Libraries::Fetched Libraries::fetch(const std::string& name, std::uint32_t origin) {
  try {
    loader::Image image = link_member(name, origin);
    return {std::move(image.bytes), image.entry};
  } catch (const loader::Error& error) {
    return {.failure = error.what()};
  }
}

void Libraries::placed(const std::string& name, std::uint32_t origin) {
  const auto there = loaded_.find(origin);
  if (image_ == nullptr || (there != loaded_.end() && there->second.name == name)) return;
  const loader::Image module = link_member(name, origin);
  const std::size_t end = origin + module.bytes.size();
  std::erase_if(loaded_, [&](auto& each) { return each.first < end && each.second.end > origin; });
  loaded_[origin] = {name, end};
  const auto replace_range = [&](auto& all, const auto& own, auto end_of) {
    std::erase_if(all,
                  [&](const auto& each) { return each.address < end && end_of(each) > origin; });
    const auto after = std::ranges::find_if(all, [&](auto& each) { return each.address > origin; });
    all.insert(after, own.begin(), own.end());
  };
  replace_range(image_->sections, module.sections,
                [](const auto& section) { return section.address + std::max(section.length, 1U); });
  replace_range(image_->labels, module.labels, [](const auto& label) { return label.address + 1; });
}

}  // namespace s370::tools
