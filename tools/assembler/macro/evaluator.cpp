#include "tools/assembler/macro/evaluator.hpp"

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "loader/text/ebcdic.hpp"
#include "tools/assembler/source/limits.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

void skip_blanks(Cursor& cursor) {
  while (cursor.take(' ')) {
  }
}

bool take_word(Cursor& cursor, std::string_view word) {
  skip_blanks(cursor);
  for (std::size_t i = 0; i < word.size(); ++i) {
    if (cursor.peek(i) != word[i]) return false;
  }
  if (continues_name(cursor.peek(word.size()))) return false;
  cursor.skip(word.size());
  return true;
}

/// The entries of a sublist. Other text counts as one entry, and empty text as none.
std::vector<std::string_view> entries_of(std::string_view text) {
  const auto inside = inside_parentheses(text);
  if (inside && !inside->empty()) return split_operands(*inside);
  return text.empty() ? std::vector<std::string_view>{} : std::vector{inside.value_or(text)};
}

std::optional<std::int32_t> whole_term(std::string_view text) {
  Cursor cursor{text};
  try {
    const auto value = cursor.self_defining_term();
    return cursor.at_end() ? value : std::nullopt;
  } catch (const Problem&) {
    return {};
  }
}

/// The shorter string is the lower. Otherwise EBCDIC's order decides.
int compare(const std::string& a, const std::string& b) {
  if (a.size() != b.size()) return a.size() < b.size() ? -1 : 1;
  const auto [left, right] = std::ranges::mismatch(a, b);
  if (left == a.end()) return 0;
  return loader::ebcdic_of(*left) - loader::ebcdic_of(*right);
}

void check_length(std::size_t size, std::size_t max, const char* at) {
  if (size > max)
    throw Problem{at, fmt::format("the text would have more than {} characters", max)};
}

}  // namespace

Evaluator::Reference Evaluator::reference(Cursor& cursor) {
  const DepthGuard guard{depth_, cursor};
  const char* at = cursor.here();
  cursor.expect('&');
  const std::string name = cursor.name();
  const auto own = frame_.variables.find(name);
  const Variable* found = own != frame_.variables.end()      ? own->second.get()
                          : expansion_.system.contains(name) ? &expansion_.system.at(name)
                                                             : nullptr;
  const bool syslist = name == "SYSLIST" && !frame_.positional.empty();
  if (!syslist && found == nullptr) {
    throw Problem{
        at,
        fmt::format("undefined variable symbol &{}; for an ampersand in a string, write &&", name)};
  }
  const Variable::Kind kind = syslist ? Variable::Kind::parameter : found->kind;
  const bool indexed = syslist || found->array;
  const std::vector<std::string>& values = syslist ? frame_.positional : found->values;
  std::vector<std::int32_t> subscripts;
  if ((indexed || kind == Variable::Kind::parameter) && cursor.take('(')) {
    do {
      subscripts.push_back(number(cursor));
    } while (cursor.take(','));
    cursor.expect(')');
  }
  if (indexed && subscripts.empty())
    return {"", kind, static_cast<std::int32_t>(values.size()) - int{syslist}};

  for (std::size_t i = 0; i < subscripts.size(); ++i) {
    if (subscripts[i] < (syslist && i == 0 ? 0 : 1))
      throw Problem{at, fmt::format("the subscript of &{} is {}", name, subscripts[i])};
  }
  const std::size_t index = indexed ? subscripts[0] - int{!syslist} : 0;
  std::string_view value = index < values.size() ? values[index] : std::string_view{};
  for (const std::size_t subscript : std::span{subscripts}.subspan(indexed ? 1 : 0)) {
    expansion_.charge(value.size() / 2);
    const auto entries = entries_of(value);
    value = subscript <= entries.size() ? entries[subscript - 1] : std::string_view{};
  }
  if (value.empty() && (kind == Variable::Kind::arithmetic || kind == Variable::Kind::binary))
    value = "0";
  expansion_.charge(value.size() / 2);
  return {
      std::string{value}, kind,
      kind == Variable::Kind::parameter ? static_cast<std::int32_t>(entries_of(value).size()) : 0};
}

/// A period after a variable only ends its name.
std::string Evaluator::substitute(std::string_view text) {
  std::string result;
  bool in_string = false;
  for (Cursor cursor{text}; !cursor.at_end();) {
    if (cursor.peek() == '&' && starts_name(cursor.peek(1))) {
      result += reference(cursor).text();
      cursor.take('.');
      check_length(result.size(), std::max(text.size(), max_string) + max_string, text.data());
    } else if ((cursor.peek() == 'N' || cursor.peek() == 'K') && cursor.peek(2) == '&' &&
               !in_string && cursor.at_attribute()) {
      result += std::to_string(attribute(cursor).number);
    } else {
      if (cursor.peek() == '\'' &&
          (in_string || !is_attribute_quote(text, cursor.here() - text.data())))
        in_string = !in_string;
      const std::size_t count = cursor.peek() == '&' && cursor.peek(1) == '&' ? 2 : 1;
      result.append(cursor.here(), count);
      cursor.skip(count);
    }
  }
  return result;
}

std::int32_t Evaluator::as_number(const Operand& operand, const char* at) const {
  if (!operand.text) return operand.number;
  const std::string& text = *operand.text;
  if (text.empty()) return 0;
  if (const auto value = whole_term(text.substr(text[0] == '-' ? 1 : 0)))
    return checked(text[0] == '-' ? -std::int64_t{*value} : *value, at);
  const auto symbol = is_name(text) ? look_ahead_.find(upper_case(text)) : std::nullopt;
  if (symbol && symbol->value.known && symbol->value.absolute()) return symbol->value.offset;
  throw Problem{
      at, fmt::format("'{}' is neither a number nor a name that has been equated to one", text)};
}

std::int32_t Evaluator::number(Cursor& cursor) {
  const char* at = cursor.here();
  return as_number(disjunction(cursor), at);
}

std::string Evaluator::characters(Cursor& cursor) {
  const char* at = cursor.here();
  const Operand operand = term(cursor);
  if (!operand.text) throw Problem{at, "expected a string in apostrophes"};
  return *operand.text;
}

Evaluator::Operand Evaluator::disjunction(Cursor& cursor) {
  const char* at = cursor.here();
  Operand left = conjunction(cursor);
  for (bool exclusive = false; (exclusive = take_word(cursor, "XOR")) || take_word(cursor, "OR");) {
    const std::int32_t right = as_number(conjunction(cursor), at);
    left = {exclusive ? as_number(left, at) ^ right : as_number(left, at) | right};
  }
  return left;
}

Evaluator::Operand Evaluator::conjunction(Cursor& cursor) {
  const char* at = cursor.here();
  Operand left = relation(cursor);
  while (take_word(cursor, "AND")) left = {as_number(left, at) & as_number(relation(cursor), at)};
  return left;
}

Evaluator::Operand Evaluator::relation(Cursor& cursor) {
  const DepthGuard guard{depth_, cursor};
  const char* at = cursor.here();
  if (take_word(cursor, "NOT")) return {int{as_number(relation(cursor), at) == 0}};
  const bool left_is_variable = cursor.peek() == '&';
  Operand left = sum(cursor);
  // In each mask, 4 stands for low, 2 for equal and 1 for high.
  constexpr std::pair<std::string_view, int> relations[] = {{"EQ", 2}, {"NE", 5}, {"LT", 4},
                                                            {"LE", 6}, {"GT", 1}, {"GE", 3}};
  for (const auto& [word, mask] : relations) {
    if (!take_word(cursor, word)) continue;
    skip_blanks(cursor);
    const bool both_variables = left_is_variable && cursor.peek() == '&';
    const Operand right = sum(cursor);
    const bool as_text = left.text && right.text &&
                         !(both_variables && whole_term(*left.text) && whole_term(*right.text));
    const std::int64_t order = as_text ? compare(*left.text, *right.text)
                                       : std::int64_t{as_number(left, at)} - as_number(right, at);
    return {int{(mask & (order < 0 ? 4 : order == 0 ? 2 : 1)) != 0}};
  }
  return left;
}

Evaluator::Operand Evaluator::sum(Cursor& cursor) {
  Operand left = product(cursor);
  while (cursor.peek() == '+' || cursor.peek() == '-') {
    const char* at = cursor.here();
    cursor.skip();
    left = {checked(
        as_number(left, at) + std::int64_t{*at == '+' ? 1 : -1} * as_number(product(cursor), at),
        at)};
  }
  return left;
}

Evaluator::Operand Evaluator::product(Cursor& cursor) {
  Operand left = term(cursor);
  for (skip_blanks(cursor); cursor.peek() == '*' || cursor.peek() == '/'; skip_blanks(cursor)) {
    const char* at = cursor.here();
    cursor.skip();
    const std::int64_t a = as_number(left, at);
    const std::int64_t b = as_number(term(cursor), at);
    left = {checked(*at == '*' ? a * b : b == 0 ? 0 : a / b, at)};
  }
  return left;
}

Evaluator::Operand Evaluator::term(Cursor& cursor) {
  skip_blanks(cursor);
  const char* at = cursor.here();
  if (cursor.peek() == '+' || cursor.peek() == '-') {
    const DepthGuard guard{depth_, cursor};
    cursor.skip();
    return {checked(std::int64_t{*at == '+' ? 1 : -1} * as_number(term(cursor), at), at)};
  }
  if (cursor.take('(')) {
    Operand inner = disjunction(cursor);
    cursor.expect(')');
    return cursor.peek() == '\'' ? Operand{0, string(cursor, as_number(inner, at))} : inner;
  }
  if (cursor.peek() == '\'') return {0, string(cursor, 1)};
  if (cursor.peek() == '&') {
    Reference found = reference(cursor);
    const bool numeric =
        found.kind == Variable::Kind::arithmetic || found.kind == Variable::Kind::binary;
    return numeric && !found.value.empty() ? Operand{std::stoi(found.value)}
                                           : Operand{0, std::move(found.value)};
  }
  if (const auto value = cursor.self_defining_term()) return {*value};
  if (cursor.peek(1) == '\'') return attribute(cursor);
  const std::string name = cursor.expect_name("a number, a string or a variable symbol");
  return {as_number({0, name}, at)};
}

Evaluator::Operand Evaluator::attribute(Cursor& cursor) {
  const char* at = cursor.here();
  const char letter = cursor.peek();
  cursor.skip(2);
  const Reference found = cursor.peek() == '&'
                              ? reference(cursor)
                              : Reference{cursor.name(), Variable::Kind::character, 0};
  if (letter == 'K') return {static_cast<std::int32_t>(found.value.size())};
  if (letter == 'N') return {found.count};
  if (std::string_view{"TLDSI"}.find(letter) == std::string_view::npos)
    throw Problem{at, "the attributes are T, L, S, I, K, N and D"};
  if (letter == 'T' && found.value.empty()) return {0, "O"};
  if (letter == 'T' && whole_term(found.value)) return {0, "N"};
  const std::string name = upper_case(found.value.substr(
      0, std::ranges::find_if_not(found.value, continues_name) - found.value.begin()));
  if (letter == 'D') return {int{expansion_.context.symbols.current(name) != nullptr}};
  const auto symbol = found.value.starts_with('=')
                          ? look_ahead_.of_constant(std::string_view{found.value}.substr(1))
                          : look_ahead_.find(name);
  if (letter == 'T') return {0, std::string(1, symbol ? symbol->type_attribute() : 'U')};
  if (letter != 'L' && !(symbol && symbol->scale))
    throw Problem{at, fmt::format("'{}' is not a number's name, so it has no attribute {}",
                                  found.value, letter)};
  if (letter == 'S') return {*symbol->scale};
  if (!symbol || !symbol->value.length_known)
    throw Problem{at, fmt::format("the length of '{}' is not known here", found.value)};
  return {letter == 'I' ? symbol->integer() : static_cast<std::int32_t>(symbol->value.length)};
}

/// Strings, each perhaps with a substring's start and length, joined by periods.
std::string Evaluator::string(Cursor& cursor, std::int32_t times) {
  std::string result;
  while (true) {
    const char* at = cursor.here();
    cursor.expect('\'');
    std::string text;
    while (!cursor.take('\'') || cursor.peek() == '\'') {
      if (cursor.at_end()) throw Problem{at, "the closing apostrophe is missing"};
      const char* start = cursor.here();
      if (cursor.peek() == '&' && starts_name(cursor.peek(1))) {
        text += reference(cursor).text();
        cursor.take('.');
      } else {
        cursor.skip(cursor.peek() == '&' && cursor.peek(1) == '&' ? 2 : 1);
        text += cursor.since(start);
      }
      check_length(text.size(), max_string, at);
    }
    if (cursor.take('(')) {
      const std::int32_t start = number(cursor);
      cursor.expect(',');
      const std::int32_t length = cursor.take('*') ? INT32_MAX : number(cursor);
      cursor.expect(')');
      if (start < 1 || length < 0)
        throw Problem{at,
                      fmt::format("a substring cannot start at {} with length {}", start, length)};
      text = text.substr(std::min<std::size_t>(start - 1, text.size()), length);
    }
    check_length(result.size() + text.size() * std::max(times, 0), max_string, at);
    expansion_.charge(text.size() * std::max(times, 0) / 2);
    for (std::int32_t i = 0; i < times && !text.empty(); ++i) result += text;
    if (!cursor.take('.') && cursor.peek() != '\'') return result;
    times = 1;
    if (cursor.take('(')) {
      times = number(cursor);
      cursor.expect(')');
    }
  }
}

}  // namespace s370::tools::assembler
