// A program's addresses, by the names and source lines that people give.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/program/program.hpp"
#include "tools/support/address_names.hpp"

namespace s370::tools {

/// Hex digits, a name, FILE:LINE, or * for the next instruction, with any number of +HEX or -HEX
/// after it. A name that is also a hex number is taken as the name. Throws Failure.
std::uint32_t parse_address(const Program& program, std::string_view text, std::uint32_t next);

std::optional<std::uint32_t> address_of_symbol(const Program& program, std::string_view name);

/// Every name that parse_address knows.
std::vector<loader::Symbol> symbols(const Program& program);

}  // namespace s370::tools
