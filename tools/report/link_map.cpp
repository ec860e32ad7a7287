#include "tools/report/link_map.hpp"

#include <fmt/format.h>

#include "tools/support/address_names.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {

std::string link_map(const loader::Image& image) {
  std::string text = "Name        Type  Address  Length  From\n";
  auto label = image.labels.begin();
  for (const loader::Section& section : image.sections) {
    const char* type = section.common ? "CM" : section.name.empty() ? "PC" : "SD";
    text += fmt::format("{:11} {}    {:06X}   {:06X}  {}\n", section_name(section), type,
                        section.address, section.length, one_line(section.file));
    const bool last = &section == &image.sections.back();
    for (; label != image.labels.end() && (last || label->address < (&section + 1)->address);
         ++label) {
      text += fmt::format("  {:9} LD    {:06X}\n", label->name, label->address);
    }
  }
  for (const loader::Symbol& symbol : image.pseudoregisters) {
    text += fmt::format("{:11} PR    {:06X}\n", symbol.name, symbol.address);
  }
  for (const std::string& name : image.absent) text += fmt::format("{:11} WX    absent\n", name);
  return text + fmt::format("Entry point {}; total length {:06X}\n",
                            address_and_location(image, image.entry), image.bytes.size());
}

}  // namespace s370::tools
