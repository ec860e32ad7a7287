// The files of a run, read and sorted out before there is a machine to load them into.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "s370/loader/link.hpp"
#include "tools/devices/frontend.hpp"
#include "tools/jcl/job.hpp"
#include "tools/jcl/parm.hpp"  // TRANSITIONAL: for the session
#include "tools/support/compilation.hpp"

namespace s370::tools {

struct Inputs {
  /// Adds a deck, source, or a job with its sources. Throws Failure.
  void add(loader::File file, Frontend& frontend);

  std::vector<loader::File> files;               ///< decks and plain source
  std::vector<std::filesystem::path> libraries;  ///< of decks
  Job job;  ///< what the jobs say besides their source; the first wins
};

/// The source's name with .obj. Throws Failure for a member, whose name must not choose a path.
std::filesystem::path default_deck(const std::filesystem::path& source);

/// Puts plain source, or each source of a job, through the assembler or the compiler, and makes one
/// file of decks. Throws Failure.
using Translator = std::function<Compilation(const loader::File&)>;
Compilation translate_source_or_job(const loader::File& file, Frontend& frontend,
                                    const Translator& translate);

}  // namespace s370::tools
