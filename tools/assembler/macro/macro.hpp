// Macros and conditional assembly.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "tools/assembler/macro/expansion.hpp"
#include "tools/assembler/macro/look_ahead.hpp"
#include "tools/assembler/source/diagnostics.hpp"
#include "tools/assembler/source/sources.hpp"
#include "tools/assembler/source/statement.hpp"

namespace s370::tools::assembler {

/// Statements, and where their sequence symbols are.
struct Body {
  Statements statements;
  std::unordered_map<std::string, std::size_t> targets{};
};

struct Macro {
  Body body;
  std::string label_parameter;
  std::vector<std::string> positional;
  std::unordered_map<std::string, std::string> keywords;  ///< with their defaults
};
using Macros = std::unordered_map<std::string, std::shared_ptr<const Macro>>;

Body body_of(Statements statements, Diagnostics& diagnostics);

/// Takes the index of a MACRO statement, and returns the one after its MEND.
std::size_t define_macro(const Statements& statements, std::size_t first, Macros& into,
                         Diagnostics& diagnostics);

/// From the folders, or else the built-in one. Null if there is none.
std::shared_ptr<const Macro> load_macro(const std::string& name, Sources& sources,
                                        Expansion& expansion);

/// The parameters, with the values that the statement gives them, and the system variable symbols.
Frame bind_variables(const Macro& macro, const Statement& statement, std::size_t call_number,
                     Expansion& expansion);

/// The state of one macro call, or of open code: its variables and its next statement.
struct Activation {
  const Body& body;
  Frame frame{};
  std::size_t next = 0;
  std::int32_t branches_left = max_branches;
};

/// Carries out SETx, LCLx, GBLx, AIF, AGO and the like. False if the statement is none of them.
bool run_conditional(const Statement& statement, Activation& activation, LookAhead& look_ahead,
                     Expansion& expansion);

/// Expands open code. What it generates goes straight to the first pass of ordinary assembly.
void preprocess(const Statements& open_code, Sources& sources, Expansion& expansion);

}  // namespace s370::tools::assembler
