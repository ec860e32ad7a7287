// The assembler, from bytes to a deck and a listing.
#include "tools/assembler/assembler.hpp"

#include <algorithm>
#include <string>

#include "loader/objects/module.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace s370::fuzz {

void try_input(Input input) {
  // The seeds beside it serve as COPY members and library macros.
  const loader::File source{S370_SEEDS "/assembler/input", {input.begin(), input.end()}};
  const auto assembly = tools::assembler::assemble(source, {.listing = true});
  require(assembly.deck.empty() != assembly.errors.empty(), "there is a deck or an error");
  for (const auto& message : assembly.errors) require_plain(to_string(message));
  for (const auto& message : assembly.warnings) require_plain(to_string(message));
  for (const auto& line : assembly.lines) require_plain(line.line.text);
  require_plain(assembly.listing);
  if (assembly.deck.empty()) return;
  const auto fault = loader::read_until_fault({"deck", assembly.deck}).fault;
  const bool warned = std::ranges::any_of(assembly.warnings, [](const auto& warning) {
    return warning.text.find("with its punched cards") != std::string::npos;
  });
  require(fault.has_value() == warned || assembly.warnings.size() >= tools::max_messages,
          "the loader reads what the assembler writes, or a warning says that it will not",
          fault ? fault->what() : "");
}

}  // namespace s370::fuzz
