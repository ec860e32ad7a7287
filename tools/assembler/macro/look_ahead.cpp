#include "tools/assembler/macro/look_ahead.hpp"

#include <algorithm>

#include "tools/assembler/assembly/ordinary_assembly.hpp"
#include "tools/assembler/operand/constant.hpp"
#include "tools/assembler/source/limits.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

/// For a statement that is read early. A later name has a length, but a value only from an EQU.
class LookAheadScope : public Scope {
 public:
  explicit LookAheadScope(LookAhead& look_ahead) : look_ahead_(look_ahead) {}

  Value symbol(const std::string& name, const char* /*at*/) override {
    const auto found = look_ahead_.find(name);
    return found ? found->value : unknown_name;
  }
  std::optional<Attributes> attributes(const std::string& name) override {
    return look_ahead_.find(name);
  }
  Value location(const char* /*at*/) override { return {.known = false}; }

 private:
  LookAhead& look_ahead_;
};

bool defines_storage(const Statement& statement) {
  return statement.operation == "DC" || statement.operation == "DS";
}

bool declares_externals(const Statement& statement) {
  return statement.operation == "EXTRN" || statement.operation == "WXTRN";
}

}  // namespace

std::optional<Attributes> LookAhead::find(const std::string& name) {
  const Symbol* symbol = expansion_.context.symbols.current(name);
  if (symbol == nullptr) {
    const Statement* later = definition_of(name);
    return later != nullptr ? of_statement(*later) : std::nullopt;
  }
  // The symbol table has yet to learn what depends on later names.
  const Attributes& so_far = *symbol;
  const bool settled = symbol->value.known && symbol->value.length_known;
  if (settled && !defines_storage(*symbol->statement)) return so_far;
  Attributes found = of_statement(*symbol->statement).value_or(so_far);
  if (settled) found.value = symbol->value;
  return found;
}

/// The names in a macro definition are not those of open code.
void LookAhead::index_names() {
  indexed_ = true;
  int depth = 0;
  for (std::size_t i = 0; i < open_code_.size(); ++i) {
    const Statement& each = *open_code_[i];
    depth += int{each.operation == "MACRO"} - int{each.operation == "MEND" && depth > 0};
    if (depth != 0) continue;
    if (is_name(each.label)) definitions_[upper_case(each.label)].push_back(i);
    if (!declares_externals(each)) continue;
    for (const std::string_view name : split_operands(each.operands))
      definitions_[upper_case(name)].push_back(i);
  }
}

/// The next definition in open code, else the last, which may be an EQU that waits for a name.
const Statement* LookAhead::definition_of(const std::string& name) {
  if (!indexed_) index_names();
  const auto found = definitions_.find(name);
  if (name.empty() || found == definitions_.end()) return nullptr;
  const auto next = std::ranges::lower_bound(found->second, position);
  return open_code_[next != found->second.end() ? *next : found->second.back()];
}

std::optional<Attributes> LookAhead::of_statement(const Statement& statement) {
  const std::string& operation = statement.operation;
  const auto address = [](char type, std::uint32_t length = 1) {
    return Attributes{{.length = length, .known = false}, type};
  };
  if (const core::Opcode* opcode = find_instruction(operation).opcode)
    return address('I', core::instruction_length(opcode->code));
  if (!is_operation(operation)) return Attributes{unknown_name, 'M'};
  if (operation.starts_with("CCW")) return address('W', 8);
  if (operation.ends_with("SECT") || operation == "START" || operation == "COM")
    return address('J');
  if (declares_externals(statement)) return address('T');
  if (operation != "EQU" && !defines_storage(statement))
    return address(operation == "CNOP" ? 'I' : 'U');

  if (in_progress_.size() == max_look_ahead || std::ranges::count(in_progress_, &statement) != 0)
    return {};
  expansion_.charge(statement.cost());
  in_progress_.push_back(&statement);
  auto found = operation == "EQU" ? of_equate(statement.operands) : of_constant(statement.operands);
  in_progress_.pop_back();
  return found;
}

std::optional<Attributes> LookAhead::of_constant(std::string_view operands) {
  try {
    LookAheadScope scope{*this};
    Cursor cursor{operands};
    return Constant::parse(cursor, scope, false).attributes();
  } catch (const Problem&) {
    return {};
  }
}

std::optional<Attributes> LookAhead::of_equate(std::string_view operands) {
  try {
    LookAheadScope scope{*this};
    Cursor cursor{operands};
    Attributes found;
    found.value = parse_equate(cursor, scope, found.type);
    return found;
  } catch (const Problem&) {
    return {};
  }
}

}  // namespace s370::tools::assembler
