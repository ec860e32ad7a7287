// Follows the floating-point instructions.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "core/isa/opcode.hpp"
#include "tools/accuracy/decisions.hpp"
#include "tools/accuracy/operations.hpp"
#include "tools/accuracy/tags.hpp"

namespace s370::tools::accuracy {

/// An instruction that has just run.
struct Execution {
  core::Instruction instruction;  ///< the subject, for an EX
  const core::Opcode* opcode = nullptr;
  std::array<std::uint32_t, 2> addresses{};
  core::Registers before;
  core::Registers after;
};

class FloatingUnit {
 public:
  FloatingUnit(const core::Machine& machine, Tags& tags, Ledger& ledger, Decisions& decisions)
      : machine_(machine), tags_(tags), ledger_(ledger), decisions_(decisions) {}

  /// Errors go to `blamed`. Its decisions are followed only if that is the instruction itself.
  void follow(const Execution& execution, const core::Instruction& blamed);
  /// For code that is not followed: its results start afresh.
  void pass_over(const Execution& execution);
  /// After an exponent overflow or underflow, a handler may replace the result. So the operation
  /// is followed with what is there when the program goes on, or when the run ends.
  void await_fix_up(const Execution& execution, const core::Instruction& blamed);
  void take_fix_up(const core::Registers& now, bool at_end);

  /// Gives register `r` a value. With no shadow, it starts afresh.
  void set(unsigned r, unsigned size, const Shadow* shadow);
  /// In the precision of its last result. Nothing if it was never set.
  std::optional<Shadow> final_value(unsigned r);
  Shadow in_register(unsigned r, unsigned size);
  Shadow in_storage(std::uint32_t address, unsigned size);

 private:
  struct Operands {
    Shadow first;
    Shadow second;
  };
  struct FixUp {
    Execution execution;
    Operands operands;
    std::uint32_t site;
  };

  std::span<Tag> tags_of(unsigned r, unsigned size) {
    return std::span{tags_.floating}.subspan(4 * std::size_t{r}, size);
  }
  Shadow value_of(std::span<const Tag> tags, const Number& bits, bool after_short,
                  std::optional<std::uint32_t> site);
  Shadow operand_in(const core::Registers& registers, unsigned r, unsigned size,
                    std::optional<std::uint32_t> site);
  Operands operands_of(const Execution& execution, std::uint32_t site);
  void move(const Execution& execution, const core::Instruction& blamed);
  bool sign_longer_value(const Execution& execution, std::uint32_t site, bool decides);
  void compute(const Execution& execution, const Operands& operands, std::uint32_t site,
               bool decides);
  Number stored(std::uint32_t address, unsigned size) const;

  const core::Machine& machine_;
  Tags& tags_;
  Ledger& ledger_;
  Decisions& decisions_;
  std::array<unsigned, 4> sizes_{};  ///< of each register's last result; 0 if it has had none
  std::optional<FixUp> fix_up_;
};

}  // namespace s370::tools::accuracy
