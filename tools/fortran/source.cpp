#include "tools/fortran/source.hpp"

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include <fmt/format.h>

#include "core/isa/opcode.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::fortran {
namespace {

constexpr std::size_t continuation_column = 5;  // from 0
constexpr std::size_t statement_column = 6;
constexpr std::size_t sequence_column = 72;
constexpr std::size_t card_columns = 80;
constexpr std::size_t max_cards = 1'000'000;
constexpr std::size_t max_source_messages = 100;
constexpr std::size_t none = std::string_view::npos;
constexpr std::string_view label_characters = " 0123456789";

bool is_alphameric(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '$'; }

/// A tab in the label field leads to column 7, or to column 6 if a digit from 1 to 9 follows.
/// Control characters stay, as programs ring the bell with them.
std::string in_columns(std::string_view line) {
  const std::size_t tab = line.find_first_not_of(label_characters);
  if (tab > continuation_column || line[tab] != '\t') return plain_line(line, true);
  std::string rest{line.substr(tab + 1)};
  const bool continues = !rest.empty() && is_digit(rest[0]) && rest[0] != '0';
  return plain_line(
      fmt::format("{:{}}{}", line.substr(0, tab), statement_column - std::size_t{continues}, rest),
      true);
}

bool is_comment(std::string_view text) {
  const std::size_t first = text.substr(0, sequence_column).find_first_not_of(' ');
  return first == none || (text[first] == '!' && first != continuation_column) ||
         (first == 0 && std::string_view{"Cc*"}.find(text[0]) != none);
}

bool is_continuation(std::string_view text) {
  return text.size() > continuation_column && text[continuation_column] != ' ' &&
         text[continuation_column] != '0' && text.find_first_not_of(' ') == continuation_column;
}

/// As in DSORG=PS,MACRF=GM. An assignment has commas only in parentheses and literals.
bool is_operand_list(std::string_view statement) {
  int depth = 0;
  bool quoted = false;
  for (const char c : statement) {
    if (c == '\'') quoted = !quoted;
    if (quoted) continue;
    if (c == ',' && depth == 0) return true;
    depth += int{c == '('} - int{c == ')'};
  }
  return false;
}

/// 1 if only FORTRAN has such a line, -1 if it is assembler's, or else 0. Unless the file has a
/// FORTRAN name, a word in the label field counts for assembler.
int evidence_of(const std::string& line, bool fortran_name) {
  const std::string text = upper_case(line.substr(0, sequence_column));
  if (is_comment(text) || is_continuation(text)) return 0;
  const std::size_t first = text.find_first_not_of(label_characters);
  if (first == none) return 0;
  if (first >= statement_column) {
    const std::string_view statement = trimmed(std::string_view{text}.substr(statement_column));
    const std::string packed = without_blanks(statement);
    if (is_assignment(statement)) return is_operand_list(statement) ? 0 : 1;
    if (is_one_of(packed,
                  "WRITE(* FORMAT(* SUBROUTINE* FUNCTION* DIMENSION* CONTINUE GOTO* BLOCKDATA "
                  "COMMON* INTEGER* REAL* DOUBLEPRECISION* LOGICAL* COMPLEX* IMPLICIT* STOP") ||
        packed.starts_with("PRINT*,"))
      return 1;
  } else if (first < continuation_column && !fortran_name) {
    return -1;
  }
  const std::string_view rest =
      trimmed(std::string_view{text}.substr(std::min(text.find(' '), text.size())));
  const std::string operation{rest.substr(0, rest.find(' '))};
  const bool assembles =
      core::find_opcode(operation) != nullptr ||
      is_one_of(operation,
                "CSECT START DSECT USING DC DS EQU BR B MACRO MEND TITLE LTORG AIF AGO SETA SETB "
                "SETC");
  return assembles ? -1 : 0;
}

/// Whether, as assembler source, the line's operands would continue on the next.
bool operands_go_on(std::string_view text) {
  return !is_comment(text) &&
         (trimmed(text.substr(0, sequence_column - 1)).ends_with(',') ||
          (text.size() >= sequence_column && text[sequence_column - 1] != ' '));
}

/// Follows one statement across its cards, and puts all but its literals in capitals.
class StatementScan {
 public:
  /// Scans columns 7 to 72. A remark after ! becomes blanks. False if a literal cannot be punched.
  bool take(std::string& text) {
    bool punchable = true;
    for (std::size_t i = statement_column; i < sequence_column; ++i) {
      char& c = text[i];
      if (c == inner_apostrophe) c = '\'';
      if (hollerith_ != 0 || quoted_) {
        punchable = punchable && c != foreign_character;
        if (quoted_) quoted_ = c != '\'';
        if (hollerith_ != 0) --hollerith_;
      } else if (c == '!') {
        std::fill(&c, &text[sequence_column], ' ');
      } else if (c != ' ') {
        c = upper(c);
        take_code(c);
      }
    }
    return punchable;
  }

  /// A fault of the last card that the compiler would not report. Empty if there is none.
  std::string undiagnosed_fault() {
    const std::size_t from = std::exchange(checked_, code_.size());
    if (code_.starts_with("FORMAT(")) return {};
    if (const std::string constant = constant_out_of_range(from); !constant.empty())
      return constant + " is outside the range of 5.4E-79 to 7.2E75";
    if (const std::string bounds = oversized_bounds(from); !bounds.empty())
      return fmt::format("an array of {} does not fit in 16 MiB, and its size is cut", bounds);
    return {};
  }

 private:
  std::string constant_out_of_range(std::size_t from) const {
    for (std::size_t at = from; (at = code_.find_first_of("ED", at + 1)) != none;) {
      std::size_t first = code_.find_last_not_of(".0123456789", at - 1) + 1;
      if (first == 0 || (is_alphameric(code_[first - 1]) && code_[first] != '.')) continue;
      if (is_alphameric(code_[first - 1])) ++first;  // the period ends an operator, such as .LT.
      if (first >= at) continue;
      std::string number = code_.substr(first, 40);
      number[std::min(at - first, number.size() - 1)] = 'E';
      char* end = nullptr;
      const long double value = std::strtold(number.c_str(), &end);
      if (value >= 0x1p252L || (value != 0 && value < 0x1p-260L))
        return code_.substr(first, end - number.c_str());
    }
    return {};
  }

  std::string oversized_bounds(std::size_t from) const {
    if (!is_one_of(code_, "DIMENSION* COMMON* REAL* INTEGER* DOUBLE* COMPLEX*") ||
        is_assignment(code_))
      return {};
    const bool long_items = is_one_of(code_, "DOUBLE* COMPLEX*") || code_.starts_with("REAL*8");
    for (std::size_t at = from; (at = code_.find('(', at + 1)) != none;) {
      std::string bounds = code_.substr(at, code_.find(')', at) + 1 - at);
      double bytes = long_items ? 8 : 4;
      for (std::size_t i = 0; i < bounds.size(); i = bounds.find(',', i + 1))
        bytes *= std::strtod(bounds.c_str() + i + 1, nullptr);
      if (bytes >= 0x1p24) return bounds;
    }
    return {};
  }

  void take_code(char c) {
    const bool format = code_.starts_with("FORMAT(");
    // In READ (8'K), the apostrophe comes before a record's number.
    if (c == '\'') quoted_ = !(depth_ == 1 && !format && is_alphameric(code_.back()));
    if (c == 'H') hollerith_ = count_before(format);
    depth_ += int{c == '('} - int{c == ')'};
    code_ += hollerith_ != 0 ? ',' : c;
  }

  /// The count of a Hollerith constant, if one can stand here: REAL*8 H and DO 10 H have none.
  std::size_t count_before(bool format) const {
    const std::size_t last = code_.find_last_not_of("0123456789");
    if (last == none) return 0;
    const std::size_t repeated =
        code_[last] == '*' && last != 0 ? code_.find_last_not_of("0123456789", last - 1) : last;
    const bool constant =
        repeated != none && std::string_view{"(,/=.+-"}.find(code_[repeated]) != none;
    return format || constant ? parse_count(code_.substr(last + 1)).value_or(0) : 0;
  }

  std::string code_;  ///< so far, without blanks and the text of literals
  std::size_t checked_ = 0;
  std::size_t hollerith_ = 0;
  int depth_ = 0;
  bool quoted_ = false;
};

/// Columns 73 to 80 may hold a name or a number. Anything else there was meant as code.
bool runs_past_statement(std::string_view text) {
  if (text.size() <= sequence_column) return false;
  const std::string_view field = text.substr(sequence_column);
  if (trimmed(field).starts_with('!')) return false;
  const bool joined =
      text.size() < card_columns && field[0] != ' ' && text[sequence_column - 1] != ' ';
  return joined || text.size() > card_columns || field.find_first_of("(),=+*'") != none;
}

}  // namespace

bool is_assignment(std::string_view statement) {
  std::size_t at = std::ranges::find_if_not(statement, is_alphameric) - statement.begin();
  for (int depth = 0; at != 0 && at < statement.size(); ++at) {
    const char c = statement[at];
    if (depth == 0 && c != ' ' && c != '(') return c == '=';
    depth += int{c == '('} - int{c == ')'};
  }
  return false;
}

std::string SourceCard::cited() const {
  return displayed(trimmed(std::string_view{written}.substr(0, sequence_column)));
}

bool is_fortran(const loader::File& file) {
  const std::string extension = upper_case(std::filesystem::path{file.name}.extension().string());
  const std::string decoded = decode_text(file.bytes);
  const bool fortran_name = is_one_of(extension, ".F .FOR* .FTN .F66 .F77 .F90");
  constexpr int enough = 50;
  int evidence = 0;
  bool continued = false;
  for (std::string_view text = decoded; !text.empty() && std::abs(evidence) < enough;) {
    const std::string line = in_columns(take_line(text).substr(0, card_columns));
    if (!continued) evidence += evidence_of(line, fortran_name);
    continued = operands_go_on(line);
  }
  return evidence != 0 ? evidence > 0 : fortran_name;
}

Source read_source(const loader::File& file) {
  Source source{one_line(file.name)};
  std::size_t line = 0;
  const auto report = [&](Severity severity, std::string_view cause) {
    auto& kept = severity == Severity::error ? source.errors : source.warnings;
    if (kept.size() < max_source_messages)
      kept.push_back({severity, {source.file, line}, displayed(cause)});
  };
  const std::string decoded = decode_text(file.bytes);
  StatementScan scan;
  for (std::string_view rest = decoded; !rest.empty();) {
    if (++line > max_cards)
      throw Failure({source.file}, fmt::format("more than the limit of {} lines", max_cards));
    const std::string text = in_columns(take_line(rest).substr(0, 1000));
    if (text.empty()) continue;
    SourceCard card{line, text, text.substr(0, 160), is_comment(text)};
    card.text.resize(card_columns, ' ');
    if (card.comment) {
      card.text[0] = 'C';
      source.cards.push_back(std::move(card));
      continue;
    }
    const bool continues = is_continuation(text);
    if (!continues) scan = {};
    // FORTRAN IV allows no comment within a statement.
    while (continues && !source.cards.empty() && source.cards.back().comment)
      source.cards.pop_back();
    if (!scan.take(card.text))
      report(Severity::error, "a character of this literal is not in code page 037");
    if (const std::string fault = scan.undiagnosed_fault(); !fault.empty())
      report(Severity::warning, fault);
    const bool remark = text.find('!', statement_column) < sequence_column &&
                        card.text.find('!', statement_column) >= sequence_column;
    if (!remark && runs_past_statement(text)) {
      report(Severity::warning, fmt::format("a statement ends at column 72, so \"{}\" is not read",
                                            trimmed(text.substr(sequence_column, 40))));
    }
    source.cards.push_back(std::move(card));
  }
  while (!source.cards.empty() && source.cards.back().comment) source.cards.pop_back();
  return source;
}

}  // namespace s370::tools::fortran
