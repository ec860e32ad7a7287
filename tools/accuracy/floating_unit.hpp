// Follows the floating-point instructions.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "core/debug/step.hpp"
#include "tools/accuracy/decisions.hpp"
#include "tools/accuracy/operations.hpp"
#include "tools/accuracy/tags.hpp"

namespace s370::tools::accuracy {

using core::StepRecord;

class FloatingUnit {
 public:
  FloatingUnit(const core::Machine& machine, core::Precisions& precisions, Tags& tags,
               Ledger& ledger, Decisions& decisions)
      : machine_(machine),
        precisions_(precisions),
        tags_(tags),
        ledger_(ledger),
        decisions_(decisions) {}

  /// Errors go to `blamed`. Its decisions are followed only if that is the instruction itself.
  void follow(const StepRecord& step, const core::Instruction& blamed);
  /// For code that is not followed: its results start afresh.
  void pass_over(const StepRecord& step);
  /// After an exponent overflow or underflow, a handler may replace the result. So the operation
  /// is followed with what is there when the program goes on, or when the run ends.
  void await_fix_up(const StepRecord& step, const core::Instruction& blamed);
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
    StepRecord step;
    Operands operands;
    std::uint32_t site;
  };

  std::span<Tag> tags_of(unsigned r, unsigned size) {
    return std::span{tags_.floating}.subspan(4 * std::size_t{r}, size);
  }
  Shadow value_of(std::span<const Tag> tags, const Number& bits, bool after_short,
                  std::optional<std::uint32_t> site);
  Shadow operand_in(const StepRecord& step, unsigned r, unsigned size, std::uint32_t site);
  Operands operands_of(const StepRecord& step, std::uint32_t site);
  void move(const StepRecord& step, const core::Instruction& blamed);
  bool sign_longer_value(const StepRecord& step, std::uint32_t site, bool decides);
  void compute(const StepRecord& step, const Operands& operands, std::uint32_t site, bool decides);

  const core::Machine& machine_;
  core::Precisions& precisions_;  ///< the session's, which the shadows can correct
  Tags& tags_;
  Ledger& ledger_;
  Decisions& decisions_;
  std::optional<FixUp> fix_up_;
};

}  // namespace s370::tools::accuracy
