// One operand of DC or DS, or a literal.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tools/assembler/operand/bit_string.hpp"
#include "tools/assembler/operand/expression.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

struct Constant {
  std::uint32_t duplication = 1;
  char type = 0;
  char extension = 0;
  std::uint32_t bits = 0;  ///< of each value; 0 where each implies its own
  bool bit_length = false;
  bool explicit_length = false;
  bool length_known = true;  ///< false while its modifier uses a name that has yet to be defined
  std::uint32_t boundary = 1;
  int scale = 0;
  int exponent = 0;
  const char* at = nullptr;
  std::vector<std::string_view> values;

  /// `needs_value` is false for DS.
  static Constant parse(Cursor& cursor, Scope& scope, bool needs_value);

  bool is_address() const { return type == 'A' || type == 'Y' || type == 'V' || type == 'S'; }
  std::uint32_t bits_of(std::string_view value) const;
  /// Without duplication.
  std::uint64_t bits_of_all() const;
  /// In bytes, with duplication.
  std::uint64_t size() const { return (bits_of_all() * duplication + 7) / 8; }
  std::uint32_t length_attribute() const;
  Attributes attributes() const;
  /// The work of encoding it beyond its size, counted in bytes. Decimal conversion is slow, and a
  /// value is checked even if it is duplicated 0 times.
  std::uint64_t extra_work() const;

  /// For any type but the addresses. Returns a warning, or nothing.
  std::string encode(std::string_view value, BitString& out) const;
  /// For an A or Y value, less anything that the linker adds.
  void encode_address(std::int64_t number, const char* where, BitString& out) const;
};

/// The types E, D and L.
void encode_floating_point(const Constant& constant, std::string_view value, BitString& out);

}  // namespace s370::tools::assembler
