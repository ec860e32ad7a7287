// FORTRAN G's listing, divided into its program units, and what they mean for the user's file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/fortran/source.hpp"
#include "tools/support/compilation.hpp"

namespace s370::tools::fortran {

/// The card with its index in the sequence field, by which read_listing knows it.
std::string numbered(const std::string& card, std::size_t index);

/// What the listing says of a main program or subprogram. A card is an index into Source::cards.
struct ProgramUnit {
  struct Message {
    std::string text;  ///< such as "IEY013I SYNTAX"
    std::size_t card = 0;
    std::optional<std::size_t> column{};  ///< from 0
    std::vector<std::string> items{};     ///< the labels or names that it lists
  };
  struct Code {
    std::uint32_t offset = 0;
    std::size_t card = 0;
  };
  struct Variable {
    std::string name;
    std::optional<std::string> common;
    std::uint32_t offset = 0;
    bool array = false;
  };

  std::vector<std::size_t> statements;  ///< the first card of each
  std::vector<Message> messages;
  int severity = 8;        ///< stays 8 if the listing breaks off before its statistics
  std::vector<Code> code;  ///< where each statement's instructions start
  std::vector<Variable> variables;
};

/// Takes the listing of `cards` numbered cards under SOURCE, LIST and MAP, in Latin-1.
std::vector<ProgramUnit> read_listing(std::string_view listing, std::size_t cards);

/// As in IBM's procedures, a unit whose severity is at most 4 has only warnings.
void add_messages(std::span<const ProgramUnit> units, const Source& source, Compilation& result);

/// `result.deck` has a module for each unit. A variable is named ROUTINE:NAME, and also NAME if it
/// is the main program's or the only one of that name.
void add_marks(std::span<const ProgramUnit> units, const Source& source, Compilation& result);

/// The listing in UTF-8, with blank lines and form feeds for its carriage control.
std::string printed(std::string_view listing);

}  // namespace s370::tools::fortran
