// The overlapped machine stepped one cycle at a time, with real tags, queues and addresses. It is
// the plain statement of what core/timing computes from event to event, and then remembers.
#pragma once

#include <cstdint>
#include <vector>

#include "core/timing/usage.hpp"

namespace s370::test {

struct Moments {
  std::uint64_t issue = 0;
  std::uint64_t finish = 0;  ///< the cycle after its last

  friend bool operator==(const Moments&, const Moments&) = default;
};

std::vector<Moments> tick_through(const core::Profile& profile,
                                  const std::vector<core::TimedInstruction>& program);

/// The numbers of the doublewords that one operand touches.
std::vector<std::uint32_t> doublewords_of(const core::TimedInstruction& timed, int operand);

}  // namespace s370::test
