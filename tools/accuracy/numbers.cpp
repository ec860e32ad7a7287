#include "tools/accuracy/numbers.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

#include <fmt/format.h>

#include "fpu/exact.hpp"
#include "tools/accuracy/findings.hpp"

namespace s370::tools::accuracy {
namespace {

static_assert(std::numeric_limits<long double>::digits >= 64, "a long fraction has 56 bits");

/// By characteristic; ldexp is slow.
const auto powers_of_16 = [] {
  std::array<long double, fpu::max_characteristic + 1> powers{};
  for (std::size_t i = 0; i < powers.size(); ++i)
    powers[i] = std::ldexp(1.0L, 4 * (static_cast<int>(i) - fpu::bias));
  return powers;
}();

}  // namespace

Precise precise_of(const Number& number) {
  return number.visit([]<class F>(fpu::Hfp<F> x) {
    Precise value{static_cast<std::uint64_t>(x.fraction())};
    if constexpr (F::digits > 16)
      value += ldexp(Precise{static_cast<std::uint64_t>(x.fraction() >> 64)}, 64);
    if (x.fraction() == 0) return value;
    value.backend().exponent() += 4 * (x.characteristic() - fpu::bias - F::digits);
    value.backend().sign() = x.negative();
    return value;
  });
}

long double approximately(const Number& number) {
  return number.visit([]<class F>(fpu::Hfp<F> x) {
    constexpr auto scale = 1 / static_cast<long double>(fpu::Uint128{1} << 4 * F::digits);
    const long double size =
        static_cast<long double>(x.fraction()) * scale * powers_of_16[x.characteristic()];
    return x.negative() ? -size : size;
  });
}

long double approximately(const Precise& value) {
  if (value.is_zero() || !isfinite(value)) return static_cast<double>(value);
  const auto& bits = value.backend().bits();
  static_assert(sizeof *bits.limbs() == 8);
  const std::uint64_t leading = bits.limbs()[bits.size() - 1];
  const long double size =
      std::ldexp(static_cast<long double>(leading), value.backend().exponent() - 63);
  return value.backend().sign() ? -size : size;
}

bool fills_precision(const Precise& value) { return *value.backend().bits().limbs() != 0; }

bool is_noise(const Precise& difference, const Precise& value) {
  constexpr int sound_bits = 244;
  return !value.is_zero() && isfinite(value) &&
         difference.backend().exponent() < value.backend().exponent() - sound_bits;
}

int characteristic_of(const Number& number) {
  return number.visit([](auto x) { return x.characteristic(); });
}

bool is_normalized(const Number& number) {
  return number.visit([](auto x) { return x.normalized(); });
}

double truncation_unit(unsigned size) {
  return size == 4 ? 0x1p-20 : size == 8 ? 0x1p-52 : 0x1p-108;
}

Ieee Ieee::of(const Number& number) {
  if (number.size == 16) {
    const Quad wide{precise_of(number)};
    return {static_cast<double>(wide), wide};
  }
  const long double value = approximately(number);
  return {number.size == 4 ? static_cast<float>(value) : static_cast<double>(value)};
}

Ieee Ieee::resized(unsigned from, unsigned to) const {
  if (to == 16) return {narrow, from == 16 ? wide : Quad{narrow}};
  if (to == 8) return {narrow};
  return {from == 16 ? static_cast<float>(wide) : static_cast<float>(narrow)};
}

std::string Ieee::text(unsigned size) const {
  if (size == 16 && isfinite(wide))
    return decimal_text(Precise{wide}, std::numeric_limits<Quad>::max_digits10);
  if (std::isnan(narrow)) return "nan";
  std::string text =
      size == 4 ? fmt::format("{}", static_cast<float>(narrow)) : fmt::format("{}", narrow);
  if (std::isfinite(narrow)) std::ranges::replace(text, 'e', 'E');
  return text;
}

/// Through exact integers. A number far beyond any format is first brought near 1.
std::string decimal_text(const Precise& value, int digits) {
  if (isnan(value)) return "nan";
  if (isinf(value)) return value < 0 ? "-inf" : "inf";
  if (value.is_zero()) return "0";
  constexpr int widest = 20'000;
  const auto decades = [](const Precise& number) {
    return static_cast<int>(std::floor(number.backend().exponent() * std::log10(2.0)));
  };
  const int shift = std::abs(value.backend().exponent()) > widest ? decades(value) / 2 : 0;
  const Precise half_way = pow(Precise{10}, shift);  // the whole power might overflow
  const Precise near = value / half_way / half_way;
  const fpu::Ratio size = fpu::Ratio{fpu::BigInt{near.backend().bits()}}.scaled(
      2, near.backend().exponent() + 1 - std::numeric_limits<Precise>::digits);
  const int last = decades(near) + 1 - digits;
  const fpu::Ratio scaled = size.scaled(10, -last);
  std::string text = fpu::spell_decimal(value < 0, scaled.nearest(), last + 2 * shift);
  if (scaled.floor() == scaled.ceiling()) return text;
  // Zeros at the end are significant here.
  const std::size_t end = std::min(text.find('E'), text.size());
  const auto shown = std::count_if(text.data() + text.find_first_of("123456789"), text.data() + end,
                                   [](char c) { return c != '.'; });
  if (shown >= digits) return text;
  return text.insert(
      end, (text.find('.') == std::string::npos ? "." : "") + std::string(digits - shown, '0'));
}

int worked_digits(unsigned size) { return size == 4 ? 12 : 2 * static_cast<int>(size) + 6; }

std::string worked_text(const Number& number) {
  return decimal_text(precise_of(number), worked_digits(number.size));
}

double correct_digits(const Precise& value, const Precise& precise) {
  if (value == precise) return all_digits;
  if (precise.is_zero() || !isfinite(precise) || !isfinite(value)) return -all_digits;
  const auto digits =
      static_cast<double>(-std::log10(std::abs(approximately((value - precise) / precise))));
  // Beyond this, the difference is the precise shadow's own rounding.
  constexpr double max_digits = 70;
  return digits > max_digits ? all_digits : std::max(digits, -all_digits);
}

}  // namespace s370::tools::accuracy
