// What the listing's program units mean for the user's file: messages, lines and names.
#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "loader/objects/module.hpp"
#include "tools/fortran/listing.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::fortran {
namespace {

/// Explanations of the compiler's tersest messages.
constexpr std::pair<std::string_view, std::string_view> meanings[] = {
    {"IEY001I", "the type does not suit: no function is generic, so a long argument takes DSQRT"},
    {"IEY002I", "with no label, this statement cannot be reached"},
    {"IEY003I", "a name has at most six characters"},
    {"IEY004I", "a comma is missing"},
    {"IEY007I", "the name is used in another way already"},
    {"IEY009I", "declarations, then statement functions, come before executable statements"},
    {"IEY010I", "the number is too large"},
    {"IEY011I", "the name is not an array, or a statement function comes too late"},
    {"IEY012I", "the number of subscripts is not that of the declaration"},
    {"IEY039I", "the subprogram has no RETURN statement"},
};

std::string_view meaning_of(const std::string& message, const SourceCard& card) {
  const std::string packed = without_blanks(card.statement());
  if (card.text.find_first_not_of(" 0123456789") < 5)
    return "columns 1 to 5 are for a label, and a statement starts in column 7";
  if (is_one_of(packed,
                "PROGRAM* CHARACTER* PARAMETER(* ELSE ELSEIF(* ENDIF ENDDO DOWHILE(* "
                "IMPLICITNONE SAVE* INTRINSIC* OPEN(* CLOSE(* INCLUDE'*") ||
      packed.ends_with(")THEN") || packed.starts_with("PRINT*") ||
      packed.find(",*)") != std::string::npos || packed.find(",*,") != std::string::npos ||
      packed.find("(*") != std::string::npos)
    return "this is later FORTRAN, and G compiles FORTRAN IV";
  for (const auto& [number, meaning] : meanings) {
    if (message.starts_with(number)) return meaning;
  }
  return {};
}

/// Whether the card could refer to a statement label, as any continuation card could.
bool takes_labels(const SourceCard& card) {
  return card.text[5] != ' ' ||
         (is_one_of(without_blanks(card.statement()),
                    "GOTO* IF(* DO* READ* WRITE(* PRINT* PUNCH* ASSIGN* CALL*") &&
          !is_assignment(trimmed(card.statement())));
}

/// Whether a label or name stands whole in the statement. A label may follow GOTO directly.
bool mentions(const SourceCard& card, const std::string& item) {
  const std::string_view text = card.statement();
  const bool label = is_digit(item[0]);
  const auto joins = [&](std::size_t at) {
    return at < text.size() &&
           (label ? is_digit(text[at]) || text[at] == '.' : continues_name(text[at]));
  };
  if (card.comment || (label && !takes_labels(card))) return false;
  for (std::size_t at = text.find(item); at != std::string_view::npos;
       at = text.find(item, at + 1)) {
    if (!joins(at - 1) && !joins(at + item.size())) return true;
  }
  return false;
}

/// The compiler lists undefined labels and the like after the END, so this finds their first use.
std::size_t first_mention(const ProgramUnit& unit, const Source& source, const std::string& item,
                          std::size_t last) {
  for (std::size_t i = unit.statements.empty() ? last : unit.statements[0]; i < last; ++i) {
    if (mentions(source.cards[i], item)) return i;
  }
  return last;
}

/// The map gives a dummy array a location, but that holds only its address.
bool is_dummy_array(const ProgramUnit& unit, const Source& source,
                    const ProgramUnit::Variable& variable) {
  if (!variable.array || unit.statements.size() < 2) return false;
  const std::string heading = without_blanks(source.cards[unit.statements[0]].statement());
  return (heading.starts_with("SUBROUTINE") || heading.find("FUNCTION") != std::string::npos) &&
         first_mention(unit, source, variable.name, unit.statements[1]) != unit.statements[1];
}

/// The listing has no cross-reference, so a use is the first executable statement with the name.
void add_external_uses(const ProgramUnit& unit, const loader::Module& module, const Source& source,
                       Compilation& result) {
  std::vector<const SourceCard*> executable;
  for (const ProgramUnit::Code& code : unit.code) {
    const auto next = std::ranges::upper_bound(unit.statements, code.card);
    const std::size_t end = next != unit.statements.end() ? *next : code.card + 1;
    for (std::size_t i = code.card; i < end; ++i) executable.push_back(&source.cards[i]);
  }
  for (const auto& [esdid, item] : module.items) {
    if (item.type != loader::EsdType::external) continue;
    for (const SourceCard* card : executable) {
      if (!mentions(*card, item.name)) continue;
      result.external_uses.try_emplace(item.name, SourceLocation{source.file, card->line});
      break;
    }
  }
}

}  // namespace

void add_messages(std::span<const ProgramUnit> units, const Source& source, Compilation& result) {
  result.errors = source.errors;
  result.warnings = source.warnings;
  for (const ProgramUnit& unit : units) {
    // Out of room, the compiler starts afresh, and its statistics forget the message.
    const auto is_too_large = [](const std::string& text) { return text.starts_with("IEY031I"); };
    const bool warns = unit.severity <= 4 && std::ranges::none_of(unit.messages, is_too_large,
                                                                  &ProgramUnit::Message::text);
    std::vector<Diagnostic>& all = warns ? result.warnings : result.errors;
    std::multimap<std::size_t, Diagnostic> by_card;
    const auto add = [&](std::size_t index, const std::string& text, const std::string& mark) {
      const SourceCard& card = source.cards[index];
      by_card.emplace(index, Diagnostic{warns ? Severity::note : Severity::error,
                                        {source.file, card.line},
                                        displayed(text) + (warns ? " (a warning)" : ""),
                                        displayed(card.written) + mark});
    };
    for (const auto& [text, card, column, items] : unit.messages) {
      const std::string_view meaning = meaning_of(text, source.cards[card]);
      const std::string mark =
          column ? fmt::format("\n{:>{}}{}{}", '^',
                               std::min(*column, source.cards[card].written.size()) + 1,
                               meaning.empty() ? "" : " ", meaning)
                 : "";
      if (is_too_large(text)) {
        add(card, text + ": the routine is too large for FORTRAN G; divide it", "");
        continue;
      }
      if (items.empty()) add(card, text, mark);
      for (const std::string& item : items)
        add(first_mention(unit, source, item, card), fmt::format("{} {}", text, item), "");
    }
    for (auto& [card, diagnostic] : by_card) {
      if (all.size() < max_messages) all.push_back(std::move(diagnostic));
    }
  }
}

void add_marks(std::span<const ProgramUnit> units, const Source& source, Compilation& result) {
  const loader::Deck deck = loader::read_deck({source.file, result.deck});
  std::map<std::string, std::set<std::pair<std::string, std::uint32_t>>> places;
  std::map<std::string, std::pair<std::string, std::uint32_t>> of_main;
  for (std::size_t i = 0; i < std::min(units.size(), deck.modules.size()); ++i) {
    const ProgramUnit& unit = units[i];
    if (unit.code.empty() || deck.modules[i].items.empty()) continue;  // BLOCK DATA
    const loader::EsdItem& section = deck.modules[i].items.begin()->second;
    for (std::size_t k = 0; k < unit.code.size(); ++k) {
      const auto [offset, index] = unit.code[k];
      const std::uint32_t end = k + 1 < unit.code.size() ? unit.code[k + 1].offset : section.length;
      const SourceCard& card = source.cards[index];
      if (end <= offset) continue;
      result.lines.push_back(
          {section.name, offset, end - offset, {source.file, card.line, card.cited()}});
    }
    add_external_uses(unit, deck.modules[i], source, result);
    for (const ProgramUnit::Variable& variable : unit.variables) {
      if (is_dummy_array(unit, source, variable)) continue;
      std::string home = variable.common.value_or(section.name);
      if (home.empty()) home = blank_common;
      result.labels.push_back(
          {home, variable.offset, fmt::format("{}:{}", section.name, variable.name)});
      places[variable.name].emplace(home, variable.offset);
      if (deck.modules[i].entry) of_main.try_emplace(variable.name, home, variable.offset);
    }
  }
  for (const auto& [name, all] : places) {
    if (!of_main.contains(name) && all.size() != 1) continue;
    const auto& [home, offset] = of_main.contains(name) ? of_main[name] : *all.begin();
    result.labels.push_back({home, offset, name});
  }
}

}  // namespace s370::tools::fortran
