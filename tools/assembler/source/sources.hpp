// The files of an assembly, read into statements.
#pragma once

#include <cstddef>
#include <deque>
#include <filesystem>
#include <initializer_list>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "loader/containers/container.hpp"
#include "tools/assembler/source/diagnostics.hpp"
#include "tools/assembler/source/statement.hpp"

namespace s370::tools::assembler {

/// What ICTL sets. Columns count from 1 here.
struct Columns {
  std::size_t begin = 1;
  std::size_t end = 71;
  std::optional<std::size_t> resume = 16;  ///< the continue column, if statements may be continued
  bool exact = false;                      ///< whether text past the continuation mark is ignored
};

/// From the operands of ICTL. Throws Problem.
Columns parse_columns(std::string_view operands);

bool is_comment(std::string_view text, std::size_t end_column = Columns{}.end);

/// The statement that starts on the first of the lines.
Statement read_statement(std::span<const Line> lines, const Columns& columns,
                         Diagnostics& diagnostics);

/// The message for operands that pass their limit.
std::string overlong_operands();

/// Owns the lines and statements, which never move in memory.
class Sources {
 public:
  /// A container, or a library picked from one, may stand for a folder.
  Sources(std::vector<std::filesystem::path> folders, Diagnostics& diagnostics)
      : folders_(std::move(folders)), diagnostics_(diagnostics) {}

  /// Each COPY is followed by what it copies. One whose member is not found is left to the caller.
  Statements read(const loader::File& file);

  /// The file of a macro in any of the folders, in either case. Empty if there is none.
  Statements read_macro(const std::string& name);

  const std::vector<std::filesystem::path>& paths_read() const { return paths_read_; }

 private:
  struct Parsed {
    std::string name;
    std::vector<Line> lines;
    std::deque<Statement> statements;
  };

  /// What a folder or a container holds, by upper-case name.
  struct Listing {
    std::map<std::string, std::filesystem::path> files;
    std::map<std::string, std::filesystem::path> folders;
    loader::Member container;
    std::map<std::string, const loader::Member*> members;
  };

  const Listing& listing_of(const std::filesystem::path& place);
  void list_container(const std::filesystem::path& place, Listing& listing);
  Parsed* open(const Listing& listing, const std::string& name, bool (*suits)(const loader::File&));
  void read_lines(const loader::File& file, Parsed& parsed);
  Parsed& parse(const loader::File& file);
  Parsed* find(const std::string& member, std::initializer_list<std::string_view> extensions,
               bool (*suits)(const loader::File&) = nullptr);
  void append(Parsed& file, Statements& all, int depth);

  std::vector<std::filesystem::path> folders_;
  Diagnostics& diagnostics_;
  std::deque<Parsed> files_;
  std::map<std::filesystem::path, Listing> listings_;
  std::map<std::filesystem::path, Parsed*> by_path_;
  std::vector<std::filesystem::path> paths_read_;
  std::size_t lines_ = 0;
  std::size_t characters_ = 0;
};

}  // namespace s370::tools::assembler
