// Tapes, XMIT files, VMARC archives and load modules: listed, shown and linked.
#include <string>

#include "loader/objects/module.hpp"
#include "tests/fuzz/fuzz.hpp"
#include "tools/dump/dump.hpp"

namespace s370::fuzz {
namespace {

void try_refusable(auto action) {
  try {
    action();
  } catch (const loader::Error& error) {
    require_plain(error.what());
  }
}

void try_link(const loader::File& file) {
  try_refusable([&] {
    const loader::Image image = loader::link({&file, 1});
    require(image.origin + image.bytes.size() <= loader::address_limit, "the image fits");
  });
}

}  // namespace

void try_input(Input input) {
  const loader::File file{"c", {input.begin(), input.end()}};
  try_link(file);
  try_refusable([&] {
    if (!loader::is_container(file.bytes)) return tools::dump_deck(file, require_plain);
    const loader::Member container = open_container(file);
    for (const loader::Member* member : all_members(container)) {
      if (member->is_program()) try_link(file_of(*member));
      try_refusable([&] { tools::dump_member(*member, require_plain); });
    }
    tools::dump_member(container, require_plain);
  });
}

}  // namespace s370::fuzz
