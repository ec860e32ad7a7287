// The registers and storage that a command names.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/hfp/pasted.hpp"
#include "tools/report/registers.hpp"
#include "tools/session/session.hpp"

namespace s370::tools {

struct Range {
  std::uint32_t address = 0;
  std::uint32_t length = 0;

  bool operator==(const Range&) const = default;
  bool holds(std::uint32_t other) const {
    return ((other - address) & core::address_mask) < length;
  }
};

/// ADDR, ADDR.LEN or LO-HI, all in hex as in Hercules. Throws Failure.
Range parse_range(const Session& session, std::string_view text, std::uint32_t default_length);

/// A register, the condition code, the PSW or a range of storage: what can be watched or checked.
struct Place {
  enum class Kind : std::uint8_t { gpr, fpr, cc, psw, storage };

  Kind kind = Kind::storage;
  Range range;  ///< for a register, its number and size

  bool operator==(const Place&) const = default;

  /// r0 to r15, f0 to f6, cc, psw, or a range of storage. Throws Failure.
  static Place parse(const Session& session, std::string_view text);

  /// Takes a value for this place, and makes the place its size where that can vary. Throws
  /// Failure.
  Pasted parse_value(std::string_view text);

  std::vector<std::uint8_t> value(const Session& session) const;
  /// Not for storage; of a floating-point register, its 64 bits.
  std::uint64_t bits(const core::Registers& registers) const;
  std::string name(const Session& session) const;
  std::string shown(std::span<const std::uint8_t> bytes) const;
};

}  // namespace s370::tools
