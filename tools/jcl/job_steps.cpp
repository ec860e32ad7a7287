// The steps of a job, and what each is for.
#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tools/jcl/statements.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::jcl {
namespace {

constexpr std::size_t max_steps = 255;

JobStep::Role role_of_program(const std::string& name) {
  using enum JobStep::Role;
  if (name == "ASSIST") return assist;
  if (is_one_of(name, "ASMA90 IEV90 IFOX00 IEUASM ASMBLR ASMGASM IEYFORT IGIFORT IEKAA00"))
    return compiler;
  if (is_one_of(name, "LOADER IEWLDRGO HEWLDRGO IEWBLDGO")) return loader;
  if (is_one_of(name, "IEWL* HEWL* IEWBLINK LINKEDIT")) return linkage_editor;
  const bool utility = is_one_of(name,
                                 "IEB* IEF* IEH* IEK* IEL0* IEM* IEY* IGY* IKF* IKJ* IDCAMS "
                                 "ICEMAN ICETOOL IERRCO00 SORT PDSLOAD");
  return utility ? other : program;
}

/// IBM's procedures end in C for compile, L for link and G for go. With CG, the loader runs.
JobStep::Role role_in_procedure(const std::string& procedure, const std::string& step) {
  using enum JobStep::Role;
  if (procedure.starts_with("ASSIST")) return assist;
  if (is_one_of(step, "GO G RUN")) return procedure.ends_with("CG") ? loader : program;
  if (is_one_of(step, "LKED* L LINK* LNK BIND")) return linkage_editor;
  if (step.empty() && is_one_of(procedure, "LKED* LINK*")) return linkage_editor;
  const bool compiles = is_one_of(step, "ASM* ASSEM* FORT") || procedure.starts_with("FORT") ||
                        procedure.find("ASM") != std::string::npos || procedure.starts_with("HLA");
  return compiles ? compiler : other;
}

bool is_definition_of_source(const Definition& definition) {
  return definition.name == "SYSIN" && std::ranges::any_of(definition.parts, [](const auto& part) {
           return part.data && cards_through_end(*part.data);
         });
}

class StepReader {
 public:
  explicit StepReader(JobLog& log) : log_(log) {}

  std::vector<JobStep> read(std::vector<Statement> statements) && {
    for (Statement& statement : statements) {
      const bool next_job = statement.operation == "JOB" && has_executed_;
      if ((ended_ && statement.operation != "//") || next_job) {
        log_.warn(statement.line,
                  "this line and the rest come after the first job, and are not read");
        break;
      }
      take(std::move(statement));
    }
    const auto has_source = [](const JobStep& step) {
      return std::ranges::any_of(step.definitions, is_definition_of_source);
    };
    // An installation may have its own name for the assembler.
    const auto first = std::ranges::find_if(steps_, has_source);
    if (first != steps_.end() && std::ranges::none_of(steps_, [&](const JobStep& step) {
          return step.takes_source() && has_source(step);
        })) {
      first->role = JobStep::Role::compiler;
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
      ended_ = !steps_.empty() && !unfinished_source_;
    } else if (operation == "PROC") {
      before_procedure_ = steps_.size();
      log_.warn(statement.line, "a procedure is not expanded, so its statements are ignored");
    } else if (operation == "PEND" && before_procedure_) {
      steps_.resize(*std::exchange(before_procedure_, {}));
      first_ = current_ = steps_.size();
      procedure_.clear();
      unfinished_source_.reset();
    } else if (operation != "JOB") {
      log_.warn(statement.line, "the statement {} is ignored", operation);
    }
  }

  void add_step(JobStep step) {
    if (steps_.size() == max_steps)
      log_.fail(step.line, "more than the limit of {} steps", max_steps);
    steps_.push_back(std::move(step));
  }

  void execute(const Statement& statement) {
    first_ = current_ = steps_.size();
    has_executed_ = true;
    unfinished_source_.reset();
    if (const auto program = statement.value("PGM")) {
      const std::string name = upper_case(*program);
      procedure_.clear();
      add_step({role_of_program(name), statement.line, name});
    } else {
      procedure_ = upper_case(statement.value("PROC").value_or(statement.first()));
      add_step({role_in_procedure(procedure_, ""), statement.line, procedure_});
      if (steps_.back().role != JobStep::Role::assist) {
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
        log_.warn(statement.line, "{} is ignored", item);
      }
    }
  }

  /// A step of the procedure that was called last.
  std::size_t step_named(const std::string& name) {
    if (procedure_.empty()) {
      // Jobs that were once written for a procedure keep its step names.
      if (steps_[first_].role != JobStep::Role::compiler || !is_one_of(name, "GO G")) return first_;
    } else if (role_in_procedure(procedure_, name) == JobStep::Role::compiler) {
      steps_[first_].role = JobStep::Role::compiler;
    }
    const JobStep::Role role = role_in_procedure(procedure_, name);
    for (std::size_t i = first_; i < steps_.size(); ++i) {
      if (steps_[i].role == role) return i;
    }
    add_step({role, steps_[first_].line, procedure_ + '.' + name});
    return steps_.size() - 1;
  }

  /// A DD statement that names no step belongs to the same step as the one before it.
  void define(Statement statement) {
    const bool loose = statement.operation.empty();
    if (loose && unfinished_source_) {
      current_ = unfinished_source_->first;
      return extend(unfinished_source_->second, std::move(statement));
    }
    if (first_ == steps_.size()) {
      if (!statement.data && statement.name.find('.') == std::string::npos) {
        if (!is_one_of(statement.name, "JOBLIB JOBCAT") && !statement.name.empty())
          log_.warn(statement.line, "this DD statement comes before any EXEC, and is ignored");
        return;
      }
      add_step({JobStep::Role::compiler, statement.line});
    }
    std::string name = loose ? "SYSIN" : statement.name;
    if (const std::size_t dot = name.find('.'); dot != std::string::npos) {
      current_ = step_named(name.substr(0, dot));
      // ASSIST is one step, whatever its procedure calls the parts.
      const bool data =
          steps_[current_].role == JobStep::Role::assist &&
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
    JobStep& step = steps_[current_];
    Definition& definition = step.definitions[index];
    const bool may_be_source = step.takes_source() || step.role == JobStep::Role::other;
    if (statement.data && definition.name == "SYSIN" && may_be_source) {
      unfinished_source_.reset();
      if (!cards_through_end(*statement.data)) unfinished_source_.emplace(current_, index);
    }
    definition.parts.push_back(std::move(statement));
  }

  JobLog& log_;
  std::vector<JobStep> steps_;
  std::string procedure_;
  std::size_t first_ = 0;  ///< the first step of the last EXEC
  std::size_t current_ = 0;
  std::optional<std::size_t> before_procedure_;
  /// The step and DD of source with no END yet.
  std::optional<std::pair<std::size_t, std::size_t>> unfinished_source_;
  bool has_executed_ = false;
  bool ended_ = false;
};

}  // namespace

std::vector<JobStep> steps_of(std::vector<Statement> statements, JobLog& log) {
  return StepReader{log}.read(std::move(statements));
}

std::optional<std::size_t> cards_through_end(const Cards& cards) {
  int macros = 0;
  bool continuation = false;
  for (std::size_t i = 0; i < cards.size(); ++i) {
    const std::string_view text = cards[i].text;
    const bool marked = text.size() > 71 && text[71] != ' ';
    if (std::exchange(continuation, marked) && text.find_first_not_of(' ') >= 15) continue;
    const CardFields fields = fields_of(text);
    if (fields.name.starts_with('*') || fields.name.starts_with(".*")) continue;
    macros += int{fields.operation == "MACRO"} - int{fields.operation == "MEND"};
    if (fields.operation == "END" && macros <= 0) return i + 1;
  }
  return {};
}

}  // namespace s370::tools::jcl
