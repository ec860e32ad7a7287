// The values of names and of * in a statement.
#pragma once

#include <optional>
#include <string>

#include "tools/assembler/operand/expression.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

struct Context;

/// A name that this pass has yet to define has the value that the pass before gave it.
class ProgramScope : public Scope {
 public:
  /// A forward reference in a value that decides the layout, such as a length, needs more passes.
  enum class Use { operand, layout };

  explicit ProgramScope(Context& context, Use use = Use::operand) : context_(context), use_(use) {}

  Value symbol(const std::string& name, const char* at) override;
  Value location(const char* at) override;
  Value literal(Cursor& cursor) override;

  std::optional<Value> star;  ///< the value of *, if it is not the location counter

 protected:
  Context& context_;

 private:
  Use use_;
};

}  // namespace s370::tools::assembler
