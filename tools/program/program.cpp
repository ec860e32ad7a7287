#include "tools/program/program.hpp"

#include <algorithm>
#include <set>
#include <system_error>
#include <utility>

#include <fmt/format.h>

#include "loader/containers/container.hpp"
#include "loader/link/programs.hpp"
#include "tools/assembler/assembler.hpp"
#include "tools/fortran/compiler.hpp"
#include "tools/fortran/source.hpp"
#include "tools/program/assist_fill.hpp"
#include "tools/support/failure.hpp"

namespace s370::tools {
namespace {

/// A link starts at the first END that names an entry point, or else at the first section. Beside
/// FORTRAN source, that must not be a subprogram. FORTRAN G names one for a main program only.
void put_main_program_first(std::vector<loader::File>& decks, const std::vector<bool>& compiled) {
  const auto first_other = std::ranges::find(compiled, false) - compiled.begin();
  std::vector<std::pair<std::ptrdiff_t, loader::Module>> with_entry;
  std::set<std::string> called;
  for (std::ptrdiff_t i = 0; i < std::ssize(decks); ++i) {
    std::string no_entry;
    for (loader::Module& module : loader::read_program(decks[i], no_entry).modules) {
      for (const auto& [esdid, item] : module.items) {
        if (item.type == loader::EsdType::external) called.insert(item.name);
      }
      if (module.entry) with_entry.emplace_back(i, std::move(module));
    }
  }
  const auto move_up = [&](std::ptrdiff_t i) {
    std::rotate(decks.begin(), decks.begin() + i, decks.begin() + i + 1);
  };
  if (with_entry.empty()) {
    if (first_other < std::ssize(decks)) return move_up(first_other);
    throw Failure(
        decks[0].name +
        ": there is no main program; s370 call runs one subprogram, and --entry names one");
  }
  const auto is_called = [&](const loader::EsdItem& item) {
    return (item.type == loader::EsdType::section || item.type == loader::EsdType::label) &&
           called.contains(item.name);
  };
  for (const auto& [i, module] : with_entry) {
    if (std::ranges::any_of(module.labels, is_called) ||
        std::ranges::any_of(module.items, [&](auto& each) { return is_called(each.second); }))
      continue;
    if (i != with_entry[0].first) move_up(i);
    return;
  }
}

}  // namespace

/// Source that is named as a library is assembled, and linked whole.
Inputs read_inputs(const ProgramOptions& options, Frontend& frontend) {
  Inputs inputs;
  for (const auto& path : options.files) inputs.add(loader::read_file(path), frontend);
  for (const loader::File& file : options.contents) inputs.add(file, frontend);
  for (const auto& path : options.link.libraries) {
    std::error_code ignored;
    loader::File file = is_regular_file(loader::host_path(path), ignored) ? loader::read_file(path)
                                                                          : loader::File{};
    if (!file.bytes.empty() && is_source(file)) {
      inputs.add(std::move(file), frontend);
    } else {
      inputs.libraries.push_back(path);
    }
  }
  return inputs;
}

void Program::link(const ProgramOptions& options, Inputs& inputs, bool assist, Frontend& frontend) {
  if (inputs.files.empty() && !options.files.empty())
    throw Failure(options.files[0].string() + ": the job has no in-stream source");
  if (options.files.empty() && options.contents.empty() && !options.arguments)
    throw Failure("nothing to run: name a file, or give --image");
  if (options.link.origin < 0x1000) {
    throw Failure(
        fmt::format("--origin {:X}: the first 4 KiB are the supervisor's; give 1000 or more",
                    options.link.origin));
  }
  files_read.insert(files_read.end(), options.link.libraries.begin(), options.link.libraries.end());
  files_read.insert(files_read.end(), options.files.begin(), options.files.end());
  std::vector<std::pair<std::string, Compilation>> assemblies;
  loader::LinkOptions link = options.link;
  libraries.read(inputs.libraries, frontend);
  if (link.entry.empty()) link.entry = inputs.job.entry;
  std::vector<bool> is_compiled;
  for (loader::File& file : inputs.files) {
    const bool source = is_source(file);
    const bool compiled = source && fortran::is_fortran(file);
    is_compiled.push_back(compiled);
    if (!source) continue;
    Compilation assembly = compiled ? compile(file, {options.fortran_options}, libraries, frontend)
                                    : assembler::assemble(file, {options.copy_folders});
    frontend.has_compiled(assembly);
    require_no_errors(assembly, file.name);
    files_read.insert(files_read.end(), assembly.files_read.begin(), assembly.files_read.end());
    file.bytes = std::move(assembly.deck);
    if (assist && !compiled) fill_sections(file);
    assemblies.emplace_back(file.name, std::move(assembly));
  }
  try {
    if (link.entry.empty() && std::ranges::count(is_compiled, true) != 0)
      put_main_program_first(inputs.files, is_compiled);
    image = libraries.link(inputs.files, link);
  } catch (const loader::Error& error) {
    std::string message = error.what();
    for (const auto& [name, assembly] : assemblies) cite_lines_for_cards(message, name, assembly);
    throw loader::Error(message);
  }
  for (auto& [name, assembly] : assemblies) source_map.add(name, std::move(assembly), image);
}

}  // namespace s370::tools
