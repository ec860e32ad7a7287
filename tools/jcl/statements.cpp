#include "tools/jcl/statements.hpp"

#include <algorithm>

#include "tools/support/text.hpp"

namespace s370::tools::jcl {
namespace {

constexpr std::size_t last_column = 71;
constexpr std::size_t string_resumes = 15;  ///< the column, from 0, on a continuation card
constexpr std::size_t max_card_length = 1000;
constexpr std::size_t max_statement_length = 10'000;
constexpr std::size_t max_cards = 2'000'000;
constexpr std::size_t max_statements = 10'000;

/// The card without its continuation mark or sequence number. Other text past column 71 is kept.
std::string statement_columns(std::string_view card) {
  std::string text = plain_line(card.substr(0, max_card_length));
  const bool numbered = text.size() > last_column + 1 && text.size() <= 80 &&
                        is_digit(text.back()) && (text.size() == 80 || text[last_column] == ' ');
  const bool marked = text.size() == last_column + 1 && text.back() != '\'' && text.back() != ')';
  if (numbered || marked) text.resize(last_column);
  return text;
}

/// Takes the word at the start, which may be empty, and the blanks after it.
std::string take_field(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find(' '));
  text.remove_prefix(std::min(text.find_first_not_of(' ', word.size()), text.size()));
  return upper_case(word);
}

class StatementReader {
 public:
  StatementReader(std::string_view text, const JobLog& log) : rest_(text), log_(log) {}

  std::vector<Statement> read() && {
    while (!rest_.empty()) {
      if (!at_control()) {
        Cards cards = take_data(false, {});
        const auto first = std::ranges::find_if(cards, [](const InputCard& card) {
          return !trimmed(statement_columns(card.text)).empty();
        });
        if (first != cards.end()) add({.line = first->line, .data = std::move(cards)});
      } else if (const std::string card = statement_columns(take().text); card.starts_with("/*")) {
        std::string_view text = card;
        if (card.size() > 2 && starts_name(card[2])) add({line_, "", take_field(text)});
      } else if (!card.starts_with("//*")) {
        read_statement(card);
      }
    }
    return std::move(statements_);
  }

 private:
  bool at_control() const { return rest_.starts_with("//") || rest_.starts_with("/*"); }

  InputCard take() {
    if (++line_ > max_cards) log_.fail(line_, "more than the limit of {} lines", max_cards);
    return {line_, take_line(rest_)};
  }

  void add(Statement statement) {
    if (statements_.size() == max_statements)
      log_.fail(statement.line, "more than the limit of {} JCL statements", max_statements);
    statements_.push_back(std::move(statement));
  }

  void read_statement(std::string_view card) {
    std::string_view text = card.substr(2);
    Statement statement{line_};
    statement.name = take_field(text);
    statement.operation = statement.name.empty() && text.empty() ? "//" : take_field(text);
    if (statement.operation.empty()) statement.operation = std::exchange(statement.name, {});
    read_operands(std::string{card}, card.size() - text.size(), statement);
    const std::string first = statement.first();
    if (statement.operation == "DD" && (first == "*" || first == "DATA")) {
      const auto given = statement.value("DLM");
      const std::string delimiter = given ? displayed(unquoted(*given)) : "/*";
      if (delimiter.size() < 2) log_.fail(statement.line, "DLM needs two characters");
      // JES2's rule: under DLM, nothing else ends the data.
      statement.data = take_data(first == "DATA" || given, delimiter);
      if (rest_.starts_with(delimiter)) {
        take();
      } else if (given) {
        log_.fail(statement.line, "no card starts with the delimiter {}", unquoted(*given));
      }
    }
    add(std::move(statement));
  }

  /// Operands go on after a comma, or within a string, on a card that has no name.
  void read_operands(std::string card, std::size_t start, Statement& statement) {
    std::string& operands = statement.operands;
    const bool matters = statement.operation == "EXEC" || statement.operation == "DD";
    for (bool in_string = false;;) {
      std::size_t end = start;
      for (; end < card.size() && (in_string || card[end] != ' '); ++end)
        in_string = in_string != (card[end] == '\'');
      card.resize(in_string ? std::max(end, last_column) : end, ' ');
      operands.append(card, start);
      if (operands.size() > max_statement_length)
        log_.fail(statement.line, "a statement of over {} characters", max_statement_length);
      if (!in_string && !operands.ends_with(',')) return;
      while (rest_.starts_with("//*")) take();
      if (!at_continuation()) {
        if (in_string && matters) log_.fail(statement.line, "a string has no closing apostrophe");
        return;
      }
      card = statement_columns(take().text);
      start = std::min(card.find_first_not_of(' ', 2), in_string ? string_resumes : card.size());
    }
  }

  bool at_continuation() const {
    std::string_view ahead = rest_;
    const std::string_view card = take_line(ahead);
    const CardFields fields = fields_of(card);
    return fields.name == "//" && !fields.operation.empty() && !is_statement(card);
  }

  Cards take_data(bool holds_jcl, const std::string& delimiter) {
    Cards cards;
    while (!rest_.empty() && !(holds_jcl ? rest_.starts_with(delimiter) : at_control()))
      cards.push_back(take());
    return cards;
  }

  std::string_view rest_;
  const JobLog& log_;
  std::size_t line_ = 0;
  std::vector<Statement> statements_;
};

}  // namespace

std::string Statement::first() const { return upper_case(operands.substr(0, operands.find(','))); }

std::optional<std::string_view> Statement::value(std::string_view keyword) const {
  for (const std::string_view item : items(operands)) {
    const std::size_t equals = item.find('=');
    if (equals != std::string_view::npos && upper_case(item.substr(0, equals)) == keyword)
      return item.substr(equals + 1);
  }
  return {};
}

bool is_statement(std::string_view line) {
  if (!line.starts_with("//") || line.starts_with("//*")) return false;
  const CardFields fields = fields_of(line);
  return fields.operation == "JOB" || fields.operation == "EXEC" || fields.operation == "DD";
}

std::vector<Statement> read_statements(std::string_view text, const JobLog& log) {
  return StatementReader{text, log}.read();
}

std::vector<std::string_view> items(std::string_view list) {
  if (list.starts_with('(') && list.ends_with(')')) list = list.substr(1, list.size() - 2);
  std::vector<std::string_view> all;
  std::size_t start = 0;
  int depth = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < list.size(); ++i) {
    in_string = in_string != (list[i] == '\'');
    if (in_string) continue;
    depth += int{list[i] == '('} - int{list[i] == ')'};
    if (list[i] != ',' || depth > 0) continue;
    all.push_back(list.substr(start, i - start));
    start = i + 1;
  }
  if (!list.empty()) all.push_back(list.substr(start));
  return all;
}

std::string unquoted(std::string_view value) {
  if (value.starts_with('(') && value.ends_with(')')) value = value.substr(1, value.size() - 2);
  std::string text;
  bool in_string = false;
  for (std::size_t i = 0; i < value.size(); ++i) {
    const std::string_view two = value.substr(i, 2);
    if (two == "&&" || (in_string && two == "''")) {
      text += value[i++];
    } else if (value[i] == '\'') {
      in_string = !in_string;
    } else {
      text += value[i] == inner_apostrophe ? '\'' : value[i];
    }
  }
  return text;
}

CardFields fields_of(std::string_view card) {
  const std::string columns = statement_columns(card);
  std::string_view text = columns;
  return {take_field(text), take_field(text), take_field(text)};
}

}  // namespace s370::tools::jcl
