// What the supervisor offers to the code that loads a program and binds its files.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/isa/integers.hpp"
#include "s370/core/supervisor.hpp"

namespace s370::core {

/// The assembler source of the system's routine with this entry point; empty if there is none.
std::string_view system_routine(std::string_view entry);

/// Puts the arguments in storage and R1 at their list, and returns their addresses. Throws
/// std::length_error if they do not fit.
std::vector<u32> pass_arguments(Supervisor& supervisor, std::span<const std::vector<u8>> arguments);

/// Where LOAD, LINK and BLDL find modules.
class ProgramLibrary {
 public:
  struct Fetched {
    std::vector<u8> bytes;
    u32 entry = 0;
    std::string failure{};  ///< why it cannot be linked
  };

  virtual ~ProgramLibrary() = default;

  virtual bool holds(const std::string& name) = 0;
  /// The module relocated to `origin`, a multiple of 16. Its length does not depend on the origin.
  virtual Fetched fetch(const std::string& name, u32 origin) = 0;
  /// Hears where a module has come to lie, so that reports can name its sections.
  virtual void placed(const std::string& name, u32 origin) = 0;
};

/// `library` must last as long as the program runs.
void use_library(Supervisor& supervisor, ProgramLibrary& library);

/// After going back, tells the library again where each module lies.
void tell_placed_modules(Supervisor& supervisor);

/// ASSIST's instructions are then served even where a SPIE exit takes operation exceptions.
void expect_assist(Supervisor& supervisor);

/// Does what a FORTRAN main program does first, so that the library's routines can report errors.
/// The registers, program mask and counts stay as they are. If `ibcom` does not return, so does
/// all.
void start_fortran_runtime(Supervisor& supervisor, u32 ibcom);

/// Of a partitioned data set.
struct Member {
  std::string name;
  std::shared_ptr<const std::vector<u8>> cards;  ///< of 80 bytes each; aliases share them
};
using Members = std::shared_ptr<const std::vector<Member>>;

/// What Devices that also derive from this can tell of their DD names.
class DdStatements {
 public:
  virtual ~DdStatements() = default;

  virtual std::vector<std::string> dd_names() const = 0;
  /// Null if it cannot be opened.
  virtual Members open_partitioned(const std::string& name) = 0;
  virtual bool holds_lines(unsigned unit) = 0;
};

/// Unit n has the DD name FTnnF001.
std::optional<unsigned> fortran_unit(std::string_view dd_name);

/// A sequential data set, held in memory as the bytes of its file. Formatted records are lines. An
/// unformatted one has its length, in four big-endian bytes, before and after it.
class DataSet {
 public:
  /// Makes lines that end in LF of a file's bytes.
  using Decode = std::string (*)(std::span<const u8>);

  /// With no `content`, the file does not exist yet. The first use decides whether it is text.
  DataSet(std::optional<std::string> content, Decode decode);

  /// `record` holds until the next write.
  Transfer read(Form form, std::string_view& record);
  /// A record that is written becomes the last.
  Transfer write(Form form, std::string_view record);
  void move(Motion motion);
  /// For raw records, which cannot be backspaced over. Fewer bytes are read only at the end.
  std::string_view read_bytes(std::size_t count);
  Transfer write_bytes(std::string_view bytes);
  /// With no `form`, the records are raw.
  void go_to_end(std::optional<Form> form);

  bool exists() const { return exists_ || place.changed; }

  /// The number of the line that was read last.
  std::size_t line() const;
  std::string_view content() const {
    return std::string_view{*place.content}.substr(0, place.size);
  }

  /// Records are never changed in place, so a copy of this is enough to go back to.
  struct Place {
    std::shared_ptr<std::string> content;
    std::size_t size = 0;  ///< of the part of `content` that counts
    std::size_t offset = 0;
    std::optional<Form> form{};
    bool past_end = false;  ///< after the end-of-file mark
    bool changed = false;
    bool raw = false;  ///< raw records lie before `offset`
  };
  Place place;

 private:
  bool settle_form(Form form);
  Transfer append(std::string_view before, std::string_view record, std::string_view after);
  std::size_t length_at(std::size_t offset) const;

  bool exists_;
  Decode decode_;
};

}  // namespace s370::core
