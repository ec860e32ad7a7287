// Base registers.
#pragma once

#include <cstdint>
#include <vector>

#include "tools/assembler/assembly/pushable.hpp"
#include "tools/assembler/operand/expression.hpp"

namespace s370::tools::assembler {

/// The USINGs in effect, which turn an address into a base and a displacement.
class Usings {
 public:
  void add(const Value& base, unsigned r);
  /// `field` is the base and displacement at which `base` lies.
  void add_dependent(const Value& base, std::uint16_t field, const char* at);
  /// False if the register is not a base.
  bool drop(unsigned r);
  void drop_all() { usings_.now.clear(); }
  void push(const char* at) { usings_.push(at); }
  void pop(const char* at) { usings_.pop(at); }

  /// The smallest displacement wins, and then the highest register. Register 0 always serves for
  /// absolute addresses.
  std::uint16_t resolve(const Value& address, const char* at) const;

  /// For &SYSBASE15. Macros ask before USING's operands have values, so any register that is
  /// written with 15 at its end counts.
  bool r15_is_base = false;

 private:
  struct Using {
    Value base;
    unsigned r;
    std::int32_t displacement;  ///< of the base, for a dependent USING
  };

  Pushable<std::vector<Using>> usings_;
};

}  // namespace s370::tools::assembler
