// Where R15 holds the address of the code, as SAVE's branch round its identifier needs.
#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>

#include "tools/assembler/assembly/context.hpp"
#include "tools/assembler/source/statement.hpp"

namespace s370::tools::assembler {

/// An entry point is the start of a section, a name in ENTRY or END, or a name that is loaded into
/// R15, unless the source also goes there in another way.
class EntryPoints {
 public:
  /// Takes the statements in order: all of open code first, and then what macros generate.
  void note(const Statement& statement);
  /// Whether a statement with this label, at the location counter, is an entry point.
  bool is_here(std::string_view label, Context& context) const;
  /// The number of names that is_here tries.
  std::size_t size() const { return by_r15_.size() + otherwise_.size(); }

 private:
  std::set<std::string> by_r15_;
  std::set<std::string> otherwise_;
  // What the statement before loaded into a register other than R15.
  std::string loaded_name_;
  std::string loaded_register_;
};

}  // namespace s370::tools::assembler
