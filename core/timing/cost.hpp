// What an instruction costs, and the names of the terms. docs/timing.md explains each.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

namespace s370::core {

/// An instruction's cycles, and what each event adds to them.
struct Cost {
  bool listed = false;
  double cycles = 1;
  double taken = 0;
  double per_register = 0;
  double per_byte = 0;

  // The rest are for the serial engine.
  double unaligned = 0;
  double negative = 0;
  double per_doubleword = 0;
  double whole_doubleword = 0;
  double align_digit = 0;
  double align_limit = 0;
  double first_shifted = 0;
  double second_shifted = 0;
  double recomplement = 0;
  double recomplement_guard = 0;
  double carry = 0;
  double zero = 0;
  double guard_only = 0;
  double prenormalize = 0;
  double postnormalize = 0;
  double postnormalize_once = 0;
  double low_first_digit = 0;
  double underflow = 0;
  double underflow_digit = 0;
  double zero_first = 0;
  double zero_second = 0;
  double recode_from = 0;
  double multiplier_carry = 0;
  std::vector<double> alignment{};
  std::vector<double> normalization{};
  std::vector<double> multiplier_digits{};
  std::vector<double> shifted_sum{};
  std::vector<double> leading_zeros{};
  std::vector<double> shift_count{};
  std::vector<double> position{};
  std::vector<double> target_position{};
};

struct Term {
  /// What a term follows. Only the serial engine has the last three.
  enum Scope {
    both_engines,
    addresses,       ///< and general registers
    steps,           ///< of the arithmetic, as far as a CostKey tells them apart
    operand_digits,  ///< which the CostKey of a sum does not tell apart
  };

  std::string_view name;
  Scope scope;
  double Cost::*number = nullptr;
  std::vector<double> Cost::*list = nullptr;
  std::size_t size = 0;  ///< of the list; 0 for any
  unsigned times = 1;    ///< the most that one instruction counts it, MVCL and CLCL apart
};

inline constexpr Term terms[] = {
    {"taken", Term::both_engines, &Cost::taken},
    {"per_register", Term::both_engines, &Cost::per_register, nullptr, 0, 16},
    {"per_byte", Term::both_engines, &Cost::per_byte, nullptr, 0, 256},
    {"unaligned", Term::addresses, &Cost::unaligned},
    {"negative", Term::addresses, &Cost::negative},
    {"per_doubleword", Term::addresses, &Cost::per_doubleword, nullptr, 0, 33},
    {"whole_doubleword", Term::addresses, &Cost::whole_doubleword, nullptr, 0, 32},
    {"align_digit", Term::steps, &Cost::align_digit, nullptr, 0, 127},
    {"align_limit", Term::steps, &Cost::align_limit},
    {"first_shifted", Term::steps, &Cost::first_shifted},
    {"second_shifted", Term::steps, &Cost::second_shifted},
    {"recomplement", Term::steps, &Cost::recomplement},
    {"recomplement_guard", Term::steps, &Cost::recomplement_guard},
    {"carry", Term::steps, &Cost::carry},
    {"zero", Term::steps, &Cost::zero, nullptr, 0, 2},
    {"guard_only", Term::steps, &Cost::guard_only},
    {"prenormalize", Term::steps, &Cost::prenormalize, nullptr, 0, 84},
    {"postnormalize", Term::steps, &Cost::postnormalize, nullptr, 0, 28},
    {"postnormalize_once", Term::steps, &Cost::postnormalize_once},
    {"low_first_digit", Term::steps, &Cost::low_first_digit},
    {"underflow", Term::steps, &Cost::underflow},
    {"underflow_digit", Term::steps, &Cost::underflow_digit, nullptr, 0, 84},
    {"zero_first", Term::operand_digits, &Cost::zero_first},
    {"zero_second", Term::operand_digits, &Cost::zero_second},
    {"recode_from", Term::steps, &Cost::recode_from},
    {"multiplier_carry", Term::steps, &Cost::multiplier_carry},
    {"alignment", Term::steps, nullptr, &Cost::alignment, 16},
    {"normalization", Term::steps, nullptr, &Cost::normalization},
    {"multiplier_digits", Term::operand_digits, nullptr, &Cost::multiplier_digits, 16, 28},
    {"shifted_sum", Term::steps, nullptr, &Cost::shifted_sum, 6},
    {"leading_zeros", Term::operand_digits, nullptr, &Cost::leading_zeros, 12},
    {"shift_count", Term::addresses, nullptr, &Cost::shift_count, 64},
    {"position", Term::addresses, nullptr, &Cost::position, 4},
    {"target_position", Term::addresses, nullptr, &Cost::target_position, 4},
};

inline bool has_terms(const Cost& cost, Term::Scope scope) {
  return std::ranges::any_of(terms, [&](const Term& term) {
    return term.scope == scope &&
           (term.number != nullptr ? cost.*term.number != 0 : !(cost.*term.list).empty());
  });
}

/// No data make the instruction cost more than this.
inline double most_cycles(const Cost& cost) {
  double sum = cost.cycles + 1;  // for the rounding
  for (const Term& term : terms) {
    double most = term.number != nullptr ? cost.*term.number : 0;
    if (term.list != nullptr && !(cost.*term.list).empty())
      most = std::ranges::max(cost.*term.list);
    sum += std::max(most, 0.0) * term.times;
  }
  return sum;
}

}  // namespace s370::core
