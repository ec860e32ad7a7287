// The type, scale and integer attributes.
#include <algorithm>
#include <cstdint>
#include <string_view>

#include "tools/assembler/operand/constant.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

bool type_is(char type, std::string_view letters) {
  return letters.find(type) != std::string_view::npos;
}

}  // namespace

/// The scale is the modifier, or a decimal constant's digits after the point.
Attributes Constant::attributes() const {
  Attributes all{{.length = length_attribute(), .known = false, .length_known = length_known},
                 type,
                 explicit_length};
  if (type_is(type, "FHEDL")) all.scale = scale;
  if (type_is(type, "PZ")) {
    const std::string_view value = values.empty() ? "" : values[0];
    all.scale = static_cast<std::int32_t>(
        std::count_if(std::ranges::find(value, '.'), value.end(), is_digit));
  }
  return all;
}

char Attributes::type_attribute() const {
  if (!explicit_length) return type;
  return type_is(type, "FH")     ? 'G'
         : type_is(type, "EDL")  ? 'K'
         : type_is(type, "AYSV") ? 'R'
                                 : type;
}

std::int32_t Attributes::integer() const {
  const auto length = static_cast<std::int32_t>(value.length);
  const std::int32_t digits = type_is(type, "FH") ? 8 * length - 1
                              : type == 'P'       ? 2 * length - 1
                              : type == 'Z'       ? length
                                                  : 2 * (length - (length > 8 ? 2 : 1));
  return digits - scale.value_or(0);
}

}  // namespace s370::tools::assembler
