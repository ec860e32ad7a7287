// One floating-point instruction, run on a machine of its own.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "core/isa/opcode.hpp"
#include "tools/report/registers.hpp"

namespace s370::tools {

/// Null unless it is one of the 51. Either case will do.
const core::Opcode* floating_point_opcode(std::string_view mnemonic);
/// Throws Failure, with a suggestion.
const core::Opcode& require_floating_point_opcode(std::string_view mnemonic);

class Workbench {
 public:
  struct Result {
    core::Registers registers;
    std::uint64_t storage = 0;
    core::Executed executed;

    /// The condition code starts as 3, which no floating-point instruction sets.
    bool set_condition_code() const { return registers.psw.condition_code() != 3; }
  };

  /// Operand 1 is in F0; operand 2 is in F4, and its first doubleword also in storage.
  Result run(const core::Opcode& opcode, const std::array<std::uint64_t, 4>& fpr, unsigned mask);

 private:
  core::Machine machine_{{.host_supervisor = true}};
};

}  // namespace s370::tools
