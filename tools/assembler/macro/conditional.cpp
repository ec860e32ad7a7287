// The statements of conditional assembly.
#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "tools/assembler/macro/evaluator.hpp"
#include "tools/assembler/macro/macro.hpp"
#include "tools/assembler/operand/expression.hpp"

namespace s370::tools::assembler {
namespace {

void jump(Cursor& cursor, Activation& activation, bool taken, Expansion& expansion) {
  const char* at = cursor.here();
  if (!cursor.take('.')) cursor.expected("a sequence symbol, such as .NEXT");
  const std::string name = "." + cursor.name();
  if (!taken) return;
  const auto target = activation.body.targets.find(name);
  if (target == activation.body.targets.end())
    throw Problem{at, "undefined sequence symbol " + name};
  if (--activation.branches_left < 0) {
    expansion.abandon(
        fmt::format("conditional assembly has passed its limit of branches ({}, or as set "
                    "by ACTR); is there an endless loop?",
                    max_branches));
  }
  activation.next = target->second;
}

void declare(const Statement& statement, Frame& frame, Expansion& expansion) {
  const auto kind = static_cast<Variable::Kind>(statement.operation[3]);
  for (const std::string_view operand : split_operands(statement.operands)) {
    expansion.charge(statement_cost / 2);
    Cursor cursor{operand};
    cursor.take('&');
    const std::string name = cursor.expect_name("a variable symbol");
    auto variable = std::make_shared<Variable>(Variable{kind, cursor.peek() == '('});
    if (statement.operation[0] == 'G')
      variable = expansion.globals.try_emplace(name, variable).first->second;
    if (variable->kind != kind ||
        frame.variables.try_emplace(name, variable).first->second->kind != kind) {
      throw Problem{operand.data(), fmt::format("&{} has been declared as another kind", name)};
    }
  }
}

/// A variable that has not been declared is local.
void set(const Statement& statement, Frame& frame, Evaluator& evaluator, Expansion& expansion) {
  const auto kind = static_cast<Variable::Kind>(statement.operation[3]);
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
    expansion.charge(value.size() + sizeof(std::string) * (size - variable->values.size()));
    variable->values.resize(size);
    variable->values[index++] = std::move(value);
  } while (subscripted && cursor.take(','));
  cursor.expect_end();
}

/// A severity above 4 is an error, and any other number a warning.
void note(const Statement& statement, Evaluator& evaluator, Expansion& expansion) {
  Cursor cursor{statement.operands};
  std::optional<std::int32_t> severity;
  if (cursor.peek() != '\'') {
    if (!cursor.take('*')) severity = cursor.peek() == ',' ? 1 : evaluator.number(cursor);
    cursor.expect(',');
  }
  const std::string text = evaluator.characters(cursor);
  if (severity)
    expansion.report({nullptr, "MNOTE: " + text},
                     *severity > 4 ? Severity::error : Severity::warning);
  if (expansion.depth != 0) expansion.list(expansion.generate("", "MNOTE", "'" + text + "'"));
}

}  // namespace

bool run_conditional(const Statement& statement, Activation& activation, LookAhead& look_ahead,
                     Expansion& expansion) {
  const std::string_view operation = statement.operation;
  Evaluator evaluator{activation.frame, look_ahead, expansion};
  Cursor cursor{statement.operands};
  const bool typed = operation.size() == 4 && operation[3] >= 'A' && operation[3] <= 'C';
  if (typed && operation.starts_with("SET")) {
    set(statement, activation.frame, evaluator, expansion);
  } else if (typed && (operation.starts_with("LCL") || operation.starts_with("GBL"))) {
    declare(statement, activation.frame, expansion);
  } else if (operation == "AIF") {
    for (bool taken = false;
         !taken && (cursor.here() == statement.operands.data() || cursor.take(','));) {
      cursor.expect('(');
      taken = evaluator.number(cursor) != 0;
      cursor.expect(')');
      jump(cursor, activation, taken, expansion);
    }
  } else if (operation == "AGO") {
    std::int64_t choice = 1;
    if (cursor.take('(')) {
      choice = evaluator.number(cursor);
      cursor.expect(')');
    }
    do {
      jump(cursor, activation, --choice == 0, expansion);
    } while (cursor.take(','));
  } else if (operation == "ACTR") {
    activation.branches_left = evaluator.number(cursor);
  } else if (operation == "MNOTE") {
    note(statement, evaluator, expansion);
  } else if (operation == "MEXIT" || operation == "MEND") {
    if (expansion.depth == 0) throw Problem{nullptr, statement.operation + " is outside a macro"};
    activation.next = activation.body.statements.size();
  } else {
    return operation == "ANOP";
  }
  return true;
}

}  // namespace s370::tools::assembler
