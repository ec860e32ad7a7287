// The files of a run, read and sorted out before there is a machine to load them into.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string_view>
#include <vector>

#include "s370/loader/link.hpp"
#include "tools/assembler/assembler.hpp"
#include "tools/devices/frontend.hpp"
#include "tools/jcl/job.hpp"

namespace s370::tools {

struct Inputs {
  /// Adds a deck, source, or a job with its sources. Throws Failure.
  void add(loader::File file, Frontend& frontend);

  std::vector<loader::File> files;               ///< decks and plain source
  std::vector<std::filesystem::path> libraries;  ///< of decks
  Job job;  ///< what the jobs say besides their source; the first wins
};

/// A halfword length, and the text. Throws Failure.
std::vector<std::uint8_t> parm_field(std::string_view text);

/// The source's name with .obj. Throws Failure for a member, whose name must not choose a path.
std::filesystem::path default_deck(const std::filesystem::path& source);

/// Puts plain source, or each source of a job, through the assembler or the compiler, and makes one
/// file of decks. Throws Failure.
using Translator = std::function<assembler::Assembly(const loader::File&)>;
assembler::Assembly translate_source_or_job(const loader::File& file, Frontend& frontend,
                                            const Translator& translate);

}  // namespace s370::tools
