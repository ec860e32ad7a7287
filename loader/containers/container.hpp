// Tapes, XMIT files, VMARC archives and unloaded libraries, as a tree of members.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "loader/records/records.hpp"

namespace s370::loader {

struct Member;

struct ContainerForm {
  std::string_view name;    ///< in a listing, such as "XMIT"
  std::string_view phrase;  ///< in a message, such as "an XMIT file"
  /// Whether a file starts like one. Its first 16 bytes must be enough to tell.
  bool (*sniff)(Bytes bytes);
  /// Adds the members, with their names and records. Notes the damage that it can read past,
  /// and throws Error at any other, with the place and the cause.
  void (*read)(Bytes bytes, Member& container, Budget& budget);
};

/// Each is defined in a file of its own.
extern const ContainerForm tape_form, xmit_form, vmarc_form, unload_form;

/// Whether a data set with this first record is a library that IEBCOPY has unloaded.
bool is_unload_header(Bytes record);

/// A data set, a CMS file, a member of a partitioned data set, or the outermost container.
struct Member {
  enum class Kind : std::uint8_t { data, text, deck, load_module, container };
  struct Name {
    std::string text;
    bool loadable = false;                  ///< a library finds the member by it
    std::vector<std::uint8_t> directory{};  ///< its entry in a partitioned data set
  };

  /// On a tape or in an XMIT file, a number and a data set name. In VMARC, NAME.TYPE and NAME. In a
  /// library, a name and its aliases.
  std::vector<Name> names;
  std::string path{};   ///< the first names from the outermost container down, between slashes
  std::string title{};  ///< FILE(PATH)
  Kind kind = Kind::data;
  const ContainerForm* form = nullptr;  ///< of a container
  Records records{};
  std::vector<Member> members{};
  /// Where and how it is first damaged. A container keeps its members, and the sound ones serve.
  std::optional<std::string> fault{};
  bool whole = true;  ///< whether all its own records are there, whatever is wrong inside them
  /// What may be missing, though nothing is known to be.
  std::optional<std::string> doubt{};
  /// Of a picked member: the damage and the doubts of the containers around it.
  std::vector<std::string> warnings{};

  void note(const std::optional<std::string>& damage) {
    if (!fault) fault = damage;
  }
  bool is_container() const { return kind == Kind::container; }
  bool is_program() const { return kind == Kind::deck || kind == Kind::load_module; }
  Error error() const;
};

/// "deck", "XMIT" and so on.
std::string_view description(const Member& member);

bool is_container(Bytes bytes);

/// Whether the file is for the linker: a deck, a load module or a container.
bool is_deck(const File& file);

/// Damage is left in the `fault` of the member that has it. Throws Error only at a limit.
Member open_container(const File& file);

/// Every member below this one, each container before its own.
std::vector<const Member*> all_members(const Member& container);

/// FILE, if `path` is FILE(PICK) and no file has that whole name; else `path`.
std::filesystem::path file_before_pick(const std::filesystem::path& path);
/// The same, but only if FILE is a container, so that a new file may have parentheses in its name.
std::filesystem::path host_path(const std::filesystem::path& path);

/// What FILE(PICK) names, with the name that was picked first among its names. Throws Error, also
/// if a part of it is lost; with `in_part`, a container is given all the same.
Member read_member(const std::filesystem::path& path, bool in_part = false);

/// For messages: the faults and doubts in and below a member, each once and at most 20, and the
/// warnings that it was picked with.
std::vector<std::string> damage_in(const Member& member);

/// The paths of some members, for a message.
std::string list_of_paths(const std::vector<const Member*>& members);

/// As a file of its own: text in UTF-8, and a load module behind its directory entry.
File file_of(const Member& member);
/// The same, but as its records end to end, variable ones behind descriptor words.
File raw_file_of(const Member& member);

/// Each record as a line of UTF-8, without trailing blanks. Control characters become blanks; with
/// `keep_controls`, only those that a text file cannot hold.
std::string text_of(const Records& records, bool keep_controls = false);

}  // namespace s370::loader
