// Finding decks and load modules: in a container, and by name in a library.
#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "loader/containers/container.hpp"
#include "loader/objects/module.hpp"

namespace s370::loader {

/// Reads the members of one container, which together have the limits of one file of decks.
class ProgramReader {
 public:
  /// Throws Error only at a limit.
  PartialDeck read(const Member& member);

 private:
  std::size_t symbols_ = 0;
  std::size_t pieces_ = 0;
};

/// What a file given to the linker stands for. Of a container, that is the member that `entry`
/// names, else its one load module, else all its decks. Clears `entry` if it has served to choose a
/// member, whose own entry point then counts. Throws Error.
Deck read_program(const File& file, std::string& entry);

class Library {
 public:
  struct Found {
    std::span<const Module> modules;       ///< none if the name is unknown
    std::optional<std::uint32_t> entry{};  ///< in a load module found by its name or an alias
  };

  Library() = default;
  Library(Library&&) = default;
  Library& operator=(Library&&) = default;

  /// A file must be an undamaged deck or load module, or a container. In a folder or a container,
  /// other files are passed over, and a damaged one is a warning until one of its names is needed.
  void add(const std::filesystem::path& path, std::vector<std::string>& warnings);

  /// The modules with a control section of this name are no longer found, by any name.
  void leave_out(const std::string& name);

  /// Whether LOAD would find it: a member or alias, else a section or entry name of a deck.
  bool holds(const std::string& name) const;

  /// For LOAD. Like the next two, it throws Error if what it finds is damaged.
  Found find_member(const std::string& name) const;
  /// For automatic call: the first definition, but in one library the member of that name wins.
  /// A name within some other load module comes after all those, as a linked program holds copies
  /// of library routines. If nothing defines the name, a load module that is so called.
  Found find_symbol(const std::string& name) const;
  /// The first module that find_symbol gives, or null.
  const Module* find(const std::string& name) const;

 private:
  struct Definition {
    Found found;
    const Error* fault = nullptr;
    int rank = 0;  ///< of its library in the search order
  };
  using Index = std::unordered_map<std::string, std::vector<Definition>>;

  void add_folder(const std::filesystem::path& path, std::vector<std::string>& warnings);
  void add_container(const Member& container, std::vector<std::string>& warnings);
  const PartialDeck& add_deck(PartialDeck deck, std::vector<std::string>& warnings);
  void add_names(const PartialDeck& deck, std::span<const Member::Name> names);
  const Definition* first(const Index& index, const std::string& name,
                          bool decks_only = false) const;
  const Definition* loadable(const std::string& name) const;
  static Found checked(const Definition* definition);

  std::deque<PartialDeck> decks_;
  Index symbols_;
  Index members_;
  std::unordered_set<const Module*> left_out_;
  int rank_ = 0;
};

}  // namespace s370::loader
