// A cache of the serial engine's cycles for a floating-point instruction, keyed by the path that
// the arithmetic takes. The rules are in serial.cpp, which is asked on a miss.
#pragma once

#include <array>
#include <map>
#include <tuple>
#include <vector>

#include "core/timing/timed_instruction.hpp"

namespace s370::core {

class CostCache {
 public:
  /// Each operand has its first byte leftmost. The program mask changes no count.
  using Function = u64 (*)(CostCache& cost_cache, u64 first, u64 second);

  CostCache(const Profile& profile, const TimedInstruction& timed);

  Function function() const { return function_; }
  u64 operator()(u64 first, u64 second) { return function_(*this, first, second); }

 private:
  template <class Op>
  [[gnu::flatten]] static u64 look_up(CostCache& cost_cache, u64 first, u64 second);
  static u64 look_up_sign(CostCache& cost_cache, u64 first, u64 second);
  static u64 compute(CostCache& cost_cache, u64 first, u64 second);
  u64 learn(u64 first, u64 second, unsigned key);
  bool tabulate_digits(const Cost& cost);
  template <class Format>
  unsigned digit_cycles(u64 multiplier) const;

  Function function_ = compute;
  std::vector<u8> known_;  ///< by CostKey; 0 if not yet known, or more than 255
  const Profile& profile_;
  TimedInstruction timed_;

  bool counts_digits_ = false;
  u8 carry_cycles_ = 0;
  u64 bias_ = 0;                       ///< in each digit, what makes it carry when it is recoded
  std::array<u8, 256> pair_cycles_{};  ///< by two biased digits
};

/// Owns the caches. Instructions that cost the same share one. The profile must outlive this.
class CostCaches {
 public:
  explicit CostCaches(const Profile& profile) : profile_(profile) {}

  /// For arithmetic and sign instructions with short or long operands, if the cycles depend on no
  /// other data. Else null.
  CostCache* find(const TimedInstruction& timed);

 private:
  const Profile& profile_;
  std::map<std::tuple<u8, bool, double>, CostCache> cost_caches_;
};

}  // namespace s370::core
