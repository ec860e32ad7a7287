// The deck reader, the linker and the dump.
#include <string>
#include <string_view>

#include "loader/objects/module.hpp"
#include "tests/fuzz/fuzz.hpp"
#include "tools/dump/dump.hpp"
#include "tools/report/link_map.hpp"

namespace s370::fuzz {
namespace {

void check_image(const loader::Image& image) {
  const std::size_t end = image.origin + image.bytes.size();
  require(end <= loader::address_limit, "the image fits in storage");
  require(image.entry < loader::address_limit, "the entry is an address");
  std::size_t next = image.origin;
  for (const loader::Section& section : image.sections) {
    require(section.address >= next, "sections are in order, and apart", section.name);
    next = std::size_t{section.address} + section.length;
  }
  require(next <= end, "sections lie in the image");
  require_plain(tools::link_map(image));
  for (const std::string& warning : image.warnings) require_plain(warning);
}

void try_refusable(auto action) {
  try {
    action();
  } catch (const loader::Error& error) {
    const std::string_view message = error.what();
    require(message.find("a.obj: card ") != std::string_view::npos, "an error has a place",
            message);
    require_plain(message);
  }
}

}  // namespace

void try_input(Input input) {
  const loader::File file{"a.obj", {input.begin(), input.end()}};
  try_refusable([&] { check_image(loader::link({&file, 1}, {.origin = 0x1000})); });
  try_refusable([&] { tools::dump_deck(file, require_plain); });
}

}  // namespace s370::fuzz
