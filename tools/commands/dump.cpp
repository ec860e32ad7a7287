// s370 dump
#include "tools/dump/dump.hpp"

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include "tools/commands/commands.hpp"
#include "tools/commands/console.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"

namespace s370::tools {
namespace {

/// The first fault is the error, and the rest of the damage comes as warnings.
void dump_with_damage(const loader::Member& member) {
  dump_member(member, print);
  auto members = all_members(member);
  members.insert(members.begin(), &member);
  const auto first =
      std::ranges::find_if(members, [](auto each) { return each->fault.has_value(); });
  for (const std::string& damage : damage_in(member)) {
    if (first == members.end() || damage != (*first)->error().what()) Console{}.warn(damage);
  }
  if (first != members.end()) throw(*first)->error();
}

int dump_decks(CommandLine& line) {
  std::vector<std::filesystem::path> decks;
  line.paths("DECK", decks, "Object decks, load modules, containers, or members as 'FILE(MEMBER)'");
  line.require("DECK");
  line.parse();
  for (const auto& path : decks) {
    if (loader::host_path(path) != path) {
      dump_with_damage(loader::read_member(path, true));
    } else if (const loader::File file = loader::read_file(path);
               loader::is_container(file.bytes)) {
      dump_with_damage(open_container(file));
    } else {
      dump_deck(file, print);
    }
  }
  return exit_success;
}

}  // namespace

const Command dump_command{"dump", "Show a deck or a load module, or list a container",
                           "  s370 dump prog.obj\n  s370 dump lib.xmi\n  s370 dump 'lib.xmi(PROG)'",
                           dump_decks};

}  // namespace s370::tools
