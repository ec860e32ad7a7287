// Constants of types E, D and L, as IBM's assemblers make them.
#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include <fmt/format.h>

#include "fpu/constant.hpp"
#include "s370/fpu/format.hpp"
#include "tools/assembler/operand/constant.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

using fpu::Uint128;

/// Removes a suffix such as R4.
fpu::Rounding take_rounding(std::string& text, bool extended, const char* at) {
  const std::size_t suffix = text.find('R');
  if (suffix == std::string::npos) return fpu::Rounding::nearest_away;
  if (!extended) throw Problem{at, "a rounding mode needs the type EH, DH or LH"};
  const std::size_t mode = text.size() == suffix + 2 ? std::string_view{"14567"}.find(text.back())
                                                     : std::string_view::npos;
  if (mode == std::string_view::npos)
    throw Problem{at, "the rounding mode must be R1, R4, R5, R6 or R7"};
  text.erase(suffix);
  using enum fpu::Rounding;
  constexpr fpu::Rounding modes[] = {nearest_away, nearest_even, toward_zero, up, down};
  return modes[mode];
}

std::optional<fpu::Rounded> special_value(std::string_view text, int fraction_bits) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  const Uint128 one = Uint128{1} << fraction_bits;
  if (text == "(MAX)")
    return fpu::Rounded{negative, fpu::max_characteristic, one - 1, fpu::Conversion::rounded};
  if (text == "(MIN)") return fpu::Rounded{negative, 0, one >> 4, fpu::Conversion::rounded};
  if (text == "(DMIN)")
    return fpu::Rounded{negative, 0, Uint128{fraction_bits != 0}, fpu::Conversion::rounded};
  return {};
}

}  // namespace

void encode_floating_point(const Constant& constant, std::string_view value, BitString& out) {
  const int bits = static_cast<int>(constant.bits);
  if (bits < 8) throw Problem{constant.at, "a floating-point constant needs at least 8 bits"};
  // Bits 64 to 71 are the sign and characteristic of the low-order half.
  const int fraction_bits = bits <= 64 ? bits - 8 : std::max(bits - 16, 56);
  const bool extended = constant.extension != 0;
  std::string text = upper_case(without_blanks(value));
  const fpu::Rounding rounding = take_rounding(text, extended, value.data());
  const auto special = special_value(text, fraction_bits);
  if (special && !extended) throw Problem{value.data(), text + " needs the type EH, DH or LH"};
  const fpu::Rounded x =
      special ? *special
              : fpu::round_decimal(text, constant.exponent,
                                   {fraction_bits, constant.scale, rounding, extended});

  if (x.status == fpu::Conversion::malformed)
    throw Problem{value.data(), fmt::format("'{}' is not a decimal number", value)};
  if (x.status == fpu::Conversion::overflow || x.status == fpu::Conversion::underflow) {
    throw Problem{value.data(),
                  fmt::format("the value is too {}: the range is about 5.4E-79 to 7.2E75{}",
                              x.status == fpu::Conversion::overflow ? "large" : "small",
                              constant.scale != 0 ? ", before scaling" : "")};
  }
  if (x.digits == 0 && x.status != fpu::Conversion::exact)
    throw Problem{value.data(), "the length and scale leave no digit of the value"};
  const Uint128 sign{x.negative && extended};
  Uint128 all = sign << 127 | (bits > 64 ? sign << 63 : 0);  // each half of a zero has the sign
  if (x.digits != 0)
    all = fpu::Hfp<fpu::Extended>::pack(x.negative, x.characteristic,
                                        x.digits << (112 - fraction_bits))
              .bits;
  out.append(all >> (128 - bits), bits);
}

}  // namespace s370::tools::assembler
