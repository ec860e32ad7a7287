#include "tools/fortran/listing.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "loader/text/spacing.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::fortran {
namespace {

// Columns of a printed line. Column 0 holds the carriage control.
constexpr std::size_t card_indent = 16;
constexpr std::size_t index_column = card_indent + 72;
constexpr std::size_t index_digits = 8;

std::string_view field(std::string_view line, std::size_t first, std::size_t width) {
  return trimmed(line.substr(std::min(first, line.size()), width));
}

bool has(std::string_view line, std::string_view part) {
  return line.find(part) != std::string_view::npos;
}

std::vector<std::string> blank_separated(std::string_view text) {
  std::vector<std::string> words;
  for (text = trimmed(text); !text.empty(); text = trimmed(text.substr(words.back().size())))
    words.emplace_back(text.substr(0, text.find(' ')));
  return words;
}

class ListingReader {
 public:
  explicit ListingReader(std::size_t cards) : cards_(cards) {}

  std::vector<ProgramUnit> read(std::string_view listing) && {
    while (!listing.empty()) {
      const std::string_view line = take_line(listing);
      if (line.size() > 1 && !take_card(line) && !has(line, "  PAGE ")) take(line);
    }
    return std::move(units_);
  }

 private:
  enum class Part { other, items, map, code };

  ProgramUnit& unit() { return units_.empty() ? units_.emplace_back() : units_.back(); }

  bool take_card(std::string_view line) {
    const auto index = parse_count(field(line, index_column, index_digits));
    if (line.size() != index_column + index_digits || !index || *index >= cards_) return false;
    if (std::exchange(ended_, false)) units_.emplace_back();
    card_ = *index;
    part_ = Part::other;
    if (!field(line, 1, 9).empty()) unit().statements.push_back(card_);
    return true;
  }

  void take(std::string_view line) {
    const std::string_view text = trimmed(line.substr(1));
    constexpr std::string_view severity = "SEVERITY CODE IS";
    if (text.starts_with("*OPTIONS")) {
      ended_ = true;
    } else if (text.starts_with("*STATISTICS*")) {
      if (has(text, "NO DIAGNOSTICS GENERATED")) unit().severity = 0;
      if (const std::size_t at = text.find(severity); at != std::string_view::npos)
        unit().severity =
            static_cast<int>(parse_count(field(text, at + severity.size(), 9)).value_or(8));
    } else if (text.starts_with('*')) {
      take_marked_messages(line);
    } else if (text.find_first_not_of("$ ") == std::string_view::npos) {
      marks_ = line;
    } else if (text.starts_with("IEY") && text.size() > 7 && text[6] == 'I') {
      unit().messages.push_back({fmt::format("{}", fmt::join(blank_separated(text), " ")), card_});
      part_ = Part::items;
    } else if (text.starts_with("LOCATION ")) {
      part_ = Part::code;
    } else if (!field(line, 32, 1).empty() && field(line, 1, 31).empty()) {
      take_heading(text);
    } else if (part_ == Part::items) {
      for (std::string& item : blank_separated(text))
        unit().messages.back().items.push_back(std::move(item));
    } else if (part_ == Part::map && !text.starts_with("SYMBOL    LOCATION")) {
      take_variables(line);
    } else if (part_ == Part::code) {
      take_instruction(line);
    }
  }

  /// "01)  IEY013I SYNTAX" is for the first dollar sign of the line before.
  void take_marked_messages(std::string_view line) {
    for (std::size_t at = line.find(")  IEY", 2); at != std::string_view::npos;
         at = line.find(")  IEY", at + 1)) {
      std::size_t mark = marks_.find('$', card_indent);
      for (auto n = parse_count(line.substr(at - 2, 2)).value_or(1); n > 1 && mark < marks_.size();
           --n)
        mark = marks_.find('$', mark + 1);
      const std::string_view rest = line.substr(at + 1);
      unit().messages.push_back({std::string{trimmed(rest.substr(0, rest.find('*')))}, card_});
      if (mark < marks_.size()) unit().messages.back().column = mark - card_indent;
    }
  }

  void take_heading(std::string_view text) {
    const bool common = text.starts_with("COMMON BLOCK /");
    common_.reset();
    if (common) common_ = field(text, text.find('/') + 1, 8);
    array_ = text.starts_with("ARRAY");
    part_ = common || is_one_of(text, "SCALAR* ARRAY* EQUIVALENCE*") ? Part::map : Part::other;
  }

  void take_variables(std::string_view line) {
    const std::vector<std::string> words = blank_separated(line.substr(1));
    for (std::size_t i = 0; i + 1 < words.size(); i += 2) {
      if (const auto offset = parse_hex(words[i + 1]))
        unit().variables.push_back(
            {words[i], common_, static_cast<std::uint32_t>(*offset), array_});
    }
  }

  /// What comes before the first statement's code is the prologue and epilogue, of statement 1.
  void take_instruction(std::string_view line) {
    ProgramUnit& own = unit();
    const auto offset = parse_hex(field(line, 4, 6));
    const auto printed_number = parse_count(field(line, 10, 10));
    if (!offset || (!printed_number && !own.code.empty())) return;
    std::uint64_t number = printed_number.value_or(1);
    // Only the last four digits are printed.
    constexpr std::uint64_t round = 10'000;
    if (!own.code.empty() && number + round / 2 < last_number_)
      number += (last_number_ - number + round / 2) / round * round;
    if (number == 0 || number > own.statements.size()) return;
    last_number_ = number;
    own.code.push_back({static_cast<std::uint32_t>(*offset), own.statements[number - 1]});
  }

  std::size_t cards_;
  std::vector<ProgramUnit> units_;
  std::size_t card_ = 0;           ///< the last that was printed
  std::uint64_t last_number_ = 0;  ///< of the last statement that had code
  std::string_view marks_;
  Part part_ = Part::other;
  std::optional<std::string> common_;
  bool array_ = false;
  bool ended_ = false;
};

}  // namespace

std::string numbered(const std::string& card, std::size_t index) {
  return card.substr(0, index_column - card_indent) + fmt::format("{:0{}}", index, index_digits);
}

std::vector<ProgramUnit> read_listing(std::string_view listing, std::size_t cards) {
  return ListingReader{cards}.read(listing);
}

std::string printed(std::string_view listing) {
  std::string text;
  while (!listing.empty()) {
    std::string line{take_line(listing)};
    // The compiler leaves a flag byte after the name of a subprogram.
    if (line.starts_with('1') || has(line, "EFFECT*  NAME ="))
      std::ranges::replace_if(
          line, [](unsigned char c) { return c > '~'; }, ' ');
    text += loader::carriage_spacing(line[0], text.empty()).value_or("");
    text.append(displayed(line.erase(0, 1))).push_back('\n');
  }
  return text;
}

}  // namespace s370::tools::fortran
