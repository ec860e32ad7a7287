#include "tools/assembler/output/deck.hpp"

#include <cstddef>

#include "loader/objects/module.hpp"
#include "tools/assembler/assembly/context.hpp"
#include "tools/assembler/assembly/sections.hpp"

namespace s370::tools::assembler {

Esdids number_sections(const Context& context) {
  Esdids esdids;
  std::uint16_t last = 0;
  for (const Section& each : context.sections.all()) {
    const auto number = static_cast<int>(esdids.size());
    // A * or an ORG before the first CSECT leaves private code with nothing in it.
    const bool used =
        each.type && (each.length != 0 || each.type != loader::EsdType::private_code ||
                      context.fixups.refer_to(number) || context.code.has_entry_in(number));
    esdids.push_back(used ? ++last : 0);
  }
  return esdids;
}

std::vector<std::uint8_t> take_deck(Context& context, const Esdids& esdids) {
  loader::Module object = context.code.take_module();
  object.relocations = context.fixups.take();
  for (std::size_t i = 0; i < esdids.size(); ++i) {
    const Section& each = context.sections.all()[i];
    if (esdids[i] == 0) continue;
    object.items[esdids[i]] = {each.name, *each.type, each.origin, each.length,
                               each.quadword ? 16U : 8U};
  }
  for (loader::EsdItem& label : object.labels) label.owner = esdids[label.owner];
  for (loader::Text& text : object.text) text.esdid = esdids[text.esdid];
  for (loader::Relocation& item : object.relocations) {
    item.target = esdids[item.target];
    item.position = esdids[item.position];
  }
  if (object.entry) object.entry->esdid = esdids[object.entry->esdid];
  return context.code.with_cards(loader::write_deck(object));
}

}  // namespace s370::tools::assembler
