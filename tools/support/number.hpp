// A floating-point number whose format is known only at run time.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "s370/core/machine.hpp"

namespace s370::tools {

struct Number {
  fpu::Uint128 bits = 0;
  unsigned size = 8;  ///< 4, 8 or 16 bytes

  static Number in_register(const core::Registers& registers, unsigned r, unsigned size);
  static Number of_bytes(std::span<const std::uint8_t> bytes);

  /// Calls `action` with the fpu::Hfp of the right format.
  auto visit(auto action) const {
    if (size == 4) return action(fpu::Hfp<fpu::Short>{static_cast<std::uint32_t>(bits)});
    if (size == 8) return action(fpu::Hfp<fpu::Long>{static_cast<std::uint64_t>(bits)});
    return action(fpu::Hfp<fpu::Extended>{bits});
  }

  const char* precision() const { return size == 4 ? "short" : size == 8 ? "long" : "extended"; }
  std::string hex() const;
  /// The shortest that converts back.
  std::string decimal() const;
  std::string hex_and_decimal() const { return hex() + " (" + decimal() + ")"; }
  /// The same bits as a signed halfword or fullword.
  int integer() const {
    return size == 2 ? static_cast<std::int16_t>(bits) : static_cast<int>(bits);
  }
  std::vector<std::uint8_t> bytes() const;
  /// A short number leaves the right half of the register as it is.
  void put(core::Registers& registers, unsigned r) const;
};

/// The fullword in storage.
std::uint32_t word_at(const core::Machine& machine, std::uint32_t address);

}  // namespace s370::tools
