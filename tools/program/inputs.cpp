#include "tools/program/inputs.hpp"

#include <iterator>
#include <optional>
#include <string>
#include <utility>

#include "loader/containers/container.hpp"
#include "loader/objects/cards.hpp"
#include "loader/objects/wrong_kind.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/source_text.hpp"

namespace s370::tools {
namespace {

template <class Items>
void move_to_end(Items& all, Items& more) {
  all.insert(all.end(), std::move_iterator{more.begin()}, std::move_iterator{more.end()});
}

}  // namespace

bool is_source(const loader::File& file) {
  return !loader::is_deck(file) && is_text(file) && loader::wrong_kind(file.bytes) == nullptr;
}

loader::File read_input(const std::filesystem::path& path, Frontend& frontend) {
  if (loader::host_path(path) == path) return loader::read_file(path);
  const loader::Member member = loader::read_member(path);
  for (const std::string& damage : damage_in(member)) frontend.warn(damage);
  return file_of(member);
}

void Inputs::add(loader::File file, Frontend& frontend) {
  frontend.has_read(file);
  auto read = is_source(file) ? read_job(file) : std::nullopt;
  if (!read) return files.push_back(std::move(file));
  for (const Diagnostic& warning : read->diagnostics) frontend.show_warning(warning);
  move_to_end(files, read->sources);
  move_to_end(job.definitions, read->definitions);
  if (!job.stray_source) job.stray_source = std::move(read->stray_source);
  if (job.entry.empty()) job.entry = read->entry;
  if (!job.parm) job.parm = read->parm;
  job.assist = job.assist || read->assist;
  job.unaligned = job.unaligned || read->unaligned;
}

void Inputs::require_program(const std::string& name, Frontend& frontend) {
  if (!files.empty()) return;
  if (!job.stray_source) throw Failure({name}, "the job has no in-stream source");
  frontend.warn({job.stray_source->name},
                "no step has source, so the first cards with an END are taken for it after all");
  files.push_back(std::move(*job.stray_source));
}

std::filesystem::path default_deck(const std::filesystem::path& source) {
  if (loader::host_path(source) != source)
    throw Failure({source.string()}, "the source is a member, so -o must name the deck");
  return std::filesystem::path{source}.replace_extension(".obj");
}

Compilation compile_source_or_job(const loader::File& file, Frontend& frontend,
                                  const std::function<Compilation(const loader::File&)>& compile) {
  Inputs inputs;
  inputs.add(file, frontend);
  inputs.require_program(file.name, frontend);
  Compilation all = compile(inputs.files[0]);
  for (std::size_t i = 1; i < inputs.files.size(); ++i) {
    Compilation next = compile(inputs.files[i]);
    move_to_end(all.deck, next.deck);
    move_to_end(all.listing, next.listing);
    move_to_end(all.errors, next.errors);
    move_to_end(all.warnings, next.warnings);
    move_to_end(all.files_read, next.files_read);
  }
  if (!all.errors.empty()) all.deck.clear();
  return all;
}

}  // namespace s370::tools
