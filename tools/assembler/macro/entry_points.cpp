#include "tools/assembler/macro/entry_points.hpp"

#include <algorithm>
#include <utility>

#include "tools/assembler/source/syntax.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::assembler {

void EntryPoints::note(const Statement& statement) {
  const std::string& operation = statement.operation;
  if (operation.empty()) return;
  const std::string loaded = std::exchange(loaded_name_, {});
  if (!is_one_of(operation, "ENTRY END L LA B BAL BAS BR BALR BASR")) return;
  const std::string text = upper_case(statement.operand_text());
  const auto operands = split_operands(text);
  if (operands.empty()) return;
  std::string last{operands.back()};
  if (operation == "ENTRY" || operation == "END") {
    for (const std::string_view name : operands) by_r15_.emplace(name);
  } else if (operation.ends_with('R')) {
    if (last == loaded_register_) otherwise_.insert(loaded);
  } else if (operation.starts_with('B')) {
    if (is_name(last)) otherwise_.insert(last);
  } else if (operation == "LA" || last.starts_with("=A(") || last.starts_with("=V(")) {
    if (last.starts_with('=')) last = last.substr(0, last.size() - 1).erase(0, 3);
    loaded_register_ = operands[0];
    if (!loaded_register_.ends_with("15") && loaded_register_ != "RF") {
      loaded_name_ = last;
    } else if (is_name(last)) {
      by_r15_.insert(last);
    }
  }
}

bool EntryPoints::is_here(std::string_view label, Context& context) const {
  const Value here = context.sections.here();
  const std::string own = upper_case(label);
  const auto names_it = [&](const std::string& name) {
    const Symbol* symbol = context.symbols.current(name);
    if (symbol == nullptr) return !own.empty() && name == own;
    return symbol->value.offset == here.offset && symbol->value.terms == here.terms;
  };
  return (here.offset == 0 || std::ranges::any_of(by_r15_, names_it)) &&
         std::ranges::none_of(otherwise_, names_it);
}

}  // namespace s370::tools::assembler
