#include "core/timing/cost_cache.hpp"

#include <algorithm>
#include <cmath>

#include "core/timing/calculation.hpp"
#include "core/timing/serial.hpp"

namespace s370::core {
namespace {

/// Numbers the usual paths of the arithmetic, so that two with one number cost the same by every
/// term of scope Term::steps. It listens only to steps that are always taken, so it adds no branch.
template <class Op>
struct CostKey {
  static constexpr bool sums = Op::kind == Arithmetic::add || Op::kind == Arithmetic::compare;
  static constexpr std::size_t count = sums ? 1 << 14 : 1 << 13;

  void hear(const fpu::Step& step) {
    using enum fpu::Step::Kind;
    const fpu::Intermediate& x = step.value;
    const auto fraction = static_cast<u64>(x.fraction);
    switch (step.kind) {
      case operand:
        (step.operand == 1 ? first_sign : second_sign) = unsigned{x.negative};
        if (!sums && __builtin_expect(fraction >> 4 * (x.digits - 1) == 0, 0)) {
          zeros |= step.operand;
          if (fraction != 0) usual = false;
        }
        return;
      case align:
        middle = 4 * step.shift + 2 * unsigned{step.operand == 1} + unsigned{fraction % 16 != 0};
        return;
      case sum:
        if (__builtin_expect(fraction < 16, 0)) {
          middle = 4 * middle + 1;  // this code is otherwise unused: like signs cannot change sign
          usual = fraction == 0;
        } else {
          middle =
              4 * middle + 2 * (first_sign ^ second_sign) + (first_sign ^ unsigned{x.negative});
        }
        [[fallthrough]];
      case product:
      case quotient:
      case halve: characteristic = x.characteristic; return;
      case truncate: {
        const int shift = characteristic - x.characteristic;  // -1 for a carry
        ending = 2 * (shift + 1) + static_cast<unsigned>(x.fraction >> (4 * x.digits - 1));
        if (__builtin_expect(shift > 2 || x.characteristic < 0, 0)) usual = false;
        return;
      }
      case true_zero:
        if (Op::kind == Arithmetic::halve) usual = false;
        return;
      default: return;
    }
  }

  unsigned number() const { return (zeros << 11) + (middle << 3) + ending; }

  bool usual = true;
  unsigned zeros = 0;   ///< which operands of a multiply or divide are zero
  unsigned middle = 0;  ///< the alignment and the signs, or the cycles of the multiplier's digits
  unsigned ending = 0;  ///< the normalization, and whether the first digit is 8 or more
  unsigned first_sign = 0;
  unsigned second_sign = 0;
  int characteristic = 0;
};

}  // namespace

CostCache::CostCache(const Profile& profile, const TimedInstruction& timed)
    : profile_(profile), timed_(timed) {
  timed_.steps = {};
  if (!timed.opcode->has_steps()) {
    known_.resize(2);
    function_ = look_up_sign;
    return;
  }
  const Cost& cost = profile.cost_of(timed.opcode);
  visit_calculation(*timed.opcode, [&]<class Op>(Op) {
    if constexpr (Op::kind != Arithmetic::round && Op::Format::digits <= fpu::Long::digits) {
      if (CostKey<Op>::sums ? has_terms(cost, Term::operand_digits) : !tabulate_digits(cost))
        return;
      known_.resize(CostKey<Op>::count);
      function_ = look_up<Op>;
    }
  });
}

/// Tabulates the cycles of pairs of multiplier digits. False unless the terms are small whole
/// numbers, whose sum fits a byte and does not depend on their order.
bool CostCache::tabulate_digits(const Cost& cost) {
  if (cost.multiplier_digits.empty()) return true;
  const auto small = [](double x) { return x >= 0 && x < 16 && x == std::floor(x); };
  if (!std::ranges::all_of(cost.multiplier_digits, small) || !small(cost.multiplier_carry) ||
      !small(cost.recode_from))
    return false;
  const unsigned bias = -static_cast<unsigned>(cost.recode_from) % 16;
  for (unsigned pair = 0; pair < 256; ++pair) {
    pair_cycles_[pair] = static_cast<u8>(cost.multiplier_digits[(pair / 16 - bias) % 16] +
                                         cost.multiplier_digits[(pair - bias) % 16]);
  }
  bias_ = bias * u64{0x0011'1111'1111'1111};
  carry_cycles_ = static_cast<u8>(cost.multiplier_carry);
  counts_digits_ = true;
  return true;
}

template <class Format>
unsigned CostCache::digit_cycles(u64 multiplier) const {
  constexpr int spare = 4 * (fpu::Long::digits - Format::digits);
  const u64 biased = (multiplier << 8 >> (8 + spare)) + (bias_ >> spare);
  unsigned cycles = static_cast<unsigned>(biased >> 4 * Format::digits) * carry_cycles_;
#pragma GCC unroll 7
  for (int i = 0; i < Format::digits / 2; ++i) cycles += pair_cycles_[biased >> 8 * i & 255];
  return cycles;
}

template <class Op>
u64 CostCache::look_up(CostCache& cost_cache, u64 first, u64 second) {
  CostKey<Op> key;
  Op::perform(*cost_cache.timed_.opcode, fpu::Uint128{first} << 64, fpu::Uint128{second} << 64, {},
              key);
  if (!key.usual) [[unlikely]] {
    return compute(cost_cache, first, second);
  }
  if ((Op::kind == Arithmetic::multiply || Op::kind == Arithmetic::divide) &&
      cost_cache.counts_digits_)
    key.middle = cost_cache.digit_cycles<typename Op::Format>(first);
  const u64 cycles = cost_cache.known_[key.number()];
  return cycles != 0 ? cycles : cost_cache.learn(first, second, key.number());
}

u64 CostCache::look_up_sign(CostCache& cost_cache, u64 first, u64 second) {
  const bool zero = second << 8 >> (72 - 8 * cost_cache.timed_.opcode->operand_size) == 0;
  if (const u64 cycles = cost_cache.known_[unsigned{zero}]; cycles != 0) return cycles;
  cost_cache.timed_.zero_code = zero;
  return cost_cache.learn(first, second, unsigned{zero});
}

[[gnu::noinline]] u64 CostCache::compute(CostCache& cost_cache, u64 first, u64 second) {
  return serial_cycles(cost_cache.profile_, cost_cache.timed_, fpu::Uint128{first} << 64,
                       fpu::Uint128{second} << 64, {});
}

[[gnu::noinline]] u64 CostCache::learn(u64 first, u64 second, unsigned key) {
  const u64 cycles = compute(*this, first, second);
  if (cycles < 256) known_[key] = static_cast<u8>(cycles);
  return cycles;
}

CostCache* CostCaches::find(const TimedInstruction& timed) {
  if (timed.opcode == nullptr || timed.opcode->operand_size == 16 ||
      !(timed.opcode->has_steps() || timed.opcode->arithmetic == Arithmetic::sign))
    return nullptr;
  const auto fixed = fixed_cycles(profile_, timed);
  if (!fixed) return nullptr;
  const bool indexed = profile_.index != 0 && is_indexed(timed);
  return &cost_caches_.try_emplace({timed.opcode->code, indexed, *fixed}, profile_, timed)
              .first->second;
}

}  // namespace s370::core
