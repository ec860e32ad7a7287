#include "tools/assembler/assembly/listing_rows.hpp"

#include <algorithm>
#include <cstddef>
#include <map>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace s370::tools::assembler {
namespace {

std::string row_text(const ListingRow& row) {
  const Statement& statement = *row.statement;
  const auto code = [&](std::size_t first) {
    const auto rest = std::span{row.bytes}.subspan(std::min(first, row.bytes.size()));
    return fmt::format("{:02X}", fmt::join(rest.first(std::min<std::size_t>(rest.size(), 8)), ""));
  };
  const bool own_lines = row.literal.empty() && !statement.generated;
  const std::string source = own_lines             ? statement.lines[0].text
                             : row.literal.empty() ? statement.text()
                                                   : std::string(15, ' ').append(row.literal);
  std::string text = fmt::format(
      "{:6} {:16} {:>8} {:>6}{}{}", row.location ? fmt::format("{:06X}", *row.location) : "",
      code(0), row.value ? fmt::format("{:06X}", static_cast<std::uint32_t>(*row.value)) : "",
      own_lines ? std::to_string(statement.lines[0].number) : "",
      own_lines || !row.literal.empty() ? ' ' : '+', displayed(source));
  text.erase(text.find_last_not_of(' ') + 1);
  for (const Line& line : own_lines ? statement.lines.subspan(1) : std::span<const Line>{}) {
    text += fmt::format("\n{:39} {}", line.number, displayed(line.text));
  }
  if (row.bytes.size() > 8)
    text += fmt::format("\n{:06X} {}", row.location.value_or(0) + 8, code(8));
  return text + '\n';
}

}  // namespace

void ListingRows::add_statement(const Statement& statement) {
  if (!wanted_) return;
  rows_.push_back({.statement = &statement,
                   .hidden = !printing.now.on || (statement.generated && !printing.now.generated)});
}

void ListingRows::add_literal(const Statement& statement, std::string_view text,
                              const Value& location) {
  if (!wanted_) return;
  rows_.push_back({.statement = &statement, .literal = text, .hidden = !printing.now.on});
  show_location(location);
}

void ListingRows::show_location(const Value& location) {
  if (!rows_.empty() && !rows_.back().location)
    rows_.back().location = sections_.address_of(location);
}

void ListingRows::show_value(const Value& value) {
  if (!rows_.empty() && !rows_.back().value) rows_.back().value = sections_.address_of(value);
}

void ListingRows::show_bytes(const std::vector<std::uint8_t>& bytes) {
  if (rows_.empty()) return;
  std::vector<std::uint8_t>& shown = rows_.back().bytes;
  for (std::size_t i = 0; i < bytes.size() && shown.size() < 16; ++i) shown.push_back(bytes[i]);
}

std::string ListingRows::text(const SymbolTable& symbols, const Diagnostics& diagnostics) const {
  std::multimap<const Line*, std::string> messages;
  for (const auto& [line, diagnostic] : diagnostics.sorted()) {
    const char* kind = diagnostic.severity == Severity::error ? "error" : "warning";
    messages.emplace(line, fmt::format("*** {}: {}\n", kind, diagnostic.text));
  }
  std::string text = "Loc    Object code       Address   Line Source\n";
  for (const ListingRow& row : rows_) {
    const auto first = messages.lower_bound(row.statement->lines.data());
    const auto last = messages.upper_bound(&row.statement->lines.back());
    if (row.hidden && first == last) continue;
    if (row.statement->operation == "EJECT" || row.statement->operation == "TITLE") text += '\n';
    text += row_text(row);
    if (row.statement->operation == "SPACE") text += '\n';
    for (auto message = first; message != last; ++message) text += message->second;
    messages.erase(first, last);
  }

  std::vector<std::string> lines;
  for (const auto& [name, symbol] : symbols.all()) {
    if (is_internal(name) || symbol.weak) continue;
    lines.push_back(fmt::format("{:16} {:08X} {:6} {:6}\n", name,
                                static_cast<std::uint32_t>(sections_.address_of(symbol.value)),
                                symbol.value.length, symbol.statement->lines[0].number));
  }
  std::ranges::sort(lines);
  return text + fmt::format("\nSymbol           Value    Length   Line\n{}", fmt::join(lines, ""));
}

}  // namespace s370::tools::assembler
