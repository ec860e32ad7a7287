// The steps of a job, and what each is for. No procedure is expanded: its steps are guessed from
// names.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "tools/jcl/statements.hpp"

namespace s370::tools::jcl {

/// A DD statement, and those that are concatenated to it.
struct Definition {
  std::string name;
  std::vector<Statement> parts;
};

struct JobStep {
  /// The assembler counts as a compiler. ASSIST both assembles and runs.
  enum class Role { compiler, assist, linkage_editor, loader, program, other };

  Role role = Role::other;
  std::size_t line = 0;
  std::string title{};                ///< the program, or the procedure and its step
  std::optional<std::string> parm{};  ///< as written
  std::vector<Definition> definitions{};

  bool takes_source() const { return role == Role::compiler || role == Role::assist; }
  bool only_builds() const { return role == Role::compiler || role == Role::linkage_editor; }
};

/// The steps of the first job.
std::vector<JobStep> steps_of(std::vector<Statement> statements, JobLog& log);

/// How many cards go up to the assembler's END statement, if there is one.
std::optional<std::size_t> cards_through_end(const Cards& cards);

}  // namespace s370::tools::jcl
