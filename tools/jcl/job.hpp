// What an assemble-and-go job asks for, in JCL or on ASSIST's control cards.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "s370/loader/link.hpp"
#include "tools/devices/dd_table.hpp"

namespace s370::tools {

struct Job {
  /// One for each assembly, in link order: the job's file, with the other lines left empty.
  std::vector<loader::File> sources;
  /// If there is none: the first in-stream data that has an END statement.
  std::optional<loader::File> stray_source;
  std::string entry;
  std::optional<std::string> parm;  ///< UTF-8
  bool assist = false;
  bool unaligned = false;  ///< ASSIST's option NOALGN

  std::vector<Binding> definitions;     ///< a file has no path
  std::vector<Diagnostic> diagnostics;  ///< warnings, in the order of their lines
};

/// Nothing if the file is plain source. Opens no file. Throws Failure.
std::optional<Job> read_job(const loader::File& file);

/// PARM as a program receives it: a halfword length, and the text. Throws Failure.
std::vector<std::uint8_t> parm_field(std::string_view text);

/// Binds each N=FILE of --unit and each NAME=FILE of --dd, and then the job's DD statements, so the
/// command line wins. Throws Failure.
void bind_data_sets(DdTable& table, std::span<const std::string> units,
                    std::span<const std::string> data_sets, const Job& job);

}  // namespace s370::tools
