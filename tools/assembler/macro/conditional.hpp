// The statements of conditional assembly.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <unordered_map>

#include "tools/assembler/macro/expansion.hpp"
#include "tools/assembler/macro/look_ahead.hpp"
#include "tools/assembler/macro/macro.hpp"
#include "tools/assembler/macro/variables.hpp"
#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/statement.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

/// The state of one macro call, or of open code: its variables and its next statement.
struct Activation {
  const Body& body;
  Frame frame{};
  std::size_t next = 0;
  std::int32_t branches_left = max_branches;
};

/// Carries out SETx, LCLx, GBLx, AIF, AGO and the like, and holds the global variables.
class Conditional {
 public:
  Conditional(LookAhead& look_ahead, Expansion& expansion)
      : look_ahead_(look_ahead), expansion_(expansion) {}

  /// False if the statement is not one of conditional assembly.
  bool run(const Statement& statement, Activation& activation);

 private:
  void jump(Cursor& cursor, Activation& activation, bool taken);
  void declare(const Statement& statement, Frame& frame);
  void set(const Statement& statement, Frame& frame);
  void note(const Statement& statement, const Frame& frame);

  LookAhead& look_ahead_;
  Expansion& expansion_;
  std::unordered_map<std::string, std::shared_ptr<Variable>> globals_;
};

}  // namespace s370::tools::assembler
