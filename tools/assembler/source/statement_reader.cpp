// The card format: fields, comments and continuation.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "core/isa/opcode.hpp"
#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/sources.hpp"
#include "tools/assembler/source/syntax.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::assembler {
namespace {

constexpr auto npos = std::string_view::npos;

/// Gathers one statement from a line and its continuations.
class StatementReader {
 public:
  StatementReader(std::span<const Line> lines, const Columns& columns, Diagnostics& diagnostics)
      : lines_(lines), columns_(columns), diagnostics_(diagnostics) {}

  Statement read() && {
    if (is_comment(text(), mark_column_)) {
      read_comment();
    } else {
      read_fields();
    }
    statement_.lines = lines_.first(index_ + 1);
    statement_.label_column = static_cast<std::uint32_t>(margin_);
    statement_.operation_column += statement_.label_column;
    for (Statement::OperandPart& part : statement_.operand_parts)
      part.column += statement_.label_column;
    if (statement_.operation == "REPRO") read_card();
    return std::move(statement_);
  }

 private:
  /// The current line, or a later one. The reader's columns count from the begin column.
  std::string_view text(std::size_t ahead = 0) const {
    std::string_view line = lines_[index_ + ahead].text;
    if (columns_.exact) line = line.substr(0, columns_.end + (columns_.resume ? 1 : 0));
    return line.substr(std::min(margin_, line.size()));
  }

  void report(std::size_t column, const std::string& cause,
              Severity severity = Severity::error) const {
    diagnostics_.report(lines_[index_], margin_ + column, cause, severity);
  }

  /// Whether the columns after the mark are empty, or could be a sequence number.
  bool ends_like_a_card() const {
    return text().size() <= mark_column_ + 1 || (text().size() <= 80 && is_digit(text().back()));
  }

  /// The part of the line in which a field can start.
  std::string_view usable() const {
    return text().size() <= 80 ? text().substr(0, mark_column_) : text();
  }

  /// A continuation mark counts only if the next line is blank before the continue column.
  bool continued() const {
    if (text().size() <= mark_column_ || text()[mark_column_] == ' ' || index_ + 1 == lines_.size())
      return false;
    const std::size_t start = text(1).find_first_not_of(' ');
    return text().size() <= 80 && (ends_like_a_card() || text()[mark_column_ - 1] == ' ') &&
           start >= continue_column_;
  }

  /// A comment whose text merely runs through the continuation column is continued only by a line
  /// that starts exactly in the continue column.
  void read_comment() {
    if (!trimmed(text()).starts_with('*') && !text().starts_with(".*")) return;
    for (; continued() && !box_before_statement(); ++index_) {
      if (text()[mark_column_ - 1] == ' ' && ends_like_a_card()) continue;
      if (text(1).find_first_not_of(' ') != continue_column_ || !ends_like_a_card()) return;
      if (!is_comment(text(1))) warn_of_mark("comment");
    }
  }

  /// The asterisk at the edge of a box of comments takes no indented statement with it.
  bool box_before_statement() const {
    const std::string_view next = trimmed(text(1));
    const std::string word = upper_case(next.substr(0, next.find(' ')));
    return text()[mark_column_] == '*' &&
           (core::find_mnemonic(word).opcode != nullptr ||
            is_one_of(word,
                      "CSECT DSECT USING DROP ENTRY EXTRN DC DS ORG LTORG CNOP COPY MACRO END SAVE "
                      "RETURN CALL WTO ABEND GETMAIN FREEMAIN YREGS EQUREGS PROLOG EPILOG"));
  }

  void warn_of_mark(std::string_view what) const {
    report(
        mark_column_,
        fmt::format("this character in column {} makes the next line a {}", columns_.end + 1, what),
        Severity::warning);
  }

  /// The line after REPRO is a card, and no statement.
  void read_card() {
    statement_.operands.clear();
    statement_.operand_parts.clear();
    if (index_ + 1 == lines_.size()) return report(0, "REPRO needs a line after it");
    statement_.operands = lines_[++index_].text;
    statement_.lines = lines_.first(index_ + 1);
    statement_.operand_parts.resize(index_ + 1);
  }

  void read_fields() {
    const std::size_t label_end = std::min(text().find(' '), text().size());
    statement_.label = text().substr(0, label_end);
    const std::size_t start = usable().find_first_not_of(' ', label_end);
    if (start == npos)
      return report(0,
                    fmt::format("a name in column {} needs an operation after it", columns_.begin));
    const std::size_t end = std::min(text().find(' ', start), text().size());
    statement_.operation = upper_case(text().substr(start, end - start));
    statement_.operation_column = static_cast<std::uint32_t>(start);
    const std::string& operation = statement_.operation;
    blanks_in_parentheses_ = operation == "AIF" || operation == "AGO" ||
                             (operation.size() == 4 && operation.starts_with("SET"));

    std::size_t column = usable().find_first_not_of(' ', end);
    if (column == npos && continued()) {
      statement_.operand_parts.push_back({0, 0});
      ++index_;
      column = usable().find_first_not_of(' ');
    }
    while (column != npos) column = read_operands(column);
  }

  /// Returns the column at which the operands go on in the next line, if they do.
  std::size_t read_operands(std::size_t column) {
    statement_.operand_parts.push_back({static_cast<std::uint32_t>(statement_.operands.size()),
                                        static_cast<std::uint32_t>(column)});
    const bool more = continued();
    std::string part{more ? text().substr(0, mark_column_) : text()};
    part.resize(more ? mark_column_ : std::max(part.size(), column), ' ');
    std::size_t end = column;
    for (; end < part.size() &&
           (part[end] != ' ' || in_string_ || (blanks_in_parentheses_ && depth_ > 0));
         ++end) {
      if (part[end] == '\'' && (in_string_ || !is_attribute_quote(part, end)))
        in_string_ = !in_string_;
      if (!in_string_) depth_ += int{part[end] == '('} - int{part[end] == ')'};
    }
    statement_.operands += std::string_view{part}.substr(column, end - column);
    if (statement_.operands.size() > max_operands)
      diagnostics_.abandon(lines_[index_], overlong_operands());
    const bool comma = statement_.operands.ends_with(',') && statement_.operands != ",";
    if (!more && comma && dcb_goes_on()) return ++index_, usable().find_first_not_of(' ');
    if (!more) {
      check_length(end, comma);
      return npos;
    }
    if (end == mark_column_ && (in_string_ || !comma)) return ++index_, continue_column_;
    if (comma) return ++index_, usable().find_first_not_of(' ');
    // Only the remarks are continued, and not by text that merely runs through column 72.
    for (; continued() && text()[mark_column_ - 1] == ' ' && ends_like_a_card(); ++index_)
      warn_of_mark("remark");
    return npos;
  }

  /// PC/370 continues a DCB without a mark. No operation has an equals sign in it.
  bool dcb_goes_on() const {
    if (statement_.operation != "DCB" || index_ + 1 == lines_.size() || !text(1).starts_with(' '))
      return false;
    const std::string_view next = trimmed(text(1));
    return next.substr(0, next.find(' ')).find('=') != npos;
  }

  void check_length(std::size_t end, bool comma) const {
    const bool marked =
        text().size() > mark_column_ && text()[mark_column_] != ' ' && ends_like_a_card();
    if (marked && (in_string_ || comma || (end == 80 && text().size() == 80))) {
      report(
          mark_column_,
          fmt::format("column {} continues the statement, so the next line must start in column {}",
                      columns_.end + 1, margin_ + continue_column_ + 1));
    } else if (end > mark_column_ && !in_string_) {
      report(
          mark_column_,
          fmt::format(
              "the operands run past column {}; they are read whole, as other assemblers would not",
              columns_.end),
          Severity::warning);
    }
  }

  std::span<const Line> lines_;
  const Columns& columns_;
  std::size_t margin_ = columns_.begin - 1;
  std::size_t mark_column_ = columns_.end - margin_;  ///< a character here continues the statement
  std::size_t continue_column_ = columns_.resume.value_or(columns_.begin) - columns_.begin;
  Diagnostics& diagnostics_;
  Statement statement_;
  std::size_t index_ = 0;
  bool blanks_in_parentheses_ = false;
  bool in_string_ = false;
  int depth_ = 0;
};

}  // namespace

Columns parse_columns(std::string_view operands) {
  Cursor cursor{operands};
  const auto column = [&](std::string_view what, std::size_t min, std::size_t max) {
    const char* at = cursor.here();
    const auto value =
        is_digit(cursor.peek()) ? static_cast<std::size_t>(*cursor.self_defining_term()) : 0;
    if (value < min || value > max)
      throw Problem{at, fmt::format("the {} column must be from {} to {}", what, min, max)};
    return value;
  };
  Columns columns{.begin = column("begin", 1, 40), .resume = std::nullopt, .exact = true};
  if (cursor.take(',') && cursor.peek() != ',')
    columns.end = column("end", std::max<std::size_t>(41, columns.begin + 5), 80);
  if (cursor.take(',')) columns.resume = column("continue", columns.begin + 1, 40);
  cursor.expect_end();
  if (columns.end == 80) columns.resume.reset();  // no column is left for the mark
  return columns;
}

bool is_comment(std::string_view text, std::size_t end_column) {
  const std::size_t first = text.find_first_not_of(' ');
  return first == npos || (first >= end_column && text.size() <= 80) || text[first] == '*' ||
         text.starts_with(".*") || text.starts_with("//") || text.starts_with("/*");
}

Statement read_statement(std::span<const Line> lines, const Columns& columns,
                         Diagnostics& diagnostics) {
  return StatementReader{lines, columns, diagnostics}.read();
}

std::string overlong_operands() {
  return fmt::format("the operands are longer than {} characters", max_operands);
}

}  // namespace s370::tools::assembler
