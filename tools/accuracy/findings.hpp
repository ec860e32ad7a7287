// What the shadows found in a run, in a form that needs no Boost.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/support/number.hpp"

namespace s370::tools::accuracy {

/// Stands for the correct digits of a value that has no error. -all_digits means that the precise
/// value is zero and the machine's is not.
inline constexpr double all_digits = 99;

/// One value: the machine's, and those of its two shadows.
struct Reading {
  Number machine;
  std::string precise;
  std::string ieee;
  double correct_digits = 0;
  double ieee_digits = 0;
};

enum class Cause : std::uint8_t {
  truncation,
  cancellation,
  lost_addend,
  underflow,
  overflow,
  stale_half,
  library,
};
inline constexpr std::array<std::string_view, 7> cause_names = {
    "truncation", "cancellation",     "lost addend",     "underflow",
    "overflow",   "stale right half", "library function"};

/// One execution: `first` `operation` `second` gave `result`. Operands that it lacks have size 0.
struct Instance {
  std::string_view operation;
  Number first{0, 0};
  Number second{0, 0};
  Number result{0, 0};
};

/// With as many digits as `expected` has. The shortest decimal would hide the error.
std::string worked_text(const Number& number);

/// An instruction, and one example of what was found there.
struct Site {
  core::Instruction instruction;
  std::uint64_t executions = 0;
  std::uint64_t count = 0;  ///< of those in which it happened
  Instance instance{};
  /// What the instance should have given. For a cancellation or a decision, what the shadow gives.
  std::string expected{};
};

struct Blame : Site {
  Cause cause{};
  double share = 0;  ///< of the results' errors
};

struct Decision : Site {
  std::uint64_t by_precise = 0;
  std::uint64_t by_ieee = 0;
};

struct Stored {
  std::string name;
  std::uint32_t address = 0;
  Reading reading{};
};

/// The worst of the values that one place in the program has printed.
struct Printed {
  std::uint32_t address = 0;
  std::uint64_t count = 0;
  std::uint32_t from = 0;  ///< where that one was in storage; 0 for a register
  Reading reading{};
};

struct Findings {
  /// Both halves of an extended pair have its reading.
  std::array<std::optional<Reading>, 4> registers;
  std::vector<Stored> storage;
  std::vector<Printed> printed;     ///< the least accurate first
  std::vector<Blame> blame;         ///< the most to blame first
  std::vector<Decision> decisions;  ///< the most frequent first
  std::vector<Site> beyond_ieee;    ///< likewise
};

}  // namespace s370::tools::accuracy
