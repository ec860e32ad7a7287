#include "tools/accuracy/functions.hpp"

#include <cmath>
#include <iterator>
#include <optional>
#include <string_view>

#include "tools/fortran/runtime.hpp"

namespace s370::tools::accuracy {

struct Function {
  /// One real result of up to two real arguments.
  struct Formula {
    long double (*host)(const long double&, const long double&) = nullptr;
    /// Null where the host's 19 digits must do.
    Precise (*precise)(const Precise&, const Precise&) = nullptr;
  };

  std::string_view short_name;
  std::string_view long_name;
  Formula real;
  Arguments arguments = Arguments::one;
  Formula imaginary{};
};

namespace {

using std::abs, std::acos, std::asin, std::atan, std::atan2, std::cos, std::cosh, std::exp,
    std::log, std::log10, std::pow, std::sin, std::sinh, std::tan, std::tanh;

constexpr Function::Formula both(auto formula) { return {formula, formula}; }

long double root_of(long double x) { return std::sqrt(x); }

/// Newton's method, from the host's 64 bits, is several times as fast as Boost's.
Precise root_of(const Precise& x) {
  const long double start = std::sqrt(approximately(x));
  if (!std::isnormal(start)) return sqrt(x);
  Precise root{start};
  for (int bits = 63; bits < 256; bits *= 2) root = ldexp(root + x / root, -1);
  return root;
}

template <class Real>
Real modulus_of(const Real& x, const Real& y) {
  return root_of(x * x + y * y);
}

/// The real part of the root of x + iy, with no cancellation.
template <class Real>
Real real_root_of(const Real& x, const Real& y) {
  const Real larger = root_of((abs(x) + modulus_of(x, y)) / 2);
  return x >= 0 ? larger : abs(y) / (2 * larger);
}

#define S370_FORMULA(value) \
  both([](const auto& x, [[maybe_unused]] const auto& y) { return value; })
#define S370_HOST_FORMULA(value)                                   \
  {                                                                \
    [](const long double& x, const long double&) { return value; } \
  }

constexpr Function functions[] = {
    {"SQRT", "DSQRT", S370_FORMULA(root_of(x))},
    {"EXP", "DEXP", S370_FORMULA(exp(x))},
    {"ALOG", "DLOG", S370_FORMULA(log(x))},
    {"ALOG10", "DLOG10", S370_FORMULA(log10(x))},
    {"SIN", "DSIN", S370_FORMULA(sin(x))},
    {"COS", "DCOS", S370_FORMULA(cos(x))},
    {"TAN", "DTAN", S370_FORMULA(tan(x))},
    {"COTAN", "DCOTAN", S370_FORMULA(1 / tan(x))},
    {"ARSIN", "DARSIN", S370_FORMULA(asin(x))},
    {"ARCOS", "DARCOS", S370_FORMULA(acos(x))},
    {"ATAN", "DATAN", S370_FORMULA(atan(x))},
    {"SINH", "DSINH", S370_FORMULA(sinh(x))},
    {"COSH", "DCOSH", S370_FORMULA(cosh(x))},
    {"TANH", "DTANH", S370_FORMULA(tanh(x))},
    {"ATAN2", "DATAN2", S370_FORMULA(atan2(x, y)), Arguments::two},
    {"FRXPR#", "FDXPD#", S370_FORMULA(pow(x, y)), Arguments::two},
    {"ERF", "DERF", S370_HOST_FORMULA(std::erf(x))},
    {"ERFC", "DERFC", S370_HOST_FORMULA(std::erfc(x))},
    {"GAMMA", "DGAMMA", S370_HOST_FORMULA(std::tgamma(x))},
    {"ALGAMA", "DLGAMA", S370_HOST_FORMULA(std::lgamma(x))},
    {"CABS", "CDABS", S370_FORMULA(modulus_of(x, y)), Arguments::complex},
    {"CSQRT", "CDSQRT", S370_FORMULA(real_root_of(x, y)), Arguments::complex,
     S370_FORMULA(real_root_of(-x, y) * (y < 0 ? -1 : 1))},
    {"CEXP", "CDEXP", S370_FORMULA(exp(x) * cos(y)), Arguments::complex,
     S370_FORMULA(exp(x) * sin(y))},
    {"CLOG", "CDLOG", S370_FORMULA(log(modulus_of(x, y))), Arguments::complex,
     S370_FORMULA(atan2(y, x))},
    {"CSIN", "CDSIN", S370_FORMULA(sin(x) * cosh(y)), Arguments::complex,
     S370_FORMULA(cos(x) * sinh(y))},
    {"CCOS", "CDCOS", S370_FORMULA(cos(x) * cosh(y)), Arguments::complex,
     S370_FORMULA(-sin(x) * sinh(y))},
};

#undef S370_FORMULA
#undef S370_HOST_FORMULA

std::optional<LibraryEntry> library_entry(std::string_view name) {
  for (const Function& each : functions) {
    if (name == each.short_name || name == each.long_name) {
      return LibraryEntry{&each, name == each.short_name ? 4U : 8U, each.arguments,
                          each.imaginary.host != nullptr ? 2U : 1U};
    }
  }
  return {};
}

}  // namespace

Shadow apply(const LibraryEntry& entry, unsigned part, const ShadowOperation& operation,
             std::span<const Shadow> arguments) {
  const Function::Formula& function = part == 0 ? entry.function->real : entry.function->imaginary;
  const Shadow& first = arguments.front();
  const Shadow& second = arguments.back();
  const long double x = approximately(first.bits);
  const long double y = approximately(second.bits);
  const long double true_x = approximately(first.precise);
  const long double true_y = approximately(second.precise);
  const long double of_precise = function.host(true_x, true_y);
  if (!std::isfinite(of_precise) || !std::isfinite(true_x + true_y))
    return Shadow::of(operation.result);
  // An argument's error may have taken it out of the function's domain.
  const auto value_at = [&](long double a, long double b) {
    const long double value = function.host(a, b);
    return std::isfinite(value) ? value : approximately(operation.result);
  };
  const long double of_machine = value_at(x, y);

  const long double of_ieee = function.host(first.ieee.narrow, second.ieee.narrow);
  Shadow shadow{
      .precise = function.precise != nullptr ? function.precise(first.precise, second.precise)
                                             : Precise{of_precise},
      .ieee = {entry.size == 4 ? static_cast<float>(of_ieee) : static_cast<double>(of_ieee)},
      .rounded = true};
  // Each argument's terms are scaled to the change that its error makes.
  const long double between = arguments.size() == 2 ? value_at(true_x, y) : of_precise;
  const auto carry_over = [&](const ErrorTerms& error, long double change) {
    if (error.total() != 0) shadow.error.add(error, static_cast<double>(change / error.total()));
  };
  carry_over(first.error, of_machine - between);
  carry_over(second.error, between - of_precise);
  const Instance instance{entry.size == 4 ? entry.function->short_name : entry.function->long_name,
                          first.bits, arguments.size() == 2 ? second.bits : Number{0, 0},
                          operation.result};
  operation.finish(shadow, approximately(operation.result) - of_machine, Cause::library, instance);
  operation.check_range(shadow, instance, first.ieee.narrow, second.ieee.narrow);
  return shadow;
}

LibraryMap::LibraryMap(const loader::Image& image)
    : parts_{{0, Part::program}, {~0U, Part::program}} {
  for (const loader::Section& section : image.sections) {
    if (!fortran::is_runtime_section(section.name)) continue;
    parts_[section.address] =
        section.name == fortran::formatter_name ? Part::formatter : Part::library;
    parts_[section.address + section.length] = Part::program;
  }
  for (const loader::Symbol& label : image.labels) {
    const auto entry = library_entry(label.name);
    if (entry && part_at(label.address) == Part::library) entries_.emplace(label.address, *entry);
  }
}

void LibraryMap::look_up(std::uint32_t address) {
  const auto after = parts_.upper_bound(address);
  first_ = std::prev(after)->first;
  part_ = std::prev(after)->second;
  length_ = after->first - first_;
}

const LibraryEntry* LibraryMap::entry_at(std::uint32_t address) const {
  const auto found = entries_.find(address);
  return found != entries_.end() ? &found->second : nullptr;
}

}  // namespace s370::tools::accuracy
