#include "tools/program/libraries.hpp"

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "loader/link/linker.hpp"
#include "tools/assembler/assembler.hpp"

namespace s370::tools {
namespace {

std::optional<loader::File> system_deck(const std::string& entry) {
  const std::string_view source = core::system_routine(entry);
  if (source.empty()) return {};
  const loader::File file{"(built in)", {source.begin(), source.end()}};
  return loader::File{file.name, assembler::assemble(file, {}).deck};
}

/// The length of a control section; nothing if no sound module has it.
std::optional<std::uint32_t> length_in(const loader::Library& library, const std::string& name) {
  try {
    if (const loader::Module* module = library.find(name)) {
      for (const auto& [esdid, item] : module->items) {
        if (item.name == name && item.is_control_section()) return item.length;
      }
    }
  } catch (const loader::Error&) {
    // The link reports it, if it needs that module.
  }
  return {};
}

}  // namespace

void Libraries::read(std::span<const std::filesystem::path> paths, Frontend& frontend) {
  std::vector<std::string> warnings;
  for (const auto& path : paths) library_.add(path, warnings);
  for (const std::string& warning : warnings) frontend.warn(warning);
  match_error_handling();
}

/// FORTRAN's runtime comes with plain or extended error handling, under the same entry names. The
/// option table IHCUOPT tells which was installed: the plain kind's is only a header.
void Libraries::match_error_handling() {
  constexpr std::uint32_t header_length = 8;
  constexpr std::pair<const char*, const char*> plain_and_extended[] = {
      {"IHCFCOMH", "IHCECOMH"}, {"IHCFIOSH", "IHCEFIOS"}, {"IHCDIOSE", "IHCEDIOS"},
      {"IHCFINTH", "IHCEFNTH"}, {"IHCTRCH", "IHCETRCH"},  {"IHCTRCH", "IHCERRM"}};
  const bool plain = length_in(library_, "IHCFCOMH").has_value();
  const bool extended = length_in(library_, "IHCECOMH").has_value();
  if (plain || extended) library_.leave_out("IHCFCOME");  // FORTRAN E's
  if (!plain || !extended) return;
  const bool has_table = length_in(library_, "IHCUOPT") > header_length;
  for (const auto& [without, with] : plain_and_extended)
    library_.leave_out(has_table ? without : with);
}

loader::Image Libraries::link(std::span<const loader::File> decks,
                              loader::LinkOptions options) const {
  options.supply = system_deck;
  try {
    return loader::link(decks, options, library_);
  } catch (const loader::Error& error) {
    const std::string_view cause = error.what();
    if (!cause.starts_with("unresolved") || cause.find(" IBCOM# (") == std::string_view::npos)
      throw;
    throw loader::Error(fmt::format("{}; --library must name IBM's FORTRAN library", cause));
  }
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
  const auto there = placed_.find(origin);
  if (named_ == nullptr || (there != placed_.end() && there->second.name == name)) return;
  const loader::Image module = link_member(name, origin);
  const std::size_t end = origin + module.bytes.size();
  std::erase_if(placed_, [&](auto& each) { return each.first < end && each.second.end > origin; });
  placed_[origin] = {name, end};
  const auto take_place = [&](auto& all, const auto& own, auto end_of) {
    std::erase_if(all,
                  [&](const auto& each) { return each.address < end && end_of(each) > origin; });
    const auto after = std::ranges::find_if(all, [&](auto& each) { return each.address > origin; });
    all.insert(after, own.begin(), own.end());
  };
  take_place(named_->sections, module.sections,
             [](const auto& section) { return section.address + std::max(section.length, 1U); });
  take_place(named_->labels, module.labels, [](const auto& label) { return label.address + 1; });
}

}  // namespace s370::tools
