#include "tools/jcl/job_steps.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::jcl {
namespace {

constexpr std::size_t max_steps = 255;

Step::Role role_of_program(const std::string& name) {
  using enum Step::Role;
  if (name == "ASSIST") return assist;
  if (is_one_of(name, "ASMA90 IEV90 IFOX00 IEUASM ASMBLR ASMGASM IEYFORT IGIFORT IEKAA00"))
    return assembler;
  if (is_one_of(name, "LOADER IEWLDRGO HEWLDRGO IEWBLDGO")) return loader;
  if (is_one_of(name, "IEWL* HEWL* IEWBLINK LINKEDIT")) return linkage_editor;
  const bool ibms = is_one_of(name,
                              "IEB* IEF* IEH* IEK* IEL0* IEM* IEY* IGY* IKF* IKJ* IDCAMS "
                              "ICEMAN ICETOOL IERRCO00 SORT PDSLOAD");
  return ibms ? other : program;
}

/// IBM's procedures end in C for compile, L for link and G for go. With CG, the loader runs.
Step::Role role_in_procedure(const std::string& procedure, const std::string& step) {
  using enum Step::Role;
  if (procedure.starts_with("ASSIST")) return assist;
  if (is_one_of(step, "GO G RUN")) return procedure.ends_with("CG") ? loader : program;
  if (is_one_of(step, "LKED* L LINK* LNK BIND")) return linkage_editor;
  if (step.empty() && is_one_of(procedure, "LKED* LINK*")) return linkage_editor;
  const bool assembles = is_one_of(step, "ASM* ASSEM* FORT") || procedure.starts_with("FORT") ||
                         procedure.find("ASM") != std::string::npos || procedure.starts_with("HLA");
  return assembles ? assembler : other;
}

bool is_definition_of_source(const Definition& definition) {
  return definition.name == "SYSIN" && std::ranges::any_of(definition.parts, [](const auto& part) {
           return part.data && through_end(*part.data);
         });
}

class StepReader {
 public:
  StepReader(const std::string& file, const Warn& warn) : file_(file), warn_(warn) {}

  std::vector<Step> read(std::vector<Statement> statements) && {
    for (Statement& statement : statements) {
      const bool next_job = statement.operation == "JOB" && has_executed_;
      if ((ended_ && statement.operation != "//") || next_job) {
        warn_(statement.line, "this line and the rest come after the first job, and are not read");
        break;
      }
      take(std::move(statement));
    }
    const auto has_source = [](const Step& step) {
      return std::ranges::any_of(step.definitions, is_definition_of_source);
    };
    // An installation may have its own name for the assembler.
    const auto first = std::ranges::find_if(steps_, has_source);
    if (first != steps_.end() && std::ranges::none_of(steps_, [&](const Step& step) {
          return step.role <= Step::Role::assist && has_source(step);
        })) {
      first->role = Step::Role::assembler;
    }
    return std::move(steps_);
  }

 private:
  void take(Statement statement) {
    const std::string& operation = statement.operation;
    if (operation == "EXEC") {
      execute(statement);
    } else if (operation == "DD" || operation.empty()) {
      define(std::move(statement));
    } else if (operation == "//") {
      ended_ = !steps_.empty() && !open_source_;
    } else if (operation == "PROC") {
      before_procedure_ = steps_.size();
      warn_(statement.line, "a procedure is not expanded, so its statements are ignored");
    } else if (operation == "PEND" && before_procedure_) {
      steps_.resize(*std::exchange(before_procedure_, {}));
      first_ = current_ = steps_.size();
      procedure_.clear();
      open_source_.reset();
    } else if (operation != "JOB") {
      warn_(statement.line, fmt::format("the statement {} is ignored", operation));
    }
  }

  void add_step(Step step) {
    if (steps_.size() == max_steps) {
      throw Failure(
          fmt::format("{}:{}: more than the limit of {} steps", file_, step.line, max_steps));
    }
    steps_.push_back(std::move(step));
  }

  void execute(const Statement& statement) {
    first_ = current_ = steps_.size();
    has_executed_ = true;
    open_source_.reset();
    if (const auto program = statement.value("PGM")) {
      const std::string name = upper_case(*program);
      procedure_.clear();
      add_step({role_of_program(name), statement.line, name});
    } else {
      procedure_ = upper_case(statement.value("PROC").value_or(statement.first()));
      add_step({role_in_procedure(procedure_, ""), statement.line, procedure_});
      if (steps_.back().role != Step::Role::assist) {
        if (procedure_.ends_with("CL") || procedure_.ends_with("CLG")) step_named("LKED");
        if (procedure_.ends_with('G')) step_named("GO");
      }
    }
    for (const std::string_view item : items(statement.operands)) {
      const std::string keyword = upper_case(item.substr(0, item.find('=')));
      if (keyword.size() == item.size()) continue;
      if (keyword == "PARM" || keyword.starts_with("PARM.")) {
        const std::size_t step = keyword == "PARM" ? first_ : step_named(keyword.substr(5));
        steps_[step].parm = item.substr(keyword.size() + 1);
      } else if (!is_one_of(keyword, "PGM PROC COND* REGION* TIME* ACCT* SOUT") &&
                 !is_one_of(unquoted(item.substr(keyword.size() + 1)), "SYS1.*")) {
        warn_(statement.line, fmt::format("{} is ignored", item));
      }
    }
  }

  /// A step of the procedure that was called last.
  std::size_t step_named(const std::string& name) {
    if (procedure_.empty()) {
      // Jobs that were once written for a procedure keep its step names.
      if (steps_[first_].role != Step::Role::assembler || !is_one_of(name, "GO G")) return first_;
    } else if (role_in_procedure(procedure_, name) == Step::Role::assembler) {
      steps_[first_].role = Step::Role::assembler;
    }
    const Step::Role role = role_in_procedure(procedure_, name);
    for (std::size_t i = first_; i < steps_.size(); ++i) {
      if (steps_[i].role == role) return i;
    }
    add_step({role, steps_[first_].line, procedure_ + '.' + name});
    return steps_.size() - 1;
  }

  /// A DD statement that names no step is for the same one as the last.
  void define(Statement statement) {
    const bool loose = statement.operation.empty();
    if (loose && open_source_) {
      current_ = open_source_->first;
      return extend(open_source_->second, std::move(statement));
    }
    if (first_ == steps_.size()) {
      if (!statement.data && statement.name.find('.') == std::string::npos) {
        if (!is_one_of(statement.name, "JOBLIB JOBCAT") && !statement.name.empty())
          warn_(statement.line, "this DD statement comes before any EXEC, and is ignored");
        return;
      }
      add_step({Step::Role::assembler, statement.line});
    }
    std::string name = loose ? "SYSIN" : statement.name;
    if (const std::size_t dot = name.find('.'); dot != std::string::npos) {
      current_ = step_named(name.substr(0, dot));
      // ASSIST is one step, whatever its procedure calls the parts.
      const bool data =
          steps_[current_].role == Step::Role::assist &&
          is_one_of(name, "GO.SYSIN G.SYSIN DATA.SYSIN DATA.INPUT") &&
          std::ranges::count(steps_[current_].definitions, "SYSIN", &Definition::name) != 0;
      name = data ? "FT05F001" : name.substr(dot + 1);
    }
    auto& definitions = steps_[current_].definitions;
    if (!name.empty() || definitions.empty()) definitions.push_back({name, {}});
    extend(definitions.size() - 1, std::move(statement));
  }

  /// A line that looks like JCL does not cut off source that has yet to reach its END.
  void extend(std::size_t index, Statement statement) {
    Step& step = steps_[current_];
    Definition& definition = step.definitions[index];
    const bool awaited = step.role <= Step::Role::assist || step.role == Step::Role::other;
    if (statement.data && definition.name == "SYSIN" && awaited) {
      open_source_.reset();
      if (!through_end(*statement.data)) open_source_.emplace(current_, index);
    }
    definition.parts.push_back(std::move(statement));
  }

  const std::string& file_;
  const Warn& warn_;
  std::vector<Step> steps_;
  std::string procedure_;
  std::size_t first_ = 0;  ///< of the steps of the last EXEC
  std::size_t current_ = 0;
  std::optional<std::size_t> before_procedure_;
  std::optional<std::pair<std::size_t, std::size_t>> open_source_;  ///< step and definition
  bool has_executed_ = false;
  bool ended_ = false;
};

}  // namespace

std::vector<Step> steps_of(std::vector<Statement> statements, const std::string& file,
                           const Warn& warn) {
  return StepReader{file, warn}.read(std::move(statements));
}

std::optional<std::size_t> through_end(const Cards& cards) {
  int macros = 0;
  bool continuation = false;
  for (std::size_t i = 0; i < cards.size(); ++i) {
    const std::string_view text = cards[i].text;
    const bool marked = text.size() > 71 && text[71] != ' ';
    if (std::exchange(continuation, marked) && text.find_first_not_of(' ') >= 15) continue;
    const Fields fields = fields_of(text);
    if (fields.name.starts_with('*') || fields.name.starts_with(".*")) continue;
    macros += int{fields.operation == "MACRO"} - int{fields.operation == "MEND"};
    if (fields.operation == "END" && macros <= 0) return i + 1;
  }
  return {};
}

}  // namespace s370::tools::jcl
