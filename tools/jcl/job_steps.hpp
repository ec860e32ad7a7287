// The steps of a job, and what each is for. No procedure is expanded: names tell its steps.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/jcl/statements.hpp"

namespace s370::tools::jcl {

using Warn = std::function<void(std::size_t line, const std::string& cause)>;

/// A DD statement, and those that are concatenated to it.
struct Definition {
  std::string name;
  std::vector<Statement> parts;
};

struct Step {
  enum class Role { assembler, assist, linkage_editor, loader, program, other };

  Role role = Role::other;
  std::size_t line = 0;
  std::string title{};                ///< the program, or the procedure and its step
  std::optional<std::string> parm{};  ///< as written
  std::vector<Definition> definitions{};
};

/// The steps of the first job. Throws Failure, which names `file`.
std::vector<Step> steps_of(std::vector<Statement> statements, const std::string& file,
                           const Warn& warn);

/// How many cards go up to the assembler's END statement, if there is one.
std::optional<std::size_t> through_end(const Cards& cards);

}  // namespace s370::tools::jcl
