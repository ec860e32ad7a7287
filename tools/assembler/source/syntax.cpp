#include "tools/assembler/source/syntax.hpp"

#include <fmt/format.h>

#include "loader/text/ebcdic.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

/// Calls `visit` with the index and depth of each character outside strings, until it returns true.
void outside_strings(std::string_view text, auto visit) {
  bool in_string = false;
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\'' && (in_string || !is_attribute_quote(text, i))) in_string = !in_string;
    if (in_string) continue;
    depth += int{text[i] == '('} - int{text[i] == ')'};
    if (visit(i, depth)) return;
  }
}

}  // namespace

bool is_attribute_quote(std::string_view text, std::size_t at) {
  if (at == 0 || at + 1 >= text.size() ||
      (at > 1 && (continues_name(text[at - 2]) || text[at - 2] == '&')))
    return false;
  if (std::string_view{"LTKNDISO"}.find(upper(text[at - 1])) == std::string_view::npos)
    return false;
  if (text[at + 1] == '*' || text[at + 1] == '=') return true;
  if (!starts_name(text[at + 1]) && text[at + 1] != '&') return false;
  // D'&X' and L'&X(1)' are constants.
  int depth = 0;
  std::size_t end = at + 1;
  for (; end < text.size(); ++end) {
    const char c = text[end];
    if (c == '\'' || c == ' ' ||
        (depth == 0 && !continues_name(c) && c != '&' && c != '.' && c != '('))
      break;
    depth += int{c == '('} - int{c == ')'};
  }
  return end == text.size() || text[end] != '\'' || depth != 0;
}

std::vector<std::string_view> split_operands(std::string_view text) {
  std::vector<std::string_view> operands;
  std::size_t start = 0;
  outside_strings(text, [&](std::size_t i, int depth) {
    if (text[i] != ',' || depth > 0) return false;
    operands.push_back(text.substr(start, i - start));
    start = i + 1;
    return false;
  });
  if (!text.empty()) operands.push_back(text.substr(start));
  return operands;
}

std::size_t closing_parenthesis(std::string_view text) {
  if (!text.starts_with('(')) return 0;
  std::size_t close = 0;
  outside_strings(text, [&](std::size_t i, int depth) { return depth == 0 && (close = i) != 0; });
  return close;
}

std::optional<std::string_view> inside_parentheses(std::string_view text) {
  const std::size_t close = closing_parenthesis(text);
  if (close == 0 || close + 1 != text.size()) return {};
  return text.substr(1, close - 1);
}

std::vector<std::uint8_t> ebcdic_string(std::string_view inside) {
  std::vector<std::uint8_t> bytes;
  for (std::size_t i = 0; i < inside.size(); ++i) {
    const char c = inside[i];
    if (c == foreign_character)
      throw Problem{&inside[i], "this character is not in EBCDIC code page 037"};
    if ((c == '\'' || c == '&') && i + 1 < inside.size() && inside[i + 1] == c) ++i;
    bytes.push_back(loader::ebcdic_of(c == inner_apostrophe ? '\'' : c));
  }
  return bytes;
}

bool Cursor::take(char c) {
  if (at_end() || peek() != c) return false;
  skip();
  return true;
}

void Cursor::expected(std::string_view what) const {
  if (!at_end()) fail(fmt::format("expected {}, and found '{}'", what, rest().substr(0, 12)));
  fail(fmt::format("expected {}{}", what,
                   text_.ends_with(',') ? " (a blank after a comma ends the operands)" : ""));
}

void Cursor::expect(char c) {
  if (!take(c)) expected(c == ',' ? "a comma and another operand" : fmt::format("'{}'", c));
}

void Cursor::expect_end() const {
  if (!at_end()) expected("the end of the operands");
}

std::string Cursor::name() {
  std::string result;
  if (!starts_name(peek())) return result;
  const char* start = here();
  for (; continues_name(peek()); skip()) result += peek();
  if (result.size() > max_name) throw Problem{start, "a name can have at most 63 characters"};
  return result;
}

std::string Cursor::expect_name(std::string_view what) {
  if (!starts_name(peek())) expected(what);
  return name();
}

std::string_view Cursor::quoted() {
  expect('\'');
  const char* start = here();
  for (; peek() != '\'' || peek(1) == '\''; skip(peek() == '\'' ? 2 : 1)) {
    if (at_end()) throw Problem{start - 1, "the closing apostrophe is missing"};
  }
  skip();
  return {start, here() - 1};
}

std::optional<std::int32_t> Cursor::self_defining_term() {
  const char* start = here();
  const char type = peek();
  std::uint64_t value = 0;
  if (is_digit(type)) {
    for (; is_digit(peek()); skip()) {
      value = 10 * value + (peek() - '0');
      if (value > INT32_MAX) throw Problem{start, "a decimal term can be at most 2147483647"};
    }
    return static_cast<std::int32_t>(value);
  }
  if (peek(1) != '\'' || (type != 'X' && type != 'B' && type != 'C')) return {};
  skip();
  const std::string_view inside = quoted();
  if (inside.empty()) throw Problem{start, "the term is empty"};
  const auto shift_in = [&](int bits, unsigned digit) {
    value = value << bits | digit;
    if (value > UINT32_MAX) throw Problem{start, "a term can have at most 32 bits"};
  };
  if (type == 'C') {
    for (const std::uint8_t byte : ebcdic_string(inside)) shift_in(8, byte);
    return static_cast<std::int32_t>(value);
  }
  for (const char& c : inside) {
    const int digit = hex_digit(c);
    if (digit < 0 || (type == 'B' && digit > 1))
      throw Problem{&c, type == 'B' ? "not a binary digit" : "not a hex digit"};
    shift_in(type == 'B' ? 1 : 4, digit);
  }
  return static_cast<std::int32_t>(value);
}

DepthGuard::DepthGuard(int& depth, const Cursor& cursor) : depth_(depth) {
  if (depth >= max_expression_depth)
    cursor.fail(fmt::format("the expression is nested more than {} deep", max_expression_depth));
  ++depth_;
}

std::int32_t checked(std::int64_t value, const char* at) {
  if (value < INT32_MIN || value > INT32_MAX)
    throw Problem{at, "the value of the expression does not fit 32 bits"};
  return static_cast<std::int32_t>(value);
}

void check_storage(std::uint64_t bytes, const char* at, const char* excess, std::uint64_t max) {
  if (bytes > max) throw Problem{at, std::string{excess} + " than 16 MiB"};
}

}  // namespace s370::tools::assembler
