// Variable symbols, and the expressions of conditional assembly.
#pragma once

#include <functional>
#include <memory>
#include <unordered_map>

#include "tools/assembler/symbols.hpp"

namespace s370::tools::assembler {

/// Numbers are held as decimal text.
struct Variable {
  enum class Kind : char { arithmetic = 'A', binary = 'B', character = 'C', parameter = 'P' };

  Kind kind = Kind::character;
  bool array = false;
  std::vector<std::string> values{};
};

/// The variables of one macro call, or of open code.
struct Frame {
  std::unordered_map<std::string, std::shared_ptr<Variable>> variables;
  std::vector<std::string> positional;  ///< &SYSLIST: the name field, then the operands
};

/// What is known of an ordinary symbol. With `look_ahead`, a later definition counts too.
using FindSymbol = std::function<std::optional<Symbol>(const std::string& name, bool look_ahead)>;

/// Counts work, in characters, and abandons the assembly when there has been too much.
using Spend = std::function<void(std::size_t)>;

class Evaluator {
 public:
  Evaluator(const Frame& frame, const FindSymbol& find_symbol, const Spend& spend)
      : frame_(frame), find_symbol_(find_symbol), spend_(spend) {}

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
  const FindSymbol& find_symbol_;
  const Spend& spend_;
  int depth_ = 0;
};

}  // namespace s370::tools::assembler
