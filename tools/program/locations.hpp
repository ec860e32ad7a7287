// Names for addresses.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/program/program.hpp"

namespace s370::tools {

/// "(private)" or "(blank)" where the section has no name.
std::string section_name(const loader::Section& section);

/// Its name. Empty outside every section.
std::string section_at(const loader::Image& image, std::uint32_t address);

/// Such as "MAIN+1A", with the offset in hex. Empty outside every section.
std::string location(const loader::Image& image, std::uint32_t address);

/// The location, or else the address.
std::string location_or_address(const loader::Image& image, std::uint32_t address);

/// Such as "01001A (MAIN+1A)".
std::string address_and_location(const loader::Image& image, std::uint32_t address);

/// Hex digits, a name, FILE:LINE, or * for the next instruction, with any number of +HEX or -HEX
/// after it. A name that is also a hex number is taken as the name. Throws Failure.
std::uint32_t parse_address(const Program& program, std::string_view text, std::uint32_t next);

std::optional<std::uint32_t> address_of_symbol(const Program& program, std::string_view name);

/// Every name that parse_address knows.
std::vector<loader::Symbol> symbols(const Program& program);

}  // namespace s370::tools
