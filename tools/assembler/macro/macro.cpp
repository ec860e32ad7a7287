// A macro's definition, and the operands of a call.
#include "tools/assembler/macro/macro.hpp"

#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "tools/assembler/source/syntax.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

std::string parameter_name(Cursor& cursor) {
  if (!cursor.take('&') || !starts_name(cursor.peek()))
    cursor.expected("a parameter, such as &NAME");
  return cursor.name();
}

/// A file of maclib; empty if there is none. Messages count its lines from MACRO, so the comment
/// before that is left out.
std::string_view built_in_macro(std::string_view name) {
  static constexpr std::pair<std::string_view, std::string_view> files[] = {
#include "embedded/maclib.inc"
  };
  for (const auto& [stem, text] : files) {
    if (stem == name) return text.substr(text.find("         MACRO"));
  }
  return {};
}

}  // namespace

Body body_of(Statements statements, Diagnostics& diagnostics) {
  Body body{std::move(statements)};
  int depth = 0;
  for (std::size_t i = 0; i < body.statements.size(); ++i) {
    const Statement& statement = *body.statements[i];
    if (depth <= 0 && statement.label.starts_with('.') &&
        !body.targets.try_emplace(upper_case(statement.label), i).second) {
      diagnostics.report(statement,
                         {statement.label.data(), statement.label + " is already defined"});
    }
    depth += int{statement.operation == "MACRO"} - int{statement.operation == "MEND" && depth > 0};
  }
  return body;
}

std::size_t define_macro(const Statements& statements, std::size_t first, Macros& into,
                         Diagnostics& diagnostics) {
  Statements inside;
  std::size_t next = first + 1;
  for (int depth = 1; depth != 0; ++next) {
    if (next == statements.size())
      diagnostics.abandon(*statements[first], "this MACRO has no MEND");
    const Statement* each = statements[next];
    depth += int{each->operation == "MACRO"} - int{each->operation == "MEND"};
    if (!each->operation.empty()) inside.push_back(each);
  }
  const Statement& prototype = *inside[0];
  try {
    if (inside.size() == 1 || !is_name(prototype.operation))
      throw Problem{nullptr,
                    "MACRO must be followed by a prototype: the macro's name and parameters"};
    Macro macro{body_of({inside.begin() + 1, inside.end()}, diagnostics)};
    if (Cursor label{prototype.label}; !label.at_end())
      macro.label_parameter = parameter_name(label);
    for (const std::string_view operand : split_operands(prototype.operand_text())) {
      Cursor cursor{operand};
      const std::string name = parameter_name(cursor);
      if (cursor.take('=')) {
        macro.keywords[name] = cursor.rest();
      } else {
        cursor.expect_end();
        macro.positional.push_back(name);
      }
    }
    into[prototype.operation] = std::make_shared<const Macro>(std::move(macro));
  } catch (const Problem& problem) {
    diagnostics.report(prototype, problem);
  }
  return next;
}

std::shared_ptr<const Macro> load_macro(const std::string& name, Sources& sources,
                                        Expansion& expansion) {
  Macros found;
  const auto define_all = [&](const Statements& all) {
    for (std::size_t i = 0; i < all.size();)
      i = all[i]->operation == "MACRO" ? define_macro(all, i, found, expansion.diagnostics) : i + 1;
  };
  const Statements statements = sources.read_macro(name);
  for (const Statement* each : statements) expansion.charge(each->cost());
  define_all(statements);
  if (const std::string_view text = found.contains(name) ? "" : built_in_macro(name); !text.empty())
    define_all(sources.read({"built-in macro " + name, {text.begin(), text.end()}}));
  return found[name];
}

Frame bind_variables(const Macro& macro, const Statement& statement, std::size_t call_number,
                     Expansion& expansion) {
  using Kind = Variable::Kind;
  Frame frame;
  const auto bind = [&](const std::string& name, std::string_view value,
                        Kind kind = Kind::parameter) {
    if (kind != Kind::parameter && frame.variables.contains(name)) return;  // a parameter hides it
    expansion.charge(value.size() + 10);
    frame.variables[name] = std::make_shared<Variable>(Variable{kind, false, {std::string{value}}});
  };
  frame.positional.emplace_back(statement.name());
  bind(macro.label_parameter, frame.positional[0]);
  for (const auto& [name, value] : macro.keywords) bind(name, value);
  for (const std::string_view operand : split_operands(statement.operand_text())) {
    expansion.charge(10);
    const std::size_t equals = operand.find('=');
    const std::string keyword =
        equals != std::string_view::npos ? upper_case(operand.substr(0, equals)) : "";
    if (macro.keywords.contains(keyword)) {
      bind(keyword, operand.substr(equals + 1));
      continue;
    }
    if (is_name(keyword)) {
      expansion.diagnostics.report(
          statement,
          {operand.data(), fmt::format("{} has no keyword {}, so this is a positional operand",
                                       statement.operation, keyword)},
          Severity::warning);
    }
    frame.positional.emplace_back(operand);
  }
  for (std::size_t i = 0; i < macro.positional.size(); ++i)
    bind(macro.positional[i], i + 1 < frame.positional.size() ? frame.positional[i + 1] : "");

  const Sections& sections = expansion.context.sections;
  const Section* section =
      sections.current_number() < 0 ? nullptr : &sections[sections.current_number()];
  bind("SYSNDX", fmt::format("{:04}", call_number), Kind::character);
  for (const char* name : {"SYSECT", "SYSLOC"})
    bind(name, section != nullptr ? section->name : "", Kind::character);
  bind("SYSSTYP", section != nullptr ? section->operation() : "", Kind::character);
  bind("SYSMAC", statement.operation, Kind::character);
  bind("SYSNEST", std::to_string(expansion.depth + 1), Kind::arithmetic);
  bind("SYSBASE15", expansion.context.usings.r15_is_base ? "1" : "0", Kind::binary);
  return frame;
}

}  // namespace s370::tools::assembler
