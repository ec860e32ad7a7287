#include "tools/assembler/operand/expression.hpp"

#include <algorithm>
#include <cstdlib>

#include <fmt/format.h>

#include "loader/text/ebcdic.hpp"
#include "tools/assembler/operand/constant.hpp"

namespace s370::tools::assembler {
namespace {

void add_to(Value& sum, const Value& other, int sign, const char* at) {
  sum.known = sum.known && other.known;
  sum.offset = sum.known ? checked(sum.offset + std::int64_t{sign} * other.offset, at) : 0;
  for (const Value::Term term : other.terms) {
    auto place = std::ranges::lower_bound(sum.terms, term.section, {}, &Value::Term::section);
    if (place == sum.terms.end() || place->section != term.section)
      place = sum.terms.insert(place, {term.section, 0});
    place->times += sign * term.times;
    if (std::abs(place->times) > 16 || sum.terms.size() > 16)
      throw Problem{at, "the expression has too many relocatable terms"};
    if (place->times == 0) sum.terms.erase(place);
  }
}

class Parser {
 public:
  Parser(Cursor& cursor, Scope& scope) : cursor_(cursor), scope_(scope) {}

  Value sum() {
    Value value = product();
    while (cursor_.peek() == '+' || cursor_.peek() == '-') {
      const char* at = cursor_.here();
      cursor_.skip();
      add_to(value, product(), *at == '+' ? 1 : -1, at);
    }
    return value;
  }

 private:
  /// Division by zero gives zero.
  Value product() {
    Value value = term();
    while (cursor_.peek() == '*' || cursor_.peek() == '/') {
      const char* at = cursor_.here();
      cursor_.skip();
      const Value other = term();
      value.known = value.known && other.known;
      if (value.known && !(value.absolute() && other.absolute()))
        throw Problem{at, "an address cannot be multiplied or divided"};
      const std::int64_t left = value.known ? value.offset : 0;
      value.offset = checked(*at == '*'          ? left * other.offset
                             : other.offset == 0 ? 0
                                                 : left / other.offset,
                             at);
    }
    return value;
  }

  Value term() {
    const DepthGuard guard{scope_.depth, cursor_};
    const char* at = cursor_.here();
    if (cursor_.take('+')) return term();
    if (cursor_.take('-')) {
      const Value operand = term();
      Value negated{.length = operand.length};
      add_to(negated, operand, -1, at);
      return negated;
    }
    if (cursor_.take('(')) {
      Value inner = sum();
      cursor_.expect(')');
      return inner;
    }
    if (cursor_.take('*')) return scope_.location(at);
    if (cursor_.peek() == '=') return scope_.literal(cursor_);
    if (cursor_.peek() == 'L' && cursor_.at_attribute()) {
      cursor_.skip(2);
      const Value named = term();
      return {.offset = static_cast<std::int32_t>(named.length), .known = named.length_known};
    }
    if (cursor_.at_attribute()) return attribute();
    if (const auto number = cursor_.self_defining_term()) return {*number};
    const std::string name = cursor_.name();
    if (name.empty()) cursor_.expected("a name, a number or *");
    if (cursor_.peek() == '\'') {
      throw Problem{at,
                    fmt::format("{0}'...' cannot be a term; for a literal, write ={0}'...'", name)};
    }
    return scope_.symbol(name, at);
  }

  /// Any but the length, of a name or a literal. The type is its letter's code.
  Value attribute() {
    const char* at = cursor_.here();
    const char letter = cursor_.peek();
    if (letter != 'S' && letter != 'I' && letter != 'T')
      throw Problem{at, "outside conditional assembly, the attributes are L, S, I and T"};
    cursor_.skip(2);
    const char* start = cursor_.here();
    std::optional<Attributes> found;
    if (cursor_.take('=')) {
      found = Constant::parse(cursor_, scope_, true).attributes();
    } else if (const std::string name = cursor_.expect_name("a name or a literal");
               scope_.symbol(name, start).length_known) {
      found = scope_.attributes(name);
    }
    if (!found) return {.known = false};
    if (letter == 'T') return {loader::ebcdic_of(found->type_attribute())};
    if (!found->scale) {
      throw Problem{at, fmt::format("'{}' is not a number's name, so it has no attribute {}",
                                    cursor_.since(start), letter)};
    }
    return {letter == 'S' ? *found->scale : found->integer()};
  }

  Cursor& cursor_;
  Scope& scope_;
};

}  // namespace

Value parse_expression(Cursor& cursor, Scope& scope) { return Parser{cursor, scope}.sum(); }

std::int32_t number_in(const Value& value, const char* at, std::string_view what, std::int64_t min,
                       std::int64_t max) {
  if (!value.known) return static_cast<std::int32_t>(min);
  if (!value.absolute())
    throw Problem{at, fmt::format("{} must be a number, not an address", what)};
  if (value.offset >= min && value.offset <= max) return value.offset;
  throw Problem{at,
                fmt::format("{} is {}, and must be from {} to {}", what, value.offset, min, max)};
}

std::int32_t parse_number(Cursor& cursor, Scope& scope, std::string_view what, std::int64_t min,
                          std::int64_t max) {
  const char* at = cursor.here();
  return number_in(parse_expression(cursor, scope), at, what, min, max);
}

}  // namespace s370::tools::assembler
