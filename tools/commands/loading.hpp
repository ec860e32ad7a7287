// The options of every command that loads a program.
#pragma once

#include "tools/commands/console.hpp"
#include "tools/session/session.hpp"
#include "tools/support/command_line.hpp"

namespace s370::tools {

struct Loading {
  LoadOptions options;
  Console console;

  /// The files to load, and the machine to load them into.
  void declare(CommandLine& line);
  void declare_machine(CommandLine& line);
  void declare_limit(CommandLine& line);
};

}  // namespace s370::tools
