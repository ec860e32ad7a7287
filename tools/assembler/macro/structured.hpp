// The built-in IF and DO macros.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tools/assembler/macro/look_ahead.hpp"
#include "tools/assembler/source/diagnostics.hpp"
#include "tools/assembler/source/statement.hpp"

namespace s370::tools::assembler {

class StructuredMacros {
 public:
  explicit StructuredMacros(LookAhead& look_ahead) : look_ahead_(look_ahead) {}

  static bool knows(std::string_view operation);

  /// `statement` must keep its address.
  void expand(const Statement& statement);
  void report_unclosed(Diagnostics& diagnostics);
  /// Removes the statements made so far. They may call macros, which may use IF and DO again.
  std::vector<Statement> take_generated() { return std::exchange(generated_, {}); }

 private:
  using Words = std::span<const std::string_view>;
  struct Block {
    const Statement* opening;
    std::string next;  ///< of an IF, the next alternative; of a DO, the end of the body
    std::string end;
    std::string top{};
    std::string until{};
    std::vector<std::pair<std::string, std::string>>
        closing{};  ///< a counted DO's last instructions
    bool repeats = false;
  };

  std::string new_label() { return "@@L" + std::to_string(++labels_); }
  void generate(std::string label, std::string operation, std::string operands) {
    generated_.push_back({std::move(label), std::move(operation), std::move(operands)});
  }
  void place(const std::string& label) { generate(label, "DS", "0H"); }
  Block& innermost(std::string_view opening, const Statement& statement);
  void start_do(const Statement& statement);
  void end_do(const Block& block);
  std::string load(std::string_view keyword, std::string_view operand);
  void branch(Words condition, bool when, const std::string& target, int depth);
  void branch_on_test(Words words, bool when, const std::string& target);

  LookAhead& look_ahead_;
  std::vector<Block> blocks_;
  std::vector<Statement> generated_;
  std::size_t labels_ = 0;
};

}  // namespace s370::tools::assembler
