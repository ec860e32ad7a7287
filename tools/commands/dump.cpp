// s370 dump
#include <filesystem>
#include <vector>

#include "tools/commands/commands.hpp"
#include "tools/dump/dump.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"

namespace s370::tools {
namespace {

int dump_decks(CommandLine& line) {
  std::vector<std::filesystem::path> decks;
  line.paths("DECK", decks, "Object decks, load modules, containers, or members as 'FILE(MEMBER)'");
  line.require("DECK");
  line.parse();
  for (const auto& path : decks) {
    if (loader::host_path(path) != path) {
      dump_member(loader::read_member(path), print);
    } else if (const loader::File file = loader::read_file(path);
               loader::is_container(file.bytes)) {
      dump_member(open_container(file), print);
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
