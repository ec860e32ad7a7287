// The expressions of ordinary assembly.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

/// A number, plus the addresses of any sections or external names, which the linker will know.
struct Value {
  struct Term {
    int section;
    int times;
    friend bool operator==(Term, Term) = default;
  };

  std::int32_t offset = 0;
  std::vector<Term> terms{};  ///< by section
  std::uint32_t length = 1;   ///< the length attribute of the leftmost term
  bool known = true;          ///< false while it uses a name that has yet to be defined
  bool length_known = true;   ///< the same, of the length attribute

  bool absolute() const { return terms.empty(); }
  /// The one section that a simple address lies in, or -1.
  int section() const { return terms.size() == 1 && terms[0].times == 1 ? terms[0].section : -1; }

  friend bool operator==(const Value&, const Value&) = default;
};

inline const Value unknown_name{.known = false, .length_known = false};

/// Of a name or a constant.
struct Attributes {
  Value value{.known = false};  ///< with the length attribute
  char type = 'U';
  bool explicit_length = false;
  std::optional<std::int32_t> scale{};  ///< only a number has one

  /// T', which tells apart the constants that have a length modifier.
  char type_attribute() const;
  /// I', for a number.
  std::int32_t integer() const;
};

/// Gives expressions the values of their terms.
class Scope {
 public:
  virtual ~Scope() = default;
  virtual Value symbol(const std::string& name, const char* at) = 0;
  /// Of a name that `symbol` has been asked for; nothing while they are unknown.
  virtual std::optional<Attributes> attributes(const std::string& /*name*/) { return {}; }
  virtual Value location(const char* at) = 0;
  /// Takes a literal, whose equals sign is next.
  virtual Value literal(Cursor& cursor) {
    cursor.fail("a literal can only start an operand of a machine instruction");
  }

  int depth = 0;  ///< of terms, which also nest through a literal's modifiers
};

Value parse_expression(Cursor& cursor, Scope& scope);

/// An absolute expression in a range. While it is unknown, `min` stands in for it.
std::int32_t parse_number(Cursor& cursor, Scope& scope, std::string_view what, std::int64_t min,
                          std::int64_t max);
std::int32_t number_in(const Value& value, const char* at, std::string_view what, std::int64_t min,
                       std::int64_t max);

}  // namespace s370::tools::assembler
