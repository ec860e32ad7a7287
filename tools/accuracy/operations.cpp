#include "tools/accuracy/operations.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

namespace s370::tools::accuracy {
namespace {

/// Done in the result's format. Short factors have an exact long product, as on the machine.
Ieee in_ieee(const Shadow& first, const Shadow& second, unsigned size, auto operation) {
  const Ieee& a = first.ieee;
  const Ieee& b = second.ieee;
  if (size == 4) return {operation(static_cast<float>(a.narrow), static_cast<float>(b.narrow))};
  if (size == 8) return {operation(a.narrow, b.narrow)};
  const Quad wide =
      operation(a.resized(first.bits.size, 16).wide, b.resized(second.bits.size, 16).wide);
  return {static_cast<double>(wide), wide};
}

Shadow shadow_of(const Shadow& first, const Shadow& second, unsigned size, auto operation) {
  return {.precise = operation(first.precise, second.precise),
          .ieee = in_ieee(first, second, size, operation),
          .rounded = first.rounded || second.rounded};
}

/// a times b, less c. Split in halves of 32 bits, long factors have exact partial products.
long double product_less(const Number& a, const Number& b, const Number& c) {
  if (c.size == 16) return approximately(precise_of(a) * precise_of(b) - precise_of(c));
  const auto halves = [](long double x) {
    constexpr auto splitter =
        static_cast<long double>(1ULL << (std::numeric_limits<long double>::digits + 1) / 2) + 1;
    const long double scaled = x * splitter;
    const long double high = scaled - (scaled - x);
    return std::pair{high, x - high};
  };
  const auto [a_high, a_low] = halves(approximately(a));
  const auto [b_high, b_low] = halves(approximately(b));
  return a_high * b_high - approximately(c) + a_high * b_low + a_low * b_high + a_low * b_low;
}

Precise exact_result(const Instance& instance, long double own) {
  const Precise first = precise_of(instance.first);
  if (instance.operation == "*") return first * precise_of(instance.second);
  if (instance.operation == "/") return first / precise_of(instance.second);
  if (instance.operation == "+") return first + precise_of(instance.second);
  if (instance.operation == "-") return first - precise_of(instance.second);
  return precise_of(instance.result) - Precise{own};
}

/// An exact result beyond the machine's range comes out as zero, or with a wrapped characteristic.
Cause cause_by_range(long double exact) {
  const long double size = std::abs(exact);
  return size >= 0x1p252L                ? Cause::overflow
         : size < 0x1p-260L && size != 0 ? Cause::underflow
                                         : Cause::truncation;
}

bool fits_ieee(double value, unsigned size) {
  return std::isfinite(value) &&
         std::abs(value) >=
             (size == 4 ? std::numeric_limits<float>::min() : std::numeric_limits<double>::min());
}

}  // namespace

void ShadowOperation::finish(Shadow& shadow, long double own, Cause cause,
                             const Instance& instance) const {
  shadow.site = site;
  shadow.bits = result;
  if (own == 0) return;
  shadow.error.add({static_cast<double>(own), site & site_mask, cause});
  const long double value = approximately(result);
  const auto weight =
      static_cast<double>(std::abs(own) / std::max(std::abs(value), std::abs(value - own)));
  ledger.note(site, cause, weight, instance, [&] { return exact_result(instance, own); });
}

void ShadowOperation::check_range(const Shadow& shadow, const Instance& instance, double first,
                                  double second) const {
  const auto sound = [](double operand) { return operand != 0 && std::isfinite(operand); };
  if (fits_ieee(shadow.ieee.narrow, result.size) || !sound(first) || !sound(second) ||
      !is_normalized(result))
    return;
  // A sum that is zero has cancelled, and not underflowed.
  if (shadow.ieee.narrow != 0 ||
      !fits_ieee(static_cast<double>(approximately(result)), result.size))
    ledger.note_beyond_ieee(site, instance, shadow);
}

Shadow ShadowOperation::add(const Shadow& first, const Shadow& second, bool subtracts) const {
  Shadow shadow = subtracts ? shadow_of(first, second, result.size, std::minus{})
                            : shadow_of(first, second, result.size, std::plus{});
  if (shadow.rounded && is_noise(shadow.precise, first.precise)) shadow.precise = 0;
  const Instance instance{subtracts ? "-" : "+", first.bits, second.bits, result};
  const double sign = subtracts ? -1 : 1;
  const long double a = approximately(first.bits);
  const long double b = approximately(second.bits) * sign;
  const long double sum = approximately(result);
  const auto [small, large] =
      std::minmax(a, b, [](auto x, auto y) { return std::abs(x) < std::abs(y); });
  const long double own =
      result.size == 16
          ? approximately(precise_of(result) - precise_of(first.bits) -
                          (subtracts ? -precise_of(second.bits) : precise_of(second.bits)))
          : sum - large - small;

  // The bits by which an addend's error grows against the value. A sum of zero leaves only error.
  const auto growth = [&](long double addend) {
    constexpr int all_bits = 128;
    if (addend == 0) return sum == 0 ? 0 : -all_bits;
    return sum == 0
               ? all_bits
               : std::ilogb(static_cast<double>(addend)) - std::ilogb(static_cast<double>(sum));
  };
  shadow.error.add_to_sum(first.error, 1, growth(a), site);
  shadow.error.add_to_sum(second.error, sign, growth(b), site);
  if (const int bits = growth(large); bits > 0 && shadow.error.total() != 0)
    ledger.note(site, Cause::cancellation, bits, instance, [&] { return shadow.precise; });

  // Less than half of the smaller addend has arrived, or more than it and half again.
  const bool lost = small != 0 && std::abs(own) > std::abs(small) / 2;
  const Cause by_range = cause_by_range(a + b);
  finish(shadow, own, by_range == Cause::truncation && lost ? Cause::lost_addend : by_range,
         instance);
  check_range(shadow, instance, first.ieee.narrow, second.ieee.narrow);
  return shadow;
}

/// With errors d and e, ab - (a - d)(b - e) = db + (a - d)e.
Shadow ShadowOperation::multiply(const Shadow& first, const Shadow& second) const {
  Shadow shadow = shadow_of(first, second, result.size, std::multiplies{});
  const Instance instance{"*", first.bits, second.bits, result};
  const long double a = approximately(first.bits);
  const long double b = approximately(second.bits);
  shadow.error.add(first.error, static_cast<double>(b));
  shadow.error.add(second.error, static_cast<double>(a - first.error.total()));
  shadow.short_product = first.bits.size == 4;
  finish(shadow, -product_less(first.bits, second.bits, result), cause_by_range(a * b), instance);
  check_range(shadow, instance, first.ieee.narrow, second.ieee.narrow);
  return shadow;
}

/// With errors d and e and the precise quotient q, a/b - q = (d - qe)/b.
Shadow ShadowOperation::divide(const Shadow& first, const Shadow& second) const {
  Shadow shadow = shadow_of(first, second, result.size, std::divides{});
  shadow.rounded = shadow.rounded || fills_precision(shadow.precise);
  const Instance instance{"/", first.bits, second.bits, result};
  const long double b = approximately(second.bits);
  shadow.error.add(first.error, static_cast<double>(1 / b));
  if (!second.error.terms().empty()) {
    const long double quotient =
        isfinite(shadow.precise) ? approximately(shadow.precise) : approximately(result);
    shadow.error.add(second.error, static_cast<double>(-quotient / b));
  }
  finish(shadow, product_less(result, second.bits, first.bits) / b,
         cause_by_range(approximately(first.bits) / b), instance);
  check_range(shadow, instance, first.ieee.narrow, second.ieee.narrow);
  return shadow;
}

Shadow ShadowOperation::halve(const Shadow& operand) const {
  const Number two{fpu::Uint128{0x4120} << (8 * result.size - 16), result.size};
  return divide(operand, Shadow::of(two));
}

Shadow ShadowOperation::resize(const Shadow& operand) const {
  Shadow shadow = operand;
  const bool widens = result.size > operand.bits.size;
  const Instance instance{widens ? "widened" : "shortened", operand.bits, {0, 0}, result};
  shadow.ieee = shadow.ieee.resized(operand.bits.size, result.size);
  shadow.short_product = false;
  long double own = std::max(result.size, operand.bits.size) == 16
                        ? approximately(precise_of(result) - precise_of(operand.bits))
                        : approximately(result) - approximately(operand.bits);
  // A register that is saved whole and used short again has come to no harm.
  if (!widens && shadow.error.drop_stale_half(static_cast<double>(-own))) own = 0;
  finish(shadow, own, widens ? Cause::stale_half : cause_by_range(approximately(operand.bits)),
         instance);
  if (!widens) check_range(shadow, instance, operand.ieee.narrow, 1);
  return shadow;
}

Shadow negated(Shadow shadow) {
  shadow.precise = -shadow.precise;
  shadow.ieee = {-shadow.ieee.narrow, -shadow.ieee.wide};
  const ErrorTerms error = std::exchange(shadow.error, {});
  shadow.error.add(error, -1);
  return shadow;
}

Shadow absolute(const Shadow& value) {
  Shadow shadow = value.precise < 0 ? negated(value) : value;
  shadow.ieee = {std::abs(shadow.ieee.narrow), abs(shadow.ieee.wide)};
  return shadow;
}

}  // namespace s370::tools::accuracy
