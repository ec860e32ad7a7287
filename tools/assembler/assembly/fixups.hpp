// What the linker must add to address constants.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "loader/objects/module.hpp"
#include "tools/assembler/assembly/pass.hpp"
#include "tools/assembler/assembly/sections.hpp"
#include "tools/assembler/operand/constant.hpp"
#include "tools/assembler/operand/expression.hpp"

namespace s370::tools::assembler {

/// A relocation for each section or external name in each address constant. Their ESDIDs are
/// section numbers until the deck is written.
class Fixups {
 public:
  Fixups(Pass& pass, Sections& sections) : pass_(pass), sections_(sections) {}

  /// Adds those of one value of the constant, which lies `offset` bytes past the location counter.
  void add(const Constant& constant, const Value& value, std::size_t offset, const char* at);

  bool refer_to(int section) const;
  std::vector<loader::Relocation> take() { return std::move(relocations_); }
  /// The first line that needs the address of each external name.
  const std::map<std::string, SourceLocation>& external_uses() const { return external_uses_; }

 private:
  Pass& pass_;
  Sections& sections_;
  std::vector<loader::Relocation> relocations_;
  std::map<std::string, SourceLocation> external_uses_;
};

}  // namespace s370::tools::assembler
