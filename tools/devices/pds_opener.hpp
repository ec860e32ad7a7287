// Containers as partitioned data sets, for programs that read their members.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/supervisor/system.hpp"

namespace s370::tools {

class PdsOpener {
 public:
  /// Unless they are bound, these DD names stand for `libraries`. WATFIV's functions are in WATLIB.
  static constexpr std::string_view library_names[] = {"SYSLIB", "WATLIB"};

  /// `file` is what the DD name is bound to, or null. Returns null if it stands for nothing. Throws
  /// loader::Error.
  core::PdsMembers open(const std::string& name, const std::filesystem::path* file);

  std::vector<std::filesystem::path> libraries;

 private:
  std::map<std::string, core::PdsMembers> opened_;  ///< by DD name
};

}  // namespace s370::tools
