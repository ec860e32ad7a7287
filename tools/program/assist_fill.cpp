#include "tools/program/assist_fill.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "loader/objects/module.hpp"

namespace s370::tools {
namespace {

std::vector<std::uint8_t> unset_storage(std::uint32_t length) {
  return std::vector<std::uint8_t>(length, 0xF5);
}

}  // namespace

void fill_sections(loader::File& deck) {
  loader::Module module = std::move(loader::read_deck(deck).modules.front());
  std::vector<loader::Text> fill;
  for (const auto& [esdid, item] : module.items) {
    if (item.is_control_section() && item.length != 0)
      fill.push_back({esdid, item.address, unset_storage(item.length)});
  }
  module.text.insert(module.text.begin(), fill.begin(), fill.end());
  deck.bytes = loader::write_deck(module);
}

void fill_around_sections(core::Machine& machine, const loader::Image& image,
                          std::uint32_t storage) {
  constexpr std::uint32_t after_program = 0x10000;
  std::uint32_t from = image.origin;
  for (const loader::Section& section : image.sections) {
    if (section.common || section.address < from) continue;
    machine.write(from, unset_storage(section.address - from));
    from = section.address + section.length;
  }
  const auto end = static_cast<std::uint32_t>(image.origin + image.bytes.size());
  machine.write(from, unset_storage(std::min(end + after_program, storage) - from));
}

void fill_registers(core::Machine& machine) {
  core::Registers registers = machine.registers();
  std::fill_n(registers.gpr.begin(), 13, 0xF4F4F4F4);
  registers.fpr.fill(0xF4F4F4F4F4F4F4F4);
  machine.set_registers(registers);
}

}  // namespace s370::tools
