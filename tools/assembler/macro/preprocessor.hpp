// Macros and conditional assembly. What they generate goes straight to the program's first pass.
#pragma once

#include <cstddef>
#include <string>

#include "tools/assembler/macro/conditional.hpp"
#include "tools/assembler/macro/expansion.hpp"
#include "tools/assembler/macro/library.hpp"
#include "tools/assembler/macro/look_ahead.hpp"
#include "tools/assembler/macro/macro.hpp"
#include "tools/assembler/macro/structured.hpp"
#include "tools/assembler/source/diagnostics.hpp"
#include "tools/assembler/source/sources.hpp"
#include "tools/assembler/source/statement.hpp"

namespace s370::tools::assembler {

class OrdinaryAssembly;

/// Walks open code and the macros that it calls, and hands each statement to what deals with it.
/// It owns the statements that it generates, so it must outlive the program's passes.
class Preprocessor {
 public:
  Preprocessor(const Statements& open_code, const std::string& sysparm, Sources& sources,
               OrdinaryAssembly& ordinary, Diagnostics& diagnostics)
      : open_code_(open_code),
        ordinary_(ordinary),
        diagnostics_(diagnostics),
        expansion_(open_code, sysparm, ordinary, diagnostics),
        library_(sources, expansion_, diagnostics) {}

  void run();

 private:
  void execute(Activation& activation);
  void interpret(const Statement& statement, Activation& activation);
  void dispatch(const Statement& statement);
  void dispatch_structured();
  void call(const Macro& macro, const Statement& statement);

  const Statements& open_code_;
  OrdinaryAssembly& ordinary_;
  Diagnostics& diagnostics_;
  Expansion expansion_;
  LookAhead look_ahead_{open_code_, ordinary_, expansion_};
  MacroLibrary library_;
  Conditional conditional_{look_ahead_, expansion_};
  StructuredMacros structured_{look_ahead_};
  std::size_t calls_ = 0;
};

}  // namespace s370::tools::assembler
