// The shadow of each operation's result. Its own error goes into the ledger.
#pragma once

#include <cstdint>

#include "tools/accuracy/ledger.hpp"

namespace s370::tools::accuracy {

/// One execution, and what the machine made of it.
struct ShadowOperation {
  Ledger& ledger;
  std::uint32_t site;
  Number result;

  Shadow add(const Shadow& first, const Shadow& second, bool subtracts) const;
  Shadow multiply(const Shadow& first, const Shadow& second) const;
  Shadow divide(const Shadow& first, const Shadow& second) const;
  Shadow halve(const Shadow& operand) const;
  /// To the result's size. Digits that are cut off, rounded or left over are an error.
  Shadow resize(const Shadow& operand) const;

  /// Adds the operation's own error, the result less the exact result of the machine's operands.
  void finish(Shadow& shadow, long double own, Cause cause, const Instance& instance) const;
  /// Notes a result that IEEE's range does not hold, though it holds the operands.
  void check_range(const Shadow& shadow, const Instance& instance, double first,
                   double second) const;
};

Shadow negated(Shadow shadow);
/// Each shadow takes its own absolute value.
Shadow absolute(const Shadow& value);

}  // namespace s370::tools::accuracy
