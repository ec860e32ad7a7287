// The decks and load modules in a container.
#pragma once

#include <string>

#include "loader/containers/container.hpp"
#include "loader/objects/module.hpp"

namespace s370::loader {

/// Reads the members of one container, which together have the limits of one file of decks.
class ProgramReader {
 public:
  /// Throws Error only at a limit.
  PartialDeck read(const Member& member);

 private:
  std::size_t symbols_ = 0;
  std::size_t pieces_ = 0;
};

/// What a file given to the linker stands for. Of a container, that is the member that `entry`
/// names, else its one load module, else all its decks. Clears `entry` if it has served to choose a
/// member, whose own entry point then counts. Throws Error.
Deck read_program(const File& file, std::string& entry);

}  // namespace s370::loader
