#include "tools/assembler/macro/conditional.hpp"

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "tools/assembler/macro/evaluator.hpp"
#include "tools/assembler/operand/expression.hpp"

namespace s370::tools::assembler {

bool Conditional::run(const Statement& statement, Activation& activation) {
  const std::string_view operation = statement.operation;
  Evaluator evaluator{activation.frame, look_ahead_, expansion_};
  Cursor cursor{statement.operands};
  const bool typed = operation.size() == 4 && operation[3] >= 'A' && operation[3] <= 'C';
  if (typed && operation.starts_with("SET")) {
    set(statement, activation.frame);
  } else if (typed && (operation.starts_with("LCL") || operation.starts_with("GBL"))) {
    declare(statement, activation.frame);
  } else if (operation == "AIF") {
    for (bool taken = false;
         !taken && (cursor.here() == statement.operands.data() || cursor.take(','));) {
      cursor.expect('(');
      taken = evaluator.number(cursor) != 0;
      cursor.expect(')');
      jump(cursor, activation, taken);
    }
  } else if (operation == "AGO") {
    std::int64_t choice = 1;
    if (cursor.take('(')) {
      choice = evaluator.number(cursor);
      cursor.expect(')');
    }
    do {
      jump(cursor, activation, --choice == 0);
    } while (cursor.take(','));
  } else if (operation == "ACTR") {
    activation.branches_left = evaluator.number(cursor);
  } else if (operation == "MNOTE") {
    note(statement, activation.frame);
  } else if (operation == "MEXIT" || operation == "MEND") {
    if (expansion_.depth == 0) throw Problem{nullptr, statement.operation + " is outside a macro"};
    activation.next = activation.body.statements.size();
  } else {
    return operation == "ANOP";
  }
  return true;
}

void Conditional::jump(Cursor& cursor, Activation& activation, bool taken) {
  const char* at = cursor.here();
  if (!cursor.take('.')) cursor.expected("a sequence symbol, such as .NEXT");
  const std::string name = "." + cursor.name();
  if (!taken) return;
  const auto target = activation.body.targets.find(name);
  if (target == activation.body.targets.end())
    throw Problem{at, "undefined sequence symbol " + name};
  if (--activation.branches_left < 0) {
    expansion_.abandon(
        fmt::format("conditional assembly has passed its limit of branches ({}, or as set "
                    "by ACTR); is there an endless loop?",
                    max_branches));
  }
  activation.next = target->second;
}

void Conditional::declare(const Statement& statement, Frame& frame) {
  const auto kind = static_cast<Variable::Kind>(statement.operation[3]);
  for (const std::string_view operand : split_operands(statement.operands)) {
    expansion_.charge(statement_cost / 2);
    Cursor cursor{operand};
    cursor.take('&');
    const std::string name = cursor.name();
    if (name.empty()) cursor.expected("a variable symbol");
    auto variable = std::make_shared<Variable>(Variable{kind, cursor.peek() == '('});
    if (statement.operation[0] == 'G')
      variable = globals_.try_emplace(name, variable).first->second;
    if (variable->kind != kind ||
        frame.variables.try_emplace(name, variable).first->second->kind != kind) {
      throw Problem{operand.data(), fmt::format("&{} has been declared as another kind", name)};
    }
  }
}

/// A variable that has not been declared is local.
void Conditional::set(const Statement& statement, Frame& frame) {
  const auto kind = static_cast<Variable::Kind>(statement.operation[3]);
  Evaluator evaluator{frame, look_ahead_, expansion_};
  Cursor target{statement.label};
  if (!target.take('&'))
    throw Problem{statement.label.data(),
                  statement.operation + " needs a variable symbol in the name field"};
  const std::string name = target.name();
  const bool subscripted = target.take('(');
  std::size_t index = 0;
  if (subscripted) {
    index = number_in({evaluator.number(target)}, statement.label.data(), "the subscript", 1,
                      max_subscript) -
            1;
    target.expect(')');
  }
  target.expect_end();
  auto& variable = frame.variables[name];
  if (!variable) variable = std::make_shared<Variable>(Variable{kind, subscripted});
  if (variable->kind != kind || variable->array != subscripted) {
    throw Problem{statement.label.data(), fmt::format("&{} is not a variable that this {} can set",
                                                      name, statement.operation)};
  }
  Cursor cursor{statement.operands};
  do {
    std::string value = kind == Variable::Kind::character ? evaluator.characters(cursor)
                        : kind == Variable::Kind::arithmetic
                            ? std::to_string(evaluator.number(cursor))
                            : std::to_string(int{evaluator.number(cursor) != 0});
    const std::size_t size = std::max(variable->values.size(), index + 1);
    expansion_.charge(value.size() + sizeof(std::string) * (size - variable->values.size()));
    variable->values.resize(size);
    variable->values[index++] = std::move(value);
  } while (subscripted && cursor.take(','));
  cursor.expect_end();
}

/// A severity above 4 is an error, and any other number a warning.
void Conditional::note(const Statement& statement, const Frame& frame) {
  Evaluator evaluator{frame, look_ahead_, expansion_};
  Cursor cursor{statement.operands};
  std::optional<std::int32_t> severity;
  if (cursor.peek() != '\'') {
    if (!cursor.take('*')) severity = cursor.peek() == ',' ? 1 : evaluator.number(cursor);
    cursor.expect(',');
  }
  const std::string text = evaluator.characters(cursor);
  if (severity)
    expansion_.report({nullptr, "MNOTE: " + text},
                      *severity > 4 ? Severity::error : Severity::warning);
  if (expansion_.depth != 0) expansion_.list(expansion_.generate("", "MNOTE", "'" + text + "'"));
}

}  // namespace s370::tools::assembler
