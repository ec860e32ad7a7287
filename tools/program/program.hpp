// A linked image, with the names and source lines of its addresses.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "tools/program/inputs.hpp"
#include "tools/program/libraries.hpp"
#include "tools/program/source_map.hpp"

namespace s370::tools {

struct ProgramOptions {
  std::vector<std::filesystem::path> files;
  std::vector<loader::File> contents;  ///< files that are in memory already
  loader::LinkOptions link;
  std::vector<std::filesystem::path> copy_folders;
  std::string fortran_options;
  /// DC operands, if the entry point is called as a routine. `files` may then be empty.
  std::optional<std::vector<std::string>> arguments;
};

/// Source that is named as a library counts as an input file, and so is linked whole.
Inputs read_inputs(const ProgramOptions& options, Frontend& frontend);

struct Program {
  /// Assembles, compiles and links. `assist` fills unset storage. Throws loader::Error or Failure.
  void link(const ProgramOptions& options, Inputs& inputs, bool assist, Frontend& frontend);

  loader::Image image;
  SourceMap source_map;
  Libraries libraries;
  std::vector<std::filesystem::path> files_read;
};

}  // namespace s370::tools
