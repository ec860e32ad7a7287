// Follows calls and returns, so that `next` is not misled by recursion.
#pragma once

#include <cstdint>
#include <vector>

#include "core/debug/run_loop.hpp"

namespace s370::tools {

/// Pauses a run when the first call has returned. Unless that call recurs, it looks only
/// at where the return can arrive, so the calls inside cost nothing.
class CallStack : public core::StopCondition {
 public:
  explicit CallStack(const core::Machine& machine) : machine_(machine) {}

  bool wants(const core::Instruction& instruction) const override;
  bool stops_before(const core::Instruction& next) override;
  bool stops_after(const core::Executed& executed) override;

 private:
  void note_branch(const core::Instruction& instruction);
  bool may_return_to(std::uint32_t address) const;

  const core::Machine& machine_;
  std::vector<std::uint32_t> links_;
  bool recurs_ = false;
  std::vector<std::uint32_t> inside_;  ///< just after the first link, but part of the routine
  std::uint64_t noted_ = 0;            ///< the count of instructions, so that none is noted twice
};

}  // namespace s370::tools
