// What a DD name stands for.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

namespace s370::tools {

struct Binding {
  enum class Kind { file, binary_file, in_stream, sysout, dummy };

  std::string name;
  Kind kind = Kind::file;
  std::filesystem::path path{};  ///< for in-stream data, only to name the job in messages
  std::string text{};            ///< in-stream data, as lines
  std::size_t first_line = 1;    ///< of that data in the job

  // What a DD statement says of the records. Empty or 0 where it is silent.
  std::string recfm{};
  unsigned lrecl = 0;
  unsigned blksize = 0;
};

}  // namespace s370::tools
