#include "tools/program/program.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

#include <fmt/format.h>

#include "loader/containers/container.hpp"
#include "loader/link/linker.hpp"
#include "tools/assembler/assembler.hpp"
#include "tools/fortran/compiler.hpp"
#include "tools/fortran/runtime.hpp"
#include "tools/fortran/source.hpp"
#include "tools/program/assist_fill.hpp"
#include "tools/support/failure.hpp"

namespace s370::tools {
namespace {

/// Each source file's name, with what was made of it. A job has one entry for each of its sources.
using Compilations = std::vector<std::pair<std::string, Compilation>>;

void check_options(const ProgramOptions& options) {
  if (options.files.empty() && options.contents.empty() && !options.arguments)
    throw Failure("nothing to run: name a file, or give --image");
  if (options.link.origin < 0x1000) {
    throw Failure(
        fmt::format("--origin {:X}: the first 4 KiB are the supervisor's; give 1000 or more",
                    options.link.origin));
  }
}

/// The user has not seen the decks of source files, so lines take the place of their cards.
std::string explain(const loader::UnresolvedNames& error, const Compilations& compilations) {
  auto references = error.references;
  std::string hints;
  for (auto& [name, file, place] : references) {
    hints += fortran::hint_for_unresolved(name);
    for (const auto& [source, compilation] : compilations) {
      if (source != file || !compilation.external_uses.contains(name)) continue;
      place = to_string(compilation.external_uses.at(name));
      break;
    }
  }
  return loader::UnresolvedNames{std::move(references)}.what() + hints;
}

}  // namespace

Inputs read_inputs(const ProgramOptions& options, Frontend& frontend) {
  Inputs inputs;
  for (const auto& path : options.files) inputs.add(read_input(path, frontend), frontend);
  for (const loader::File& file : options.contents) inputs.add(file, frontend);
  for (const auto& path : options.link.libraries) {
    std::error_code ignored;
    const std::filesystem::path host = loader::host_path(path);
    loader::File file;
    if (is_regular_file(host, ignored))
      file = host == path ? loader::read_file(path) : file_of(loader::read_member(path, true));
    if (!file.bytes.empty() && is_source(file)) {
      inputs.add(std::move(file), frontend);
    } else {
      inputs.libraries.push_back(path);
    }
  }
  return inputs;
}

void Program::link(const ProgramOptions& options, Inputs& inputs, bool assist, Frontend& frontend) {
  if (!options.files.empty()) inputs.require_program(options.files[0].string(), frontend);
  check_options(options);
  files_read = options.link.libraries;
  files_read.insert(files_read.end(), options.files.begin(), options.files.end());
  libraries.read(inputs.libraries, frontend);

  // Each source file gives way to its deck.
  Compilations compilations;
  std::vector<bool> is_fortran;
  for (loader::File& file : inputs.files) {
    const bool source = is_source(file);
    is_fortran.push_back(source && fortran::is_fortran(file));
    if (!source) continue;
    Compilation made =
        is_fortran.back()
            ? fortran::compile(file, {options.fortran_options}, libraries.index(), frontend)
            : assembler::assemble(file, {.folders = options.copy_folders, .gaps_unset = assist});
    frontend.has_compiled(made);
    require_no_errors(made, file.name);
    files_read.insert(files_read.end(), made.files_read.begin(), made.files_read.end());
    file.bytes = std::move(made.deck);
    if (assist && !is_fortran.back()) fill_sections(file);
    compilations.emplace_back(file.name, std::move(made));
  }

  loader::LinkOptions link = options.link;
  if (link.entry.empty()) link.entry = inputs.job.entry;
  if (link.entry.empty() && std::ranges::count(is_fortran, true) != 0)
    fortran::put_main_program_first(inputs.files, is_fortran);
  try {
    image = libraries.link(inputs.files, link);
  } catch (const loader::UnresolvedNames& error) {
    throw loader::Error(explain(error, compilations));
  }
  for (auto& [file, made] : compilations) source_map.add(file, std::move(made), image);
}

}  // namespace s370::tools
