// An address, as a section of a linked image and an offset.
#pragma once

#include <cstdint>
#include <string>

#include "s370/loader/link.hpp"

namespace s370::tools {

/// "(private)" or "(blank)" where the section has no name.
std::string section_name(const loader::Section& section);

/// The name of the section that holds the address. Empty outside every section.
std::string section_at(const loader::Image& image, std::uint32_t address);

/// Such as "MAIN+1A", with the offset in hex. Empty outside every section.
std::string location(const loader::Image& image, std::uint32_t address);

/// The location, or else the address.
std::string location_or_address(const loader::Image& image, std::uint32_t address);

/// Such as "01001A (MAIN+1A)".
std::string address_and_location(const loader::Image& image, std::uint32_t address);

}  // namespace s370::tools
