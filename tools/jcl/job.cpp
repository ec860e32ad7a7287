#include "tools/jcl/job.hpp"

#include <algorithm>
#include <map>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "tools/assembler/source/syntax.hpp"
#include "tools/assembler/source/text.hpp"
#include "tools/jcl/job_steps.hpp"
#include "tools/jcl/statements.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

bool is_remark(const jcl::Card& card) {
  const jcl::Fields fields = jcl::fields_of(card.text);
  return (fields.name.empty() && fields.operation.empty()) || fields.name.starts_with('*') ||
         fields.name.starts_with(".*") || fields.name == "./";
}

/// $JOB is also a valid name, so it is a control card only before any statement.
bool is_job_card(std::string_view text) {
  const jcl::Fields fields = jcl::fields_of(text);
  return fields.name == "$JOB" &&
         !is_one_of(fields.operation, "CSECT START DSECT EQU DC DS TITLE BEGIN PROLOG");
}

bool is_job(std::string_view text) {
  for (bool first = true; !text.empty();) {
    const std::string_view line = take_line(text);
    if (jcl::is_statement(line) || (first && is_job_card(line))) return true;
    if (line.starts_with("$ENTRY") && jcl::fields_of(line).operation.empty()) return true;
    first = first && (line.starts_with('/') || is_remark({0, line}));
  }
  return false;
}

std::string data_set_name(const jcl::Statement& statement) {
  return upper_case(statement.value("DSN").value_or(statement.value("DSNAME").value_or("")));
}

class JobReader {
 public:
  explicit JobReader(const std::string& file) : file_(file) {}

  Job read(const assembler::SourceText& source) && {
    if (source.legacy_line)
      warn(*source.legacy_line + 1, "the file is not UTF-8, so it is read as Windows-1252");
    const std::string name = one_line(file_);
    // Blank lines at the end of the file are an editor's, not cards.
    const std::string_view text =
        std::string_view{source.text}.substr(0, source.text.find_last_not_of(" \t\n") + 1);
    const std::vector<jcl::Step> steps =
        steps_of(jcl::read_statements(text, name), name,
                 [this](std::size_t line, const std::string& cause) { warn(line, cause); });
    const bool assembles =
        std::ranges::any_of(steps, [](const jcl::Step& step) { return step.role <= Role::assist; });
    bool assembled = !assembles;
    for (const jcl::Step& step : steps) {
      assembled = assembled || step.role <= Role::assist;
      if (has_run_ || !assembled || step.role == Role::other) {
        skip(step);
      } else {
        take(step);
      }
    }
    for (auto& [line, message] : warnings_) job_.warnings.push_back(std::move(message));
    return std::move(job_);
  }

 private:
  using Role = jcl::Step::Role;

  std::string place(std::size_t line) const { return fmt::format("{}:{}", one_line(file_), line); }
  void warn(std::size_t line, const std::string& cause) {
    constexpr std::size_t max_warnings = 1000;
    if (warnings_.size() < max_warnings)
      warnings_.emplace(line, place(line) + ": " + assembler::displayed(cause));
  }
  [[noreturn]] void fail(std::size_t line, const std::string& cause) const {
    throw Failure(place(line) + ": " + assembler::displayed(cause));
  }
  void drop_data(const jcl::Definition& definition) {
    for (const jcl::Statement& part : definition.parts) {
      if (!part.data || part.data->empty()) continue;
      warn(part.line, part.operation.empty()
                          ? "these cards follow no DD statement, and are not read"
                          : fmt::format("the in-stream data of {} is not read", definition.name));
    }
  }

  void skip(const jcl::Step& step) {
    if (step.role != Role::linkage_editor) {
      warn(step.line, fmt::format("the step {} is not run{}", step.title,
                                  has_run_ ? ": a job runs one program, once" : ""));
    }
    for (const jcl::Definition& definition : step.definitions) {
      if (has_run_ || !take_macros(definition)) drop_data(definition);
    }
  }

  void take(const jcl::Step& step) {
    const bool assembles = step.role <= Role::assist;
    job_.assist = job_.assist || step.role == Role::assist;
    if (step.parm) take_parm(step);
    const jcl::Definition* source = nullptr;
    for (const jcl::Definition& each : step.definitions) {
      if (assembles && each.name == "SYSIN" && source == nullptr) {
        source = &each;
      } else if (each.name == "SYSLIB" && step.role != Role::program) {
        take_library(each, assembles);
      } else if (step.role == Role::linkage_editor ||
                 (step.role == Role::loader && each.name == "SYSLIN")) {
        take_link_statements(each);
      } else if (is_one_of(each.name, "STEPLIB SYSLOUT") || (assembles && each.name == "SYSIN") ||
                 (step.role == Role::assembler &&
                  is_one_of(each.name, "SYSUT* SYSPRINT SYSPUNCH SYSGO SYSLIN SYSTERM SYSADATA"))) {
        drop_data(each);
      } else {
        define(each);
      }
    }
    if (source != nullptr) take_source(*source);
    // The module that is linked last is the one that runs, so its source goes first.
    if (step.role == Role::linkage_editor) next_source_ = 0;
    has_run_ = step.role != Role::assembler && step.role != Role::linkage_editor;
  }

  void take_parm(const jcl::Step& step) {
    std::string text = jcl::unquoted(*step.parm);
    if (step.role == Role::assist) return take_assist_options(step.line, text);
    if (step.role <= Role::linkage_editor) {
      if (upper_case(text).find("SYSPARM") != std::string::npos)
        warn(step.line, "the option SYSPARM is ignored");
      return;
    }
    if (step.role == Role::loader && !take_loader_options(text)) return;
    if (std::ranges::count(*step.parm, '&') != 2 * std::ranges::count(text, '&'))
      warn(step.line, "a symbol in PARM is not replaced");
    if (text.find(assembler::foreign_character) != std::string::npos)
      fail(step.line, "PARM has a character that is not in code page 037");
    job_.parm = assembler::displayed(text);
  }

  /// The loader's options come before a slash. Leaves the program's part, and says if there is one.
  bool take_loader_options(std::string& parm) {
    const std::size_t slash = parm.find('/');
    const std::string options = upper_case(parm.substr(0, slash));
    bool all_known = true;
    for (const std::string_view option : jcl::items(options)) {
      if (option.starts_with("EP=")) job_.entry = assembler::displayed(option.substr(3));
      all_known = all_known && is_one_of(option.substr(option.starts_with("NO") ? 2 : 0),
                                         "MAP LET PRINT CALL NCAL RES TERM SIZE=* EP=* NAME=*");
    }
    if (slash != std::string::npos) parm.erase(0, slash + 1);
    return slash != std::string::npos || !all_known;
  }

  void take_assist_options(std::size_t line, const std::string& options) {
    const std::string upper = upper_case(options);
    for (const std::string_view option : jcl::items(upper)) {
      if (option == "NOALGN") {
        job_.unaligned = true;
      } else if (!option.empty() && !is_one_of(option, "ASSIST ALGN BATCH MACRO=* LIST NOLIST")) {
        warn(line, fmt::format("ASSIST's option {} is ignored", option));
      }
    }
  }

  /// Macro definitions, as a library or on their way into one, go before each later source.
  bool take_macros(const jcl::Definition& definition) {
    const jcl::Cards cards = cards_of(definition);
    const auto first = std::ranges::find_if_not(cards, is_remark);
    if (first == cards.end() || jcl::fields_of(first->text).operation != "MACRO") return false;
    int depth = 0;
    bool warned = false;
    for (const jcl::Card& card : cards) {
      const std::string operation = is_remark(card) ? "" : jcl::fields_of(card.text).operation;
      depth += int{operation == "MACRO"};
      if (depth > 0) {
        macros_.push_back(card);
      } else if (!operation.empty() && !std::exchange(warned, true)) {
        warn(card.line, "of an in-stream library, only the macros are read");
      }
      depth -= int{operation == "MEND" && depth > 0};
    }
    return true;
  }

  void take_library(const jcl::Definition& definition, bool of_macros) {
    if (!of_macros || !take_macros(definition)) drop_data(definition);
    for (const jcl::Statement& part : definition.parts) {
      const std::string name = data_set_name(part);
      if (name.empty() || is_one_of(name, "SYS1.* &*")) continue;
      warn(part.line, fmt::format("the library {} is not read; {} names one", name,
                                  of_macros ? "-I" : "--library"));
    }
  }

  void take_link_statements(const jcl::Definition& definition) {
    for (const jcl::Card& card : cards_of(definition)) {
      if (is_remark(card)) continue;
      const jcl::Fields fields = jcl::fields_of(card.text);
      if (fields.operation == "ENTRY") {
        job_.entry = assembler::displayed(fields.operands);
      } else if (!is_one_of(fields.operation, "NAME ALIAS SETSSI SETCODE IDENTIFY")) {
        warn(card.line,
             fmt::format("the linkage editor's statement {} is ignored", fields.operation));
      }
    }
  }

  static jcl::Cards cards_of(const jcl::Definition& definition) {
    jcl::Cards cards;
    for (const jcl::Statement& part : definition.parts) {
      if (part.data) cards.insert(cards.end(), part.data->begin(), part.data->end());
    }
    return cards;
  }

  void take_source(const jcl::Definition& definition) {
    for (const jcl::Statement& part : definition.parts) {
      if (const std::string name = data_set_name(part); !name.empty())
        warn(part.line, fmt::format("the source in {} is not read", name));
    }
    jcl::Cards cards = cards_of(definition);
    const auto first = std::ranges::find_if_not(cards, is_remark);
    if (first == cards.end()) return;
    if (is_job_card(first->text)) {
      job_.assist = true;
      const jcl::Fields fields = jcl::fields_of(first->text);
      take_assist_options(first->line, fields.operation == "ASSIST" ? fields.operands : "");
      cards.erase(first);
    }
    take_assist_data(cards);
    add_source(cards);
  }

  /// ASSIST's data follows $ENTRY, or else END, up to $STOP or the next $JOB.
  void take_assist_data(jcl::Cards& cards) {
    const auto named = [](std::string_view list) {
      return [list](const jcl::Card& card) {
        return card.text.starts_with('$') && is_one_of(jcl::fields_of(card.text).name, list);
      };
    };
    const auto end = cards.begin() + jcl::through_end(cards).value_or(cards.size());
    const auto stop = std::find_if(end, cards.end(), named("$STOP $JOB"));
    const auto entry = std::find_if(end, stop, named("$ENTRY"));
    if (entry == stop && !job_.assist) return;
    const auto next = std::find_if_not(stop, cards.end(), [&](const jcl::Card& card) {
      return is_remark(card) || named("$STOP")(card);
    });
    if (next != cards.end())
      warn(next->line, "this line and the rest come after the first job, and are not read");
    if (entry != stop || !std::all_of(end, stop, is_remark)) {
      const auto data = entry != stop ? entry + 1 : end;
      const std::size_t line = (data - 1)->line;
      if (data != stop) define({"FT05F001", {{line, "", "DD", "*", jcl::Cards{data, stop}}}});
    }
    cards.erase(entry != stop ? entry : end, cards.end());
  }

  void add_source(const jcl::Cards& own) {
    if (own.empty()) return;
    jcl::Cards cards = macros_;
    cards.insert(cards.end(), own.begin(), own.end());
    std::ranges::sort(cards, {}, &jcl::Card::line);
    if (cards.back().line > own.back().line)
      fail(cards.back().line, "in-stream macros must come before the source that uses them");
    loader::File source{file_, {}};
    std::size_t line = 1;
    for (const jcl::Card& card : cards) {
      source.bytes.insert(source.bytes.end(), card.line - std::exchange(line, card.line), '\n');
      source.bytes.insert(source.bytes.end(), card.text.begin(), card.text.end());
    }
    source.bytes.push_back('\n');
    // Every source has as many lines as come before its end.
    constexpr std::size_t max_lines = 4'000'000;
    constexpr std::size_t max_bytes = 256 << 20;
    if ((source_lines_ += line) > max_lines || (source_bytes_ += source.bytes.size()) > max_bytes)
      fail(line, "the job's assemblies together pass the limit of 4000000 lines or 256 MiB");
    job_.sources.insert(job_.sources.begin() + next_source_++, std::move(source));
  }

  void define(const jcl::Definition& definition) {
    const jcl::Statement& first = definition.parts.front();
    Job::Definition result{{assembler::displayed(definition.name)}, place(first.line)};
    Binding& binding = result.binding;
    const bool again = std::ranges::any_of(
        job_.definitions, [&](const auto& each) { return each.binding.name == binding.name; });
    if (again || !assembler::is_name(definition.name) || definition.name.size() > 8) {
      warn(first.line, again
                           ? fmt::format("{} is defined again; the first is used", definition.name)
                           : "this DD statement has no valid name, and is ignored");
      return drop_data(definition);
    }
    take_format(first, binding);
    if (first.first() == "DUMMY" || data_set_name(first) == "NULLFILE") {
      binding.kind = Binding::Kind::dummy;
      drop_data(definition);
    } else if (first.value("SYSOUT")) {
      binding.kind = Binding::Kind::sysout;
      drop_data(definition);
    } else {
      take_data(definition, result);
      const std::string disposition = upper_case(first.value("DISP").value_or(""));
      if (is_one_of(disposition, "MOD (MOD*"))
        warn(first.line, "DISP=MOD is ignored: output replaces what a bound file holds");
    }
    job_.definitions.push_back(std::move(result));
  }

  void take_data(const jcl::Definition& definition, Job::Definition& result) const {
    Binding& binding = result.binding;
    for (const jcl::Statement& part : definition.parts) {
      if (!part.data) {
        if (!result.unread.empty() || part.first() == "DUMMY") continue;
        const std::string name = assembler::displayed(data_set_name(part));
        result.unread =
            fmt::format("{}: {} is not opened; --dd {}=FILE binds a file", place(part.line),
                        name.empty() ? "this data set" : "the data set " + name, binding.name);
        continue;
      }
      if (binding.text.empty() && !part.data->empty()) binding.first_line = part.data->front().line;
      binding.kind = Binding::Kind::in_stream;
      binding.path = file_;
      for (const jcl::Card& card : *part.data) binding.text.append(card.text).append("\n");
    }
  }

  /// The record format is given within DCB=, or by keywords of its own.
  void take_format(const jcl::Statement& statement, Binding& binding) {
    const jcl::Statement dcb{.operands = std::string{statement.value("DCB").value_or("")}};
    const auto value = [&](std::string_view keyword) {
      return upper_case(statement.value(keyword).value_or(dcb.value(keyword).value_or("")));
    };
    const auto length = [&](std::string_view keyword) {
      const std::string text = value(keyword);
      const auto number = text.empty() ? 0 : parse_count(text);
      if (!number || *number > 32760)
        fail(statement.line, fmt::format("{}={}: give a number up to 32760", keyword, text));
      return static_cast<unsigned>(*number);
    };
    binding.recfm = value("RECFM");
    if (!binding.recfm.empty() &&
        (!is_one_of(binding.recfm, "F* V* U*") ||
         binding.recfm.find_first_not_of("BSTAM", 1) != std::string::npos))
      fail(statement.line, fmt::format("RECFM={} is not a record format", binding.recfm));
    binding.lrecl = length("LRECL");
    binding.blksize = length("BLKSIZE");
    for (const std::string_view item : jcl::items(dcb.operands)) {
      if (!is_one_of(upper_case(item), "RECFM=* LRECL=* BLKSIZE=* DSORG=PS BUFNO=*"))
        warn(statement.line, fmt::format("DCB={} is ignored", item));
    }
  }

  const std::string& file_;
  Job job_;
  std::multimap<std::size_t, std::string> warnings_;  ///< by line
  jcl::Cards macros_;
  std::size_t next_source_ = 0;
  std::size_t source_lines_ = 0;
  std::size_t source_bytes_ = 0;
  bool has_run_ = false;
};

}  // namespace

std::optional<Job> read_job(const loader::File& file) {
  const assembler::SourceText source = assembler::decode_source(file);
  if (!is_job(source.text)) return {};
  return JobReader{file.name}.read(source);
}

}  // namespace s370::tools
