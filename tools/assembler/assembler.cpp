#include "tools/assembler/assembler.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>

#include <fmt/format.h>

#include "loader/objects/module.hpp"
#include "tools/assembler/assembly/context.hpp"
#include "tools/assembler/assembly/ordinary_assembly.hpp"
#include "tools/assembler/assembly/symbols.hpp"
#include "tools/assembler/macro/preprocessor.hpp"
#include "tools/assembler/operand/bit_string.hpp"
#include "tools/assembler/operand/lone_constant.hpp"
#include "tools/assembler/output/deck.hpp"
#include "tools/assembler/output/listing.hpp"
#include "tools/assembler/source/diagnostics.hpp"
#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/sources.hpp"
#include "tools/assembler/source/statement.hpp"
#include "tools/assembler/source/statement_reader.hpp"
#include "tools/assembler/source/syntax.hpp"
#include "tools/support/failure.hpp"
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

void write_output(OrdinaryAssembly& ordinary, Diagnostics& diagnostics, Compilation& assembly) {
  Context& context = ordinary.context();
  if (context.listing.wanted()) assembly.listing = listing_of(context, diagnostics);
  if (diagnostics.any_error()) return;
  const Esdids esdids = number_sections(context);
  if (std::ranges::all_of(esdids, [](std::uint16_t esdid) { return esdid == 0; })) {
    return diagnostics.report(ordinary.last_statement(),
                              {nullptr, "the source has no instructions or data"});
  }
  for (std::size_t i = esdids.size(); i-- > 0;) {
    const Section& each = context.sections.all()[i];
    if (esdids[i] != 0 && each.holds_text()) assembly.origin = each.origin;
  }
  assembly.deck = take_deck(context, esdids);
  // PUNCH and REPRO may put out any card, such as JCL for a later step.
  if (context.code.has_punched()) {
    if (const auto fault = loader::read_until_fault({"the deck", assembly.deck}).fault) {
      diagnostics.report(ordinary.last_statement(),
                         {nullptr, fmt::format("with its punched cards, {}", fault->what())},
                         Severity::warning);
    }
  }
  assembly.labels = label_marks(context, esdids);
  assembly.lines = line_marks(context);
  assembly.external_uses = context.fixups.external_uses();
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
    OrdinaryAssembly ordinary{diagnostics, options.listing};
    Preprocessor preprocessor{open_code, plain_line(options.sysparm), sources, ordinary,
                              diagnostics};
    preprocessor.run();
    ordinary.finish();
    write_output(ordinary, diagnostics, assembly);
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

Encoded encode_constant(std::string_view operands) {
  const std::string text = plain_line(trimmed(operands).substr(0, max_line));
  Cursor cursor{text};
  cursor.take('=');
  try {
    if (std::max(text.size(), trimmed(operands).size()) > max_operands)
      cursor.fail(overlong_operands());
    BitString out;
    const char type = encode_lone_constant(cursor, out);
    return {out.bytes(), type};
  } catch (const Problem& problem) {
    throw Failure(displayed(text.substr(0, 60)) + (text.size() > 60 ? "...: " : ": ") +
                  displayed(problem.cause.substr(0, 200)));
  }
}

}  // namespace s370::tools::assembler
