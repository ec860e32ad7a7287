// Exact values of the numbers that s370 accuracy prints.
#pragma once

#include <cmath>
#include <cstddef>
#include <string>

#include <boost/multiprecision/cpp_int.hpp>

namespace s370::test {

using Rational = boost::multiprecision::number<boost::multiprecision::cpp_rational_backend,
                                               boost::multiprecision::et_off>;
using BigInteger = boost::multiprecision::cpp_int;

inline Rational times_power(const Rational& value, int base, int exponent) {
  const BigInteger power = pow(BigInteger{base}, static_cast<unsigned>(std::abs(exponent)));
  return exponent < 0 ? value / Rational{power} : value * Rational{power};
}

inline Rational of_decimal(const std::string& text) {
  const std::size_t mark = text.find('E');
  int exponent = mark == std::string::npos ? 0 : std::stoi(text.substr(mark + 1));
  BigInteger digits;
  bool after_point = false;
  for (const char c : text.substr(0, mark)) {
    if (c == '.') after_point = true;
    if (c < '0') continue;
    digits = digits * 10 + (c - '0');
    exponent -= int{after_point};
  }
  return times_power(Rational{digits}, 10, exponent) * (text[0] == '-' ? -1 : 1);
}

/// Of a short or a long number.
inline Rational of_bits(const std::string& hex) {
  const int first = std::stoi(hex.substr(0, 2), nullptr, 16);
  const Rational fraction{std::stoull(hex.substr(2), nullptr, 16)};
  return times_power(fraction, 16, first % 128 - 64 - static_cast<int>(hex.size() - 2)) *
         (first < 128 ? 1 : -1);
}

inline double digits_between(const Rational& value, const Rational& exact) {
  return value == exact ? 99 : -std::log10(static_cast<double>(abs((value - exact) / exact)));
}

}  // namespace s370::test
