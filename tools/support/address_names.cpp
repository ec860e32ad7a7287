#include "tools/support/address_names.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace s370::tools {

std::string section_name(const loader::Section& section) {
  if (!section.name.empty()) return section.name;
  return section.common ? "(blank)" : "(private)";
}

namespace {

const loader::Section* section_holding(const loader::Image& image, std::uint32_t address) {
  const auto after =
      std::ranges::upper_bound(image.sections, address, {}, &loader::Section::address);
  if (after == image.sections.begin()) return nullptr;
  const loader::Section& section = *std::prev(after);
  return address - section.address < section.length ? &section : nullptr;
}

}  // namespace

std::string section_at(const loader::Image& image, std::uint32_t address) {
  const loader::Section* section = section_holding(image, address);
  return section != nullptr ? section_name(*section) : "";
}

std::string location(const loader::Image& image, std::uint32_t address) {
  const loader::Section* section = section_holding(image, address);
  if (section == nullptr) return {};
  return fmt::format("{}+{:X}", section_name(*section), address - section->address);
}

std::string location_or_address(const loader::Image& image, std::uint32_t address) {
  const std::string name = location(image, address);
  return name.empty() ? fmt::format("{:06X}", address) : name;
}

std::string address_and_location(const loader::Image& image, std::uint32_t address) {
  const std::string name = location(image, address);
  return name.empty() ? fmt::format("{:06X}", address) : fmt::format("{:06X} ({})", address, name);
}

}  // namespace s370::tools
