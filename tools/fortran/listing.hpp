// FORTRAN G's listing, divided into its program units.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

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

/// The listing in UTF-8, with blank lines and form feeds for its carriage control.
std::string printed(std::string_view listing);

}  // namespace s370::tools::fortran
