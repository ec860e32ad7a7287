// What a DD name stands for.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>

#include "s370/core/devices.hpp"
#include "tools/support/diagnostic.hpp"

namespace s370::tools {

struct Binding {
  enum class Kind { file, binary_file, in_stream, sysout, dummy };

  std::string name;  ///< in capitals
  Kind kind = Kind::file;
  std::filesystem::path path{};  ///< for in-stream data, only to name the job in messages
  std::string text{};            ///< in-stream data, as lines
  std::size_t first_line = 1;    ///< of that data in the job

  // Of a DD statement.
  core::RecordFormat format{};
  SourceLocation location{};
  std::optional<Diagnostic>
      unopened{};  ///< the warning if it names a data set, and no file is bound

  bool is_file() const { return kind == Kind::file || kind == Kind::binary_file; }
};

}  // namespace s370::tools
