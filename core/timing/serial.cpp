#include "core/timing/serial.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/timing/calculation.hpp"

namespace s370::core {
namespace {

int digit_of(const fpu::Intermediate& x, int from_right) {
  return static_cast<int>(x.fraction >> 4 * from_right) & 15;
}

/// The terms that depend on where the instruction and its operands are.
double address_cycles(const Cost& cost, const TimedInstruction& timed) {
  const auto [first, second] = timed.operands;
  double cycles = 0;
  if (timed.taken && !cost.target_position.empty()) {
    cycles += cost.target_position[timed.target / 2 % 4];
  } else if (!cost.position.empty()) {
    cycles += cost.position[timed.address() / 2 % 4];
  }
  if (!cost.shift_count.empty()) cycles += cost.shift_count[first % 64];
  if (cost.per_doubleword != 0) {
    const u32 bytes = timed.opcode->syntax == Syntax::rs ? 4 * timed.registers() : timed.bytes;
    const u32 touched = (first % 8 + bytes + 7) / 8;
    cycles += cost.per_doubleword * touched;
  }
  if (cost.whole_doubleword != 0 && (first | second) % 8 == 0) {
    const u32 whole = timed.bytes / 8;
    cycles += cost.whole_doubleword * whole;
  }
  return cycles;
}

/// What the terms of scope Term::addresses make the cycles depend on.
Dependence register_dependence(const Cost& cost, const TimedInstruction& timed) {
  const Opcode& opcode = *timed.opcode;
  const bool known_address = opcode.syntax == Syntax::shift && timed.fields.b1 == no_register;
  if (opcode.flow == Flow::execute ||
      (opcode.has_hidden_work() && (cost.per_byte != 0 || cost.whole_doubleword != 0)) ||
      (cost.negative != 0 && opcode.syntax == Syntax::rr) ||
      (!known_address && (!cost.shift_count.empty() || cost.per_doubleword != 0)) ||
      (cost.whole_doubleword != 0 && timed.bytes >= 8))
    return Dependence::data;
  const bool alignment = cost.unaligned != 0 && opcode.syntax == Syntax::rx && opcode.boundary > 1;
  return alignment ? Dependence::alignment : Dependence::none;
}

/// Adds up the terms of one instruction's cost as it hears the steps of the arithmetic.
/// Each term's Scope in cost.hpp says whether such a sum may be cached.
class CostSum {
 public:
  CostSum(const Cost& cost, const TimedInstruction& timed)
      : other(timed.plain_cycles(cost) + address_cycles(cost, timed)), cost_(cost) {}

  /// After the last step. Gives the total.
  u64 close(const Profile& profile, const TimedInstruction& timed) {
    if (!heard_ && timed.zero_code) other += cost_.zero;
    if (timed.unaligned) other += cost_.unaligned;
    if (timed.negative) other += cost_.negative;
    if (!cost_.normalization.empty() && !dropped_) {
      normalize +=
          cost_.normalization[std::min<std::size_t>(shifts_, cost_.normalization.size() - 1)];
    }
    return whole_cycles(other + align + recomplement + digits + normalize) +
           (is_indexed(timed) ? profile.index : 0);
  }

  void hear(const fpu::Step& step) {
    heard_ = true;
    switch (step.kind) {
      case fpu::Step::Kind::operand: return hear_operand(step);
      case fpu::Step::Kind::prenormalize:
        shifts_ += step.shift;
        normalize += cost_.prenormalize * step.shift;
        return;
      case fpu::Step::Kind::align: return hear_align(step);
      case fpu::Step::Kind::sum: return hear_sum(step.value);
      case fpu::Step::Kind::carry: other += cost_.carry; return;
      case fpu::Step::Kind::postnormalize:
        shifts_ += step.shift;
        normalize += cost_.postnormalize_once + cost_.postnormalize * step.shift;
        if (digit_of(step.value, step.value.digits - 1) < 8) normalize += cost_.low_first_digit;
        return;
      case fpu::Step::Kind::truncate:
        if (step.value.characteristic >= 0) return;
        other +=
            cost_.underflow + cost_.underflow_digit * std::min(shifts_, -step.value.characteristic);
        return;
      case fpu::Step::Kind::true_zero:
        if (step.exception == fpu::Exception::none) other += cost_.zero;
        return;
      default: return;
    }
  }

  double other;
  double align = 0;
  double recomplement = 0;
  double digits = 0;
  double normalize = 0;

 private:
  void hear_operand(const fpu::Step& step) {
    operands_[step.operand - 1] = step.value;
    if (step.operand == 1) return;
    const auto& [first, second] = operands_;
    if (!cost_.leading_zeros.empty()) {
      const int row = first.fraction == 0 ? 3 : std::min(leading_zeros(first), 2);
      const int column = second.fraction == 0 ? 2 : std::min(leading_zeros(second), 1);
      normalize += cost_.leading_zeros[3 * row + column];
    }
    if (second.fraction == 0 && cost_.zero_second != 0) {
      other += cost_.zero_second - cost_.cycles;
    } else if (first.fraction == 0 && cost_.zero_first != 0) {
      other += cost_.zero_first - cost_.cycles;
      normalize += cost_.prenormalize * leading_zeros(second);
    } else if (!cost_.multiplier_digits.empty()) {
      count_multiplier_digits(first);
    }
  }

  static int leading_zeros(const fpu::Intermediate& x) {
    int count = 0;
    while (x.fraction != 0 && digit_of(x, x.digits - 1 - count) == 0) ++count;
    return count;
  }

  /// From the right. A large digit is taken as negative, and carries one into the next.
  void count_multiplier_digits(fpu::Intermediate multiplier) {
    multiplier.fraction <<= 4 * leading_zeros(multiplier);
    bool carry = false;
    for (int i = 0; i < multiplier.digits; ++i) {
      const int digit = digit_of(multiplier, i) + int{carry};
      carry = cost_.recode_from != 0 && digit >= cost_.recode_from;
      digits += cost_.multiplier_digits[digit % 16];
    }
    if (carry) digits += cost_.multiplier_carry;
  }

  /// The limit applies to the characteristics' difference in two's complement, so operand 1
  /// reaches it one digit sooner.
  void hear_align(const fpu::Step& step) {
    aligned_ = step;
    dropped_ = cost_.align_limit != 0 && step.shift + int{step.operand == 1} > cost_.align_limit;
    if (dropped_) return;
    align += cost_.align_digit * step.shift;
    if (step.shift != 0) align += step.operand == 1 ? cost_.first_shifted : cost_.second_shifted;
    if (!cost_.alignment.empty())
      align += cost_.alignment[step.shift < 8 ? step.shift : 8 + step.shift % 8];
  }

  /// The machine subtracts the unshifted operand from the other, so it recomplements when the
  /// unshifted one is the larger. With equal characteristics, that is operand 1.
  void hear_sum(const fpu::Intermediate& sum) {
    if (sum.fraction == 0) {
      other += cost_.zero;
      return;
    }
    if (sum.fraction < 16) other += cost_.guard_only;
    const bool alike = operands_[0].negative == operands_[1].negative;
    if (!cost_.shifted_sum.empty() && aligned_.shift != 0 && !dropped_) {
      const int column = alike ? 0 : sum.negative == operands_[0].negative ? 1 : 2;
      other += cost_.shifted_sum[(sum.fraction < 16 ? 3 : 0) + column];
    }
    if (alike) return;
    if (sum.negative != operands_[aligned_.shift != 0 && aligned_.operand == 1 ? 1 : 0].negative)
      return;
    recomplement += cost_.recomplement;
    if (digit_of(aligned_.value, 0) != 0) recomplement += cost_.recomplement_guard;
  }

  const Cost& cost_;
  std::array<fpu::Intermediate, 2> operands_{};
  fpu::Step aligned_{};
  int shifts_ = 0;
  bool heard_ = false;
  bool dropped_ = false;  ///< an operand was too small to be aligned
};

template <class Op>
[[gnu::flatten, gnu::noinline]] u64 sum_calculation(const Profile& profile,
                                                    const TimedInstruction& timed,
                                                    fpu::Uint128 first, fpu::Uint128 second,
                                                    fpu::ProgramMask mask) {
  CostSum sum{profile.cost_of(timed.opcode), timed};
  Op::perform(*timed.opcode, first, second, mask, sum);
  return sum.close(profile, timed);
}

}  // namespace

Dependence dependence_of(const Profile& profile, const TimedInstruction& timed) {
  if (timed.opcode == nullptr) return Dependence::none;
  const Cost& cost = profile.cost_of(timed.opcode);
  if (timed.opcode->has_steps()
          ? has_terms(cost, Term::steps) || has_terms(cost, Term::operand_digits)
          : cost.zero != 0)
    return Dependence::data;
  return register_dependence(cost, timed);
}

std::optional<double> fixed_cycles(const Profile& profile, const TimedInstruction& timed) {
  const Cost& cost = profile.cost_of(timed.opcode);
  if (timed.opcode != nullptr && register_dependence(cost, timed) != Dependence::none) return {};
  return CostSum{cost, timed}.other;
}

u64 serial_cycles(const Profile& profile, const TimedInstruction& timed, fpu::Uint128 first,
                  fpu::Uint128 second, fpu::ProgramMask mask) {
  if (timed.opcode == nullptr || !timed.opcode->has_steps())
    return CostSum{profile.cost_of(timed.opcode), timed}.close(profile, timed);
  return visit_calculation(*timed.opcode, [&]<class Op>(Op) {
    return sum_calculation<Op>(profile, timed, first, second, mask);
  });
}

u64 serial_cycles(const Profile& profile, const TimedInstruction& timed, u64 begin,
                  Schedule* schedule) {
  CostSum sum{profile.cost_of(timed.opcode), timed};
  for (const fpu::Step& step : timed.steps) sum.hear(step);
  const u64 total = sum.close(profile, timed);
  if (schedule == nullptr) return total;

  // The parts that depend on the data are shown last, in the order in which they happen.
  schedule->holds.push_back({Resource::instruction_unit, begin, begin + total});
  const std::size_t first = schedule->phases.size();
  u64 end = begin + total;
  const auto prepend = [&](Activity activity, u64 cycles) {
    if (cycles == 0) return;
    schedule->phases.insert(schedule->phases.begin() + static_cast<std::ptrdiff_t>(first),
                            {activity, end - cycles, end});
    end -= cycles;
  };
  for (const auto& [activity, cycles] : {std::pair{Activity::normalize, sum.normalize},
                                         {Activity::multiplier_digits, sum.digits},
                                         {Activity::recomplement, sum.recomplement},
                                         {Activity::align, sum.align}}) {
    prepend(activity, cycles < 1 ? 0 : std::min(whole_cycles(cycles), end - begin - 1));
  }
  prepend(Activity::execute, end - begin - 1);
  prepend(Activity::issue, 1);
  return total;
}

}  // namespace s370::core
