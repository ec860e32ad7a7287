// The expressions of conditional assembly.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "tools/assembler/macro/expansion.hpp"
#include "tools/assembler/macro/look_ahead.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

/// Works out expressions, and substitutes text, with the variables of one frame.
class Evaluator {
 public:
  Evaluator(const Frame& frame, LookAhead& look_ahead, Expansion& expansion)
      : frame_(frame), look_ahead_(look_ahead), expansion_(expansion) {}

  /// Replaces the variable symbols in a field of a model statement.
  std::string substitute(std::string_view text);

  /// An arithmetic or logical expression.
  std::int32_t number(Cursor& cursor);
  std::string characters(Cursor& cursor);

 private:
  struct Operand {
    std::int32_t number = 0;
    std::optional<std::string> text{};
  };
  struct Reference {
    std::string value;
    Variable::Kind kind;
    std::int32_t count;  ///< the number attribute

    /// A number goes into text without its sign.
    std::string_view text() const {
      return std::string_view{value}.substr(
          kind == Variable::Kind::arithmetic && value.starts_with('-') ? 1 : 0);
    }
  };

  Reference reference(Cursor& cursor);
  Operand disjunction(Cursor& cursor);
  Operand conjunction(Cursor& cursor);
  Operand relation(Cursor& cursor);
  Operand sum(Cursor& cursor);
  Operand product(Cursor& cursor);
  Operand term(Cursor& cursor);
  Operand attribute(Cursor& cursor);
  std::string string(Cursor& cursor, std::int32_t times);
  std::int32_t as_number(const Operand& operand, const char* at) const;

  const Frame& frame_;
  LookAhead& look_ahead_;
  Expansion& expansion_;
  int depth_ = 0;
};

}  // namespace s370::tools::assembler
