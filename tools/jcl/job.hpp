// What an assemble-and-go job asks for, in JCL or on ASSIST's control cards.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "s370/loader/link.hpp"
#include "tools/devices/binding.hpp"

namespace s370::tools {

struct Job {
  /// One for each assembly, in link order: the job's file, with the other lines left empty.
  std::vector<loader::File> sources;
  std::string entry;
  std::optional<std::string> parm;  ///< UTF-8
  bool assist = false;
  bool unaligned = false;  ///< ASSIST's option NOALGN

  struct Definition {
    Binding binding;    ///< a file has no path
    std::string place;  ///< "file:line"
    std::string
        unread{};  ///< why the data is not all there, unless the command line binds the name
  };
  std::vector<Definition> definitions;
  std::vector<std::string> warnings;  ///< each "file:line: cause"
};

/// Nothing if the file is plain source. Opens no file. Throws Failure.
std::optional<Job> read_job(const loader::File& file);

}  // namespace s370::tools
