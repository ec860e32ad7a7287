#include "tools/assembler/macro/library.hpp"

#include <string_view>
#include <utility>

namespace s370::tools::assembler {
namespace {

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

std::shared_ptr<const Macro> MacroLibrary::find(const std::string& name) const {
  const auto found = macros_.find(name);
  return found != macros_.end() ? found->second : nullptr;
}

void MacroLibrary::define_all(const Statements& statements, Macros& into) {
  for (std::size_t i = 0; i < statements.size();)
    i = statements[i]->operation == "MACRO" ? define_macro(statements, i, into, diagnostics_)
                                            : i + 1;
}

std::shared_ptr<const Macro> MacroLibrary::load(const std::string& name) {
  Macros found;
  const Statements statements = sources_.read_macro(name);
  for (const Statement* each : statements) expansion_.charge(each->cost());
  define_all(statements, found);
  if (const std::string_view text = found.contains(name) ? "" : built_in_macro(name); !text.empty())
    define_all(sources_.read({"built-in macro " + name, {text.begin(), text.end()}}), found);
  if (!found.contains(name)) return nullptr;
  return macros_[name] = found[name];
}

}  // namespace s370::tools::assembler
