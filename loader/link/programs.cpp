// The decks and load modules in a container.
#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "loader/link/library.hpp"
#include "loader/text/encoding.hpp"

namespace s370::loader {
namespace {

/// Collects the programs that have this name or alias, and makes it the first of their names.
void find_programs(Member& container, const std::string& name, std::vector<Member*>& found) {
  for (Member& member : container.members) {
    find_programs(member, name, found);
    const auto own = std::ranges::find(member.names, name, &Member::Name::text);
    if (own == member.names.end() || !member.is_program()) continue;
    std::swap(*own, member.names.front());
    found.push_back(&member);
  }
}

bool defines(const Module& module, const std::string& name) {
  return std::ranges::count(module.labels, name, &EsdItem::name) != 0 ||
         std::ranges::any_of(module.items, [&](const auto& item) {
           return item.second.type == EsdType::section && item.second.name == name;
         });
}

}  // namespace

PartialDeck ProgramReader::read(const Member& member) {
  PartialDeck result = read_until_fault(file_of(member));
  for (const Module& module : result.deck.modules) {
    symbols_ += 1 + module.items.size() + module.labels.size();
    pieces_ += module.text.size() + module.patches.size() + module.relocations.size();
  }
  if (symbols_ > max_esd_items || pieces_ > max_rld_items) {
    throw Error(fmt::format(
        "{}: the members so far pass the limit of {} ESD items, or {} RLD items and pieces of text",
        member.title, max_esd_items, max_rld_items));
  }
  return result;
}

Deck read_program(const File& file, std::string& entry) {
  if (!is_container(file.bytes)) return read_deck(file);
  Member root = open_container(file);
  if (root.fault) throw root.error();
  std::vector<const Member*> programs;
  for (const Member* member : all_members(root)) {
    if (member->fault) throw member->error();
    if (member->is_program()) programs.push_back(member);
  }
  if (programs.empty()) {
    throw Error(
        fmt::format("{0}: holds no deck or load module; name a member as '{0}(MEMBER)': {1}",
                    file.name, list_of_paths(all_members(root))));
  }
  ProgramReader reader;
  const bool only_decks = std::ranges::all_of(
      programs, [](const Member* member) { return member->kind == Member::Kind::deck; });
  const std::string name = upper_case(entry);
  std::vector<Member*> named;
  if (!name.empty()) find_programs(root, name, named);
  if (named.size() == 1) programs = {named[0]};
  if (programs.size() > 1 && !only_decks) {
    throw Error(fmt::format("{0}: holds several programs; name one as '{0}(MEMBER)': {1}",
                            file.name, list_of_paths(programs)));
  }
  Deck all;
  for (const Member* member : programs) {
    PartialDeck read = reader.read(*member);
    if (read.fault) throw Error(*read.fault);
    if (!all.entry_statement) all.entry_statement = read.deck.entry_statement;
    for (Module& module : read.deck.modules) all.modules.push_back(std::move(module));
  }
  if (named.size() == 1 &&
      (all.modules[0].is_load_module ||
       std::ranges::none_of(all.modules, [&](auto& module) { return defines(module, name); }))) {
    if (!all.entry_statement) all.entry_statement = all.modules[0].entry;
    entry.clear();
  }
  return all;
}

}  // namespace s370::loader
