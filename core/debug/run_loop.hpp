// Running at full speed, while a debugger sees the few instructions that may matter to it.
#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/isa/integers.hpp"
#include "s370/core/supervisor.hpp"

namespace s370::core {

/// It is shown at least what it asks for, and may be shown any other instruction.
class StopCondition {
 public:
  struct Interest {
    u32 registers = 0;   ///< what may write these; bit n is register n, as schedule.hpp has them
    bool zeros = false;  ///< masked exponent underflow and loss of significance
    std::vector<std::pair<u32, u32>> storage{};  ///< stores, by address and length
  };

  virtual ~StopCondition() = default;

  virtual Interest interest() const { return {}; }
  /// Asked when the instruction is decoded; reconsider() must follow any change of mind.
  virtual bool wants(const Instruction& /*instruction*/) const { return false; }

  virtual bool stops_before(const Instruction& /*next*/) { return false; }
  /// Also follows the supervisor's services. Stores are listed only if storage is of interest.
  virtual bool stops_after(const Executed& /*executed*/) { return false; }
};

void reconsider(const Machine& machine);

/// Making one and destroying it each discard the decoded instructions.
class AttendedRun {
 public:
  /// `supervisor` may be null.
  AttendedRun(Machine& machine, Supervisor* supervisor, StopCondition& lookout);
  ~AttendedRun();

  /// Nothing if all of `budget` has run. The status is `limit` if the lookout or a program
  /// interruption stopped a program that can go on.
  std::optional<Ending> run(u64 budget);

 private:
  class Posted;
  std::unique_ptr<Posted> posted_;
};

}  // namespace s370::core
