#include "tools/assembler/assembler.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>

#include <fmt/format.h>

#include "loader/objects/module.hpp"
#include "tools/assembler/assembly/ordinary_assembly.hpp"
#include "tools/assembler/macro/macro.hpp"
#include "tools/assembler/source/syntax.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

std::vector<LabelMark> label_marks(const Context& context, const Esdids& esdids) {
  std::vector<LabelMark> marks;
  for (const auto& [name, symbol] : context.symbols.all()) {
    const int home = symbol.value.section();
    if (home < 0 || is_internal(name) || esdids[home] == 0 || !context.sections[home].has_storage())
      continue;
    marks.push_back(
        {context.sections[home].name, static_cast<std::uint32_t>(symbol.value.offset), name});
  }
  return marks;
}

std::vector<LineMark> line_marks(const Context& context) {
  std::vector<LineMark> marks;
  for (const auto& [section, offset, line] : context.code.instructions()) {
    const std::string_view text =
        trimmed(std::string_view{line->text}.substr(0, line->text.size() <= 80 ? 71 : 120));
    marks.push_back(
        {context.sections[section].name, offset, 1, {*line->file, line->number, displayed(text)}});
  }
  return marks;
}

void write_output(Context& context, Diagnostics& diagnostics, Compilation& assembly) {
  const Statement& last = *context.statements.back();
  if (context.listing.wanted())
    assembly.listing = context.listing.text(context.symbols, diagnostics);
  if (diagnostics.any_error()) return;
  const Esdids esdids = context.code.number_sections();
  if (std::ranges::all_of(esdids, [](std::uint16_t esdid) { return esdid == 0; })) {
    return diagnostics.report(last, {nullptr, "the source has no instructions or data"});
  }
  for (std::size_t i = esdids.size(); i-- > 0;) {
    const Section& each = context.sections.all()[i];
    if (esdids[i] != 0 && each.holds_text()) assembly.origin = each.origin;
  }
  assembly.deck = context.code.take_deck(esdids);
  // PUNCH and REPRO may put out any card, such as JCL for a later step.
  if (context.code.has_punched()) {
    if (const auto fault = loader::read_until_fault({"the deck", assembly.deck}).fault) {
      diagnostics.report(last, {nullptr, fmt::format("with its punched cards, {}", fault->what())},
                         Severity::warning);
    }
  }
  assembly.labels = label_marks(context, esdids);
  assembly.lines = line_marks(context);
  assembly.external_uses = context.code.external_uses();
}

}  // namespace

Compilation assemble(const loader::File& source, const Options& options) {
  std::vector folders{std::filesystem::path{source.name}.parent_path()};
  folders.insert(folders.end(), options.folders.begin(), options.folders.end());
  Diagnostics diagnostics;
  Sources sources{folders, diagnostics};
  Compilation assembly;
  try {
    const Statements open_code = sources.read(source);
    Context context{diagnostics, options.listing};
    context.gaps_unset = options.gaps_unset;
    Expansion expansion{open_code, plain_line(options.sysparm), context, diagnostics};
    preprocess(open_code, sources, expansion);
    finish_passes(context);
    write_output(context, diagnostics, assembly);
  } catch (const Abandoned&) {
    assembly.deck.clear();
  }
  for (auto& [line, diagnostic] : diagnostics.sorted()) {
    auto& kept = diagnostic.severity == Severity::error ? assembly.errors : assembly.warnings;
    kept.push_back(std::move(diagnostic));
  }
  assembly.files_read = sources.paths_read();
  return assembly;
}

/// The linker lays sections out as the assembler does, so from the same origin nothing moves.
std::vector<std::uint8_t> flat_image(const Compilation& assembly, const std::string& name) {
  const loader::File deck{name, assembly.deck};
  std::vector<std::uint8_t> bytes = loader::link({&deck, 1}, {.origin = assembly.origin}).bytes;
  bytes.insert(bytes.begin(), assembly.origin, 0);
  return bytes;
}

}  // namespace s370::tools::assembler
