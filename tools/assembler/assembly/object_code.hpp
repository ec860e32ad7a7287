// What the final pass makes for the deck.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "loader/objects/module.hpp"
#include "tools/assembler/assembly/pass.hpp"
#include "tools/assembler/assembly/sections.hpp"
#include "tools/assembler/operand/expression.hpp"
#include "tools/assembler/source/statement.hpp"

namespace s370::tools::assembler {

/// The text, the entry points, and the source line of each instruction. Its ESDIDs are section
/// numbers until the deck is written.
class ObjectCode {
 public:
  struct Instruction {
    int section;
    std::uint32_t offset;
    const Line* line;
  };

  ObjectCode(Pass& pass, Sections& sections) : pass_(pass), sections_(sections) {}

  /// ORG can go over the same bytes again and again, so a section's length is no limit on work.
  void charge(std::uint64_t bytes);
  /// At the location counter, which the caller then advances.
  void add_text(const std::vector<std::uint8_t>& bytes);
  /// The statement in hand is an instruction, at the location counter.
  void mark_instruction();
  /// For ENTRY. A name counts once.
  void add_entry(const std::string& name, const Value& address);
  /// For PUNCH and REPRO. A card goes ahead of the module if no section has begun, or else after
  /// it.
  void add_card(const std::vector<std::uint8_t>& card);
  /// For END.
  void set_entry_point(const Value& address);

  const std::vector<Instruction>& instructions() const { return instructions_; }
  bool has_punched() const { return !cards_before_.empty() || !cards_after_.empty(); }
  bool has_entry_in(int section) const;
  loader::Module take_module() { return std::move(module_); }
  std::vector<std::uint8_t> with_cards(std::vector<std::uint8_t> deck) const;

 private:
  Pass& pass_;
  Sections& sections_;
  loader::Module module_;
  std::set<std::string> entry_names_;
  std::vector<Instruction> instructions_;
  std::vector<std::uint8_t> cards_before_;
  std::vector<std::uint8_t> cards_after_;
  std::uint64_t charged_ = 0;
};

}  // namespace s370::tools::assembler
