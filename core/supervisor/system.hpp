// How the code that loads a program sets up the supervisor, beyond the public interface.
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
    std::optional<std::string> failure{};  ///< why it cannot be linked
  };

  virtual ~ProgramLibrary() = default;

  virtual bool holds(const std::string& name) = 0;
  /// The module relocated to `origin`, a multiple of 16. Its length does not depend on the origin.
  virtual Fetched fetch(const std::string& name, u32 origin) = 0;
  /// Is told where a module was loaded, so that reports can name its sections.
  virtual void placed(const std::string& name, u32 origin) = 0;
};

/// `library` must last as long as the program runs.
void use_library(Supervisor& supervisor, ProgramLibrary& library);

/// After going back, tells the library again where each module lies.
void tell_placed_modules(Supervisor& supervisor);

/// ASSIST's instructions are then served even where a SPIE exit takes operation exceptions.
void expect_assist(Supervisor& supervisor);

/// A member of a partitioned data set.
struct PdsMember {
  std::string name;
  std::shared_ptr<const std::vector<u8>> cards;  ///< of 80 bytes each; aliases share them
};
using PdsMembers = std::shared_ptr<const std::vector<PdsMember>>;

/// What the supervisor asks about DD names, beyond what Devices can tell.
class DdStatements {
 public:
  virtual ~DdStatements() = default;

  virtual std::vector<std::string> dd_names() const = 0;
  /// Null if it cannot be opened.
  virtual PdsMembers open_partitioned(const std::string& name) = 0;
  /// Whether the unit's records are lines of text, which have lost their trailing blanks.
  virtual bool holds_lines(unsigned unit) = 0;
};

/// `statements` must last as long as the program runs.
void use_dd_statements(Supervisor& supervisor, DdStatements& statements);

}  // namespace s370::core
