// Scratch folders and child processes.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "tests/support/bytes.hpp"

namespace s370::test {

/// Put before a shell command, this limits its memory to 2 GiB.
#ifdef __SANITIZE_ADDRESS__
inline constexpr const char* memory_cap = "";  // ASan reserves terabytes
#else
inline constexpr const char* memory_cap = "ulimit -v 2097152; ";
#endif

struct Finished {
  int status = 0;
  std::string out;
  std::string err;
};

/// A folder that is removed with its owner.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  const std::filesystem::path& path() const { return path_; }
  void write(const std::string& name, std::string_view text) const;
  void write(const std::string& name, const Bytes& bytes) const;
  std::string text(const std::string& name) const;
  Bytes bytes(const std::string& name) const;
  bool has(const std::string& name) const { return exists(path_ / name); }

  /// Runs a shell command in this folder. $S370 is the program and $SOURCE the project's root.
  Finished shell(const std::string& command, std::string_view input = {}) const;
  Finished s370(const std::string& arguments, std::string_view input = {}) const {
    return shell("\"$S370\" " + arguments, input);
  }

 private:
  std::filesystem::path path_;
};

}  // namespace s370::test
