// Follows the instructions that are not floating point. Those that move bytes move their tags.
#pragma once

#include <cstdint>

#include "tools/accuracy/floating_unit.hpp"

namespace s370::tools::accuracy {

class Moves {
 public:
  explicit Moves(Tags& tags) : tags_(tags) {}

  void follow(const StepRecord& step);
  /// Every byte that was stored, and every general register that was written, starts afresh.
  void forget(const StepRecord& step);

 private:
  bool move(const StepRecord& step);
  void move_under_mask(unsigned r, unsigned mask, std::uint32_t address, bool loads);

  Tags& tags_;
  std::uint32_t tagged_ = 0;  ///< the general registers that may have tags
};

}  // namespace s370::tools::accuracy
