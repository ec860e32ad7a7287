// One floating-point instruction worked through, from the steps that the real arithmetic reports.
#pragma once

#include <string>
#include <vector>

#include "core/isa/opcode.hpp"
#include "tools/report/registers.hpp"

namespace s370::tools {

/// A number in its parts, all in hex; or with no sign, only words.
struct BoardRow {
  std::string label;
  std::string note;
  std::string sign{};
  std::string characteristic{};
  std::string carry{};
  std::string fraction{};
  std::string guard{};
  std::string lost{};  ///< in alignment, beyond the guard digit
};
using Blackboard = std::vector<BoardRow>;

/// `first` is ignored if the instruction has one operand.
Blackboard blackboard(const core::Opcode& opcode, const Number& first, const Number& second,
                      const core::Executed& executed, const Number& result,
                      unsigned condition_code);

}  // namespace s370::tools
