#include "tools/jcl/job.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "loader/records/format.hpp"
#include "loader/text/ebcdic.hpp"
#include "tools/jcl/statements.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::jcl {
namespace {

bool is_remark(const InputCard& card) {
  const CardFields fields = fields_of(card.text);
  return (fields.name.empty() && fields.operation.empty()) || fields.name.starts_with('*') ||
         fields.name.starts_with(".*") || fields.name == "./";
}

/// $JOB is also a valid name, so it is a control card only before any statement.
bool is_job_card(std::string_view text) {
  const CardFields fields = fields_of(text);
  return fields.name == "$JOB" &&
         !is_one_of(fields.operation, "CSECT START DSECT EQU DC DS TITLE BEGIN PROLOG");
}

bool is_job(std::string_view text) {
  for (bool first = true; !text.empty();) {
    const std::string_view line = take_line(text);
    if (is_statement(line) || (first && is_job_card(line))) return true;
    if (line.starts_with("$ENTRY") && fields_of(line).operation.empty()) return true;
    first = first && (line.starts_with('/') || is_remark({0, line}));
  }
  return false;
}

std::string data_set_name(const Statement& statement) {
  return upper_case(statement.value("DSN").value_or(statement.value("DSNAME").value_or("")));
}

class JobReader {
 public:
  explicit JobReader(const std::string& file) : file_(file), log_{one_line(file)} {}

  Job read(const loader::DecodedText& source) && {
    if (source.legacy_line)
      log_.warn(*source.legacy_line + 1, "the file is not UTF-8, so it is read as Windows-1252");
    // Blank lines at the end of the file are an editor's, not cards.
    const std::string_view text =
        std::string_view{source.text}.substr(0, source.text.find_last_not_of(" \t\n") + 1);
    const std::vector<JobStep> steps = steps_of(read_statements(text, log_), log_);
    // Steps before the first that takes source are skipped, if there is one.
    bool started = std::ranges::none_of(steps, &JobStep::takes_source);
    for (const JobStep& step : steps) {
      started = started || step.takes_source();
      if (has_run_ || !started || step.role == Role::other) {
        skip(step);
      } else {
        take(step);
      }
    }
    for (const JobStep& step : steps) seek_stray_source(step);
    job_.diagnostics = std::move(log_.warnings);
    std::ranges::stable_sort(job_.diagnostics, {},
                             [](const auto& each) { return each.location.line; });
    return std::move(job_);
  }

 private:
  using Role = JobStep::Role;

  void drop_data(const Definition& definition) {
    for (const Statement& part : definition.parts) {
      if (!part.data || part.data->empty()) continue;
      if (part.operation.empty()) {
        log_.warn(part.line, "these cards follow no DD statement, and are not read");
      } else {
        log_.warn(part.line, "the in-stream data of {} is not read", definition.name);
      }
    }
  }

  void skip(const JobStep& step) {
    if (step.role != Role::linkage_editor) {
      log_.warn(step.line, "the step {} is not run{}", step.title,
                has_run_ ? ": a job runs one program, once" : "");
    }
    for (const Definition& definition : step.definitions) {
      if (has_run_ || !take_macros(definition)) drop_data(definition);
    }
  }

  void take(const JobStep& step) {
    const bool compiles = step.takes_source();
    job_.assist = job_.assist || step.role == Role::assist;
    if (step.parm) take_parm(step);
    const Definition* source = nullptr;
    for (const Definition& each : step.definitions) {
      if (compiles && each.name == "SYSIN" && source == nullptr) {
        source = &each;
      } else if (each.name == "SYSLIB" && step.role != Role::program) {
        take_library(each, compiles);
      } else if (step.role == Role::linkage_editor ||
                 (step.role == Role::loader && each.name == "SYSLIN")) {
        take_link_statements(each);
      } else if (is_one_of(each.name, "STEPLIB SYSLOUT") || (compiles && each.name == "SYSIN") ||
                 (step.role == Role::compiler &&
                  is_one_of(each.name, "SYSUT* SYSPRINT SYSPUNCH SYSGO SYSLIN SYSTERM SYSADATA"))) {
        drop_data(each);
      } else {
        define(each);
      }
    }
    if (source != nullptr) take_source(*source);
    // The module that is linked last is the one that runs, so its source goes first.
    if (step.role == Role::linkage_editor) next_source_ = 0;
    has_run_ = !step.only_builds();
  }

  void take_parm(const JobStep& step) {
    std::string text = unquoted(*step.parm);
    if (step.role == Role::assist) return take_assist_options(step.line, text);
    if (step.only_builds()) {
      if (upper_case(text).find("SYSPARM") != std::string::npos)
        log_.warn(step.line, "the option SYSPARM is ignored");
      return;
    }
    if (step.role == Role::loader && !take_loader_options(text)) return;
    if (std::ranges::count(*step.parm, '&') != 2 * std::ranges::count(text, '&'))
      log_.warn(step.line, "a symbol in PARM is not replaced");
    if (text.find(foreign_character) != std::string::npos)
      log_.fail(step.line, "PARM has a character that is not in code page 037");
    job_.parm = displayed(text);
  }

  /// The loader's options come before a slash. Leaves the program's part, and says if there is one.
  bool take_loader_options(std::string& parm) {
    const std::size_t slash = parm.find('/');
    const std::string options = upper_case(parm.substr(0, slash));
    bool all_known = true;
    for (const std::string_view option : items(options)) {
      if (option.starts_with("EP=")) job_.entry = displayed(option.substr(3));
      all_known = all_known && is_one_of(option.substr(option.starts_with("NO") ? 2 : 0),
                                         "MAP LET PRINT CALL NCAL RES TERM SIZE=* EP=* NAME=*");
    }
    if (slash != std::string::npos) parm.erase(0, slash + 1);
    return slash != std::string::npos || !all_known;
  }

  void take_assist_options(std::size_t line, const std::string& options) {
    const std::string upper = upper_case(options);
    for (const std::string_view option : items(upper)) {
      if (option == "NOALGN") {
        job_.unaligned = true;
      } else if (!option.empty() && !is_one_of(option, "ASSIST ALGN BATCH MACRO=* LIST NOLIST")) {
        log_.warn(line, "ASSIST's option {} is ignored", option);
      }
    }
  }

  /// If the data is macro definitions, keeps them to put before each later source. They are an
  /// in-stream SYSLIB, or the input of a step that would fill a library.
  bool take_macros(const Definition& definition) {
    const Cards cards = cards_of(definition);
    const auto first = std::ranges::find_if_not(cards, is_remark);
    if (first == cards.end() || fields_of(first->text).operation != "MACRO") return false;
    int depth = 0;
    bool warned = false;
    for (const InputCard& card : cards) {
      const std::string operation = is_remark(card) ? "" : fields_of(card.text).operation;
      depth += int{operation == "MACRO"};
      if (depth > 0) {
        macros_.push_back(card);
      } else if (!operation.empty() && !std::exchange(warned, true)) {
        log_.warn(card.line, "of an in-stream library, only the macros are read");
      }
      depth -= int{operation == "MEND" && depth > 0};
    }
    return true;
  }

  void take_library(const Definition& definition, bool of_macros) {
    if (!of_macros || !take_macros(definition)) drop_data(definition);
    for (const Statement& part : definition.parts) {
      const std::string name = data_set_name(part);
      if (name.empty() || is_one_of(name, "SYS1.* &*")) continue;
      log_.warn(part.line, "the library {} is not read; {} names one", name,
                of_macros ? "-I" : "--library");
    }
  }

  void take_link_statements(const Definition& definition) {
    for (const InputCard& card : cards_of(definition)) {
      if (is_remark(card)) continue;
      const CardFields fields = fields_of(card.text);
      if (fields.operation == "ENTRY") {
        job_.entry = displayed(fields.operands);
      } else if (!is_one_of(fields.operation, "NAME ALIAS SETSSI SETCODE IDENTIFY")) {
        log_.warn(card.line, "the linkage editor's statement {} is ignored", fields.operation);
      }
    }
  }

  static Cards cards_of(const Definition& definition) {
    Cards cards;
    for (const Statement& part : definition.parts) {
      if (part.data) cards.insert(cards.end(), part.data->begin(), part.data->end());
    }
    return cards;
  }

  void take_source(const Definition& definition) {
    for (const Statement& part : definition.parts) {
      if (const std::string name = data_set_name(part); !name.empty())
        log_.warn(part.line, "the source in {} is not read", name);
    }
    Cards cards = cards_of(definition);
    const auto first = std::ranges::find_if_not(cards, is_remark);
    if (first == cards.end()) return;
    if (is_job_card(first->text)) {
      job_.assist = true;
      const CardFields fields = fields_of(first->text);
      take_assist_options(first->line, fields.operation == "ASSIST" ? fields.operands : "");
      cards.erase(first);
    }
    take_assist_data(cards);
    add_source(cards);
  }

  /// ASSIST's data follows $ENTRY, or else END, up to $STOP or the next $JOB.
  void take_assist_data(Cards& cards) {
    const auto named = [](std::string_view list) {
      return [list](const InputCard& card) {
        return card.text.starts_with('$') && is_one_of(fields_of(card.text).name, list);
      };
    };
    const auto end = cards.begin() + cards_through_end(cards).value_or(cards.size());
    const auto stop = std::find_if(end, cards.end(), named("$STOP $JOB"));
    const auto entry = std::find_if(end, stop, named("$ENTRY"));
    if (entry == stop && !job_.assist) return;
    const auto next = std::find_if_not(stop, cards.end(), [&](const InputCard& card) {
      return is_remark(card) || named("$STOP")(card);
    });
    if (next != cards.end())
      log_.warn(next->line, "this line and the rest come after the first job, and are not read");
    if (entry != stop || !std::all_of(end, stop, is_remark)) {
      const auto data = entry != stop ? entry + 1 : end;
      const std::size_t line = (data - 1)->line;
      if (data != stop) define({"FT05F001", {{line, "", "DD", "*", Cards{data, stop}}}});
    }
    cards.erase(entry != stop ? entry : end, cards.end());
  }

  loader::File source_of(const Cards& cards) const {
    loader::File source{file_, {}};
    std::size_t line = 1;
    for (const InputCard& card : cards) {
      source.bytes.insert(source.bytes.end(), card.line - std::exchange(line, card.line), '\n');
      source.bytes.insert(source.bytes.end(), card.text.begin(), card.text.end());
    }
    source.bytes.push_back('\n');
    return source;
  }

  void seek_stray_source(const JobStep& step) {
    for (const Definition& definition : step.definitions) {
      if (!job_.sources.empty() || job_.stray_source) return;
      if (const Cards cards = cards_of(definition); cards_through_end(cards))
        job_.stray_source = source_of(cards);
    }
  }

  void add_source(const Cards& own) {
    if (own.empty()) return;
    Cards cards = macros_;
    cards.insert(cards.end(), own.begin(), own.end());
    std::ranges::sort(cards, {}, &InputCard::line);
    if (cards.back().line > own.back().line)
      log_.fail(cards.back().line, "in-stream macros must come before the source that uses them");
    loader::File source = source_of(cards);
    const std::size_t line = cards.back().line;
    // Each source is padded to keep its line numbers, so many steps can take much memory.
    constexpr std::size_t max_lines = 4'000'000;
    constexpr std::size_t max_bytes = 256 << 20;
    if ((source_lines_ += line) > max_lines || (source_bytes_ += source.bytes.size()) > max_bytes)
      log_.fail(line, "the job's assemblies together pass the limit of 4000000 lines or 256 MiB");
    job_.sources.insert(job_.sources.begin() + next_source_++, std::move(source));
  }

  void define(const Definition& definition) {
    const Statement& first = definition.parts.front();
    Binding binding{.name = displayed(definition.name), .location = {log_.file, first.line}};
    if (std::ranges::count(job_.definitions, binding.name, &Binding::name) != 0) {
      log_.warn(first.line, "{} is defined again; the first is used", definition.name);
      return drop_data(definition);
    }
    if (!is_name(definition.name) || definition.name.size() > 8) {
      log_.warn(first.line, "this DD statement has no valid name, and is ignored");
      return drop_data(definition);
    }
    binding.format = format_of(first);
    if (first.first() == "DUMMY" || data_set_name(first) == "NULLFILE") {
      binding.kind = Binding::Kind::dummy;
      drop_data(definition);
    } else if (first.value("SYSOUT")) {
      binding.kind = Binding::Kind::sysout;
      drop_data(definition);
    } else {
      take_data(definition, binding);
      const std::string disposition = upper_case(first.value("DISP").value_or(""));
      if (is_one_of(disposition, "MOD (MOD*"))
        log_.warn(first.line, "DISP=MOD is ignored: output replaces what a bound file holds");
    }
    job_.definitions.push_back(binding);
  }

  void take_data(const Definition& definition, Binding& binding) const {
    for (const Statement& part : definition.parts) {
      if (!part.data) {
        if (binding.unopened || part.first() == "DUMMY") continue;
        const std::string name = displayed(data_set_name(part));
        binding.unopened = {
            Severity::warning,
            {log_.file, part.line},
            fmt::format("{} is not opened; --dd {}=FILE binds a file",
                        name.empty() ? "this data set" : "the data set " + name, binding.name)};
        continue;
      }
      if (binding.text.empty() && !part.data->empty()) binding.first_line = part.data->front().line;
      binding.kind = Binding::Kind::in_stream;
      binding.path = file_;
      for (const InputCard& card : *part.data) binding.text.append(card.text).append("\n");
    }
  }

  /// The record format is given within DCB=, or by keywords of its own.
  core::RecordFormat format_of(const Statement& statement) {
    const Statement dcb{.operands = std::string{statement.value("DCB").value_or("")}};
    const auto value = [&](std::string_view keyword) {
      return upper_case(statement.value(keyword).value_or(dcb.value(keyword).value_or("")));
    };
    const auto length = [&](std::string_view keyword) {
      const std::string text = value(keyword);
      const auto number = text.empty() ? 0 : parse_count(text);
      if (!number || *number > loader::max_block_size)
        log_.fail(statement.line, "{}={}: give a number up to {}", keyword, text,
                  loader::max_block_size);
      return static_cast<std::uint16_t>(*number);
    };
    const auto recfm = loader::recfm::parse(value("RECFM"));
    if (!recfm) log_.fail(statement.line, "RECFM={} is not a record format", value("RECFM"));
    for (const std::string_view item : items(dcb.operands)) {
      if (!is_one_of(upper_case(item), "RECFM=* LRECL=* BLKSIZE=* DSORG=PS BUFNO=*"))
        log_.warn(statement.line, "DCB={} is ignored", item);
    }
    return {*recfm, length("LRECL"), length("BLKSIZE")};
  }

  const std::string& file_;
  JobLog log_;
  Job job_;
  Cards macros_;
  std::size_t next_source_ = 0;
  std::size_t source_lines_ = 0;
  std::size_t source_bytes_ = 0;
  bool has_run_ = false;
};

}  // namespace
}  // namespace s370::tools::jcl

namespace s370::tools {

std::optional<Job> read_job(const loader::File& file) {
  const loader::DecodedText source = loader::decode_lines(file.bytes);
  if (!jcl::is_job(source.text)) return {};
  return jcl::JobReader{file.name}.read(source);
}

std::vector<std::uint8_t> parm_field(std::string_view text) {
  std::vector<std::uint8_t> field(2);
  while (!text.empty()) {
    const auto byte = loader::to_ebcdic(take_utf8(text));
    if (!byte) {
      throw Failure(fmt::format("--parm: character {} is not in code page 037", field.size() - 1));
    }
    field.push_back(*byte);
  }
  const std::size_t length = field.size() - 2;
  if (length > 32767) throw Failure("--parm: the text has more than 32767 characters");
  loader::put_number(field, 0, 2, length);
  return field;
}

void bind_data_sets(DdTable& table, std::span<const std::string> units,
                    std::span<const std::string> data_sets, const Job& job) {
  for (const std::string& unit : units) table.attach(unit);
  for (const std::string& assignment : data_sets) table.bind(parse_binding(assignment));
  for (const Binding& definition : job.definitions) table.bind_statement(definition);
}

}  // namespace s370::tools
