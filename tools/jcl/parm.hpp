// The PARM of an EXEC statement, as a program receives it.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace s370::tools {

/// A halfword length, and the text. Throws Failure.
std::vector<std::uint8_t> parm_field(std::string_view text);

}  // namespace s370::tools
