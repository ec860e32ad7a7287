// The listing, from rows that the final pass notes.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/assembler/assembly/pushable.hpp"
#include "tools/assembler/assembly/sections.hpp"
#include "tools/assembler/assembly/symbols.hpp"
#include "tools/assembler/operand/expression.hpp"
#include "tools/assembler/source/statement.hpp"

namespace s370::tools::assembler {

/// What the listing shows of one statement, or of a literal.
struct ListingRow {
  const Statement* statement;
  std::optional<std::uint32_t> location{};
  std::vector<std::uint8_t> bytes{};    ///< the first few
  std::optional<std::int32_t> value{};  ///< an operand's address, or what EQU gave
  std::string_view literal{};
  bool hidden = false;  ///< by PRINT
};

/// The options of PRINT.
struct Printing {
  bool on = true;
  bool generated = true;
};

/// The rows so far. The show functions fill in the last row, if there is one.
class ListingRows {
 public:
  ListingRows(const Sections& sections, bool wanted) : sections_(sections), wanted_(wanted) {}

  bool wanted() const { return wanted_; }

  void add_statement(const Statement& statement);
  void add_literal(const Statement& statement, std::string_view text, const Value& location);

  /// A row keeps its first location and its first value.
  void show_location(const Value& location);
  void show_value(const Value& value);
  void show_bytes(const std::vector<std::uint8_t>& bytes);

  /// Location, object code, address or value, line number and source; then the symbols.
  std::string text(const SymbolTable& symbols, const Diagnostics& diagnostics) const;

  Pushable<Printing> printing;

 private:
  const Sections& sections_;
  bool wanted_;
  std::vector<ListingRow> rows_;
};

}  // namespace s370::tools::assembler
