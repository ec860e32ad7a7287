// What --library names: read once, for the link, the compiler, and the program's own LOAD.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "core/supervisor/system.hpp"
#include "loader/link/library.hpp"
#include "tools/devices/frontend.hpp"

namespace s370::tools {

class Libraries : public core::ProgramLibrary {
 public:
  /// Throws loader::Error.
  void read(std::span<const std::filesystem::path> paths, Frontend& frontend);
  const loader::Library& index() const { return library_; }

  /// Adds the system's own routines, such as FIOCS#, where they are needed. Throws loader::Error.
  loader::Image link(std::span<const loader::File> decks, loader::LinkOptions options) const;

  /// From now on, adds the sections and labels of each module that the program loads to `image`.
  void name_modules_in(loader::Image& image) { image_ = &image; }

  bool holds(const std::string& name) override { return library_.holds(name); }
  Fetched fetch(const std::string& name, std::uint32_t origin) override;
  void placed(const std::string& name, std::uint32_t origin) override;

 private:
  loader::Image link_member(const std::string& name, std::uint32_t origin) const;

  loader::Library library_;
  loader::Image* image_ = nullptr;
  struct LoadedModule {
    std::string name;
    std::size_t end = 0;
  };
  std::map<std::uint32_t, LoadedModule> loaded_;  ///< the modules that are in `image_`, by origin
};

}  // namespace s370::tools
