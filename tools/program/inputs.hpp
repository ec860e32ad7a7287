// The files of a run, read and sorted out before there is a machine to load them into.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "s370/loader/link.hpp"
#include "tools/devices/frontend.hpp"
#include "tools/jcl/job.hpp"
#include "tools/support/compilation.hpp"

namespace s370::tools {

/// Source and decks are told apart by content.
bool is_source(const loader::File& file);

/// Reads a file or a member, and warns of damage in the member's container.
loader::File read_input(const std::filesystem::path& path, Frontend& frontend);

struct Inputs {
  /// Adds a deck, source, or a job with its sources. Throws Failure.
  void add(loader::File file, Frontend& frontend);
  /// If only jobs without source were added, takes their stray source. Throws Failure for `name`.
  void require_program(const std::string& name, Frontend& frontend);

  std::vector<loader::File> files;               ///< decks and plain source
  std::vector<std::filesystem::path> libraries;  ///< of decks
  Job job;  ///< what the jobs ask for; the first job's ENTRY and PARM win
};

/// The source's name with .obj. Throws Failure for a member of a container, as its name could
/// lead to any path.
std::filesystem::path default_deck(const std::filesystem::path& source);

/// Puts plain source, or each source of a job, through `compile`, and joins the decks into one
/// file. Throws Failure.
Compilation compile_source_or_job(const loader::File& file, Frontend& frontend,
                                  const std::function<Compilation(const loader::File&)>& compile);

}  // namespace s370::tools
