#include "tools/assembler/source/sources.hpp"

#include <algorithm>
#include <cstdint>
#include <system_error>

#include <fmt/format.h>

#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/syntax.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

/// A file whose name does not say that it is a macro may be anything.
bool starts_with_macro(const loader::File& file) {
  if (!is_text(file)) return false;
  const SourceText source = decode_source(file);
  for (std::string_view rest = source.text; !rest.empty();) {
    const std::string line = plain_line(take_line(rest).substr(0, 80));
    if (!is_comment(line))
      return line[0] == ' ' && upper_case(trimmed(line).substr(0, 5)) == "MACRO";
  }
  return false;
}

}  // namespace

void Sources::read_lines(const loader::File& file, Parsed& parsed) {
  const SourceText source = decode_source(file);
  std::vector<Line>& lines = parsed.lines;
  for (std::string_view rest = source.text; !rest.empty() || lines.empty();) {
    const std::string_view text = take_line(rest);
    lines.push_back({&parsed.name, static_cast<std::uint32_t>(lines.size() + 1),
                     plain_line(text.substr(0, max_line))});
    characters_ += lines.back().text.size();
    const auto check = [&](std::size_t count, std::size_t max, const char* what) {
      if (count > max)
        diagnostics_.abandon(lines.back(), fmt::format("more than the limit of {} {}", max, what));
    };
    check(text.size(), max_line, "bytes in a line");
    check(++lines_, max_lines, "lines");
    check(characters_, max_characters, "characters of source");
  }
  if (source.legacy_line) {
    diagnostics_.report(lines[std::min(*source.legacy_line, lines.size() - 1)], 0,
                        "the file is not UTF-8, so it is read as Windows-1252", Severity::warning);
  }
}

Sources::Parsed& Sources::parse(const loader::File& file) {
  Parsed& parsed = files_.emplace_back(Parsed{one_line(file.name)});
  read_lines(file, parsed);
  // What follows END is often a program's data, so it is not read as statements.
  int macro_depth = 0;
  Columns columns;
  bool first = true;
  for (std::span<const Line> rest = parsed.lines; !rest.empty();) {
    Statement& statement =
        parsed.statements.emplace_back(read_statement(rest, columns, diagnostics_));
    rest = rest.subspan(statement.lines.size());
    if (!statement.operation.empty() && std::exchange(first, false) &&
        statement.operation == "ICTL") {
      statement.listed_only = true;
      try {
        columns = parse_columns(statement.operands);
      } catch (const Problem& problem) {
        diagnostics_.report(statement, problem);
      }
    }
    macro_depth += int{statement.operation == "MACRO"} - int{statement.operation == "MEND"};
    if (statement.operation != "END" || macro_depth > 0) continue;
    const auto more =
        std::ranges::find_if_not(rest, [](const Line& line) { return is_comment(line.text); });
    if (more != rest.end())
      diagnostics_.report(*more, 0, "this line and the rest come after END, and are not assembled",
                          Severity::warning);
    break;
  }
  return parsed;
}

Sources::Parsed* Sources::find(const std::string& member,
                               std::initializer_list<std::string_view> extensions,
                               bool (*suits)(const loader::File&)) {
  while (folder_files_.size() < folders_.size()) {
    const auto& folder = folders_[folder_files_.size()];
    auto& listing = folder_files_.emplace_back();
    std::error_code ignored;
    for (const auto& entry :
         std::filesystem::directory_iterator{folder.empty() ? "." : folder, ignored}) {
      const auto name = entry.path().filename();
      if (entry.is_regular_file(ignored)) listing.emplace(upper_case(name.string()), folder / name);
    }
  }
  for (const auto& listing : folder_files_) {
    for (const std::string_view extension : extensions) {
      const auto found = listing.find(upper_case(member).append(extension));
      if (found == listing.end()) continue;
      Parsed*& parsed = by_path_[found->second];
      if (parsed != nullptr) return parsed;
      const loader::File file = loader::read_file(found->second);
      if (suits != nullptr && !suits(file)) continue;
      paths_read_.push_back(found->second);
      parsed = &parse(file);
      return parsed;
    }
  }
  return nullptr;
}

void Sources::append(Parsed& file, Statements& all, int depth) {
  for (Statement& statement : file.statements) {
    all.push_back(&statement);
    if (all.size() > max_statements)
      diagnostics_.abandon(statement, fmt::format("more than {} statements", max_statements));
    Parsed* member = statement.operation == "COPY"
                         ? find(statement.operands,
                                {".CPY", ".COPY", ".INC", ".MAC", ".ASM", ".MLC", "", ".MACRO"})
                         : nullptr;
    if (member == nullptr) continue;
    if (depth == max_copy_depth) {
      diagnostics_.abandon(
          statement, fmt::format("COPY is nested more than {} deep; does a member copy itself?",
                                 max_copy_depth));
    }
    statement.listed_only = true;
    append(*member, all, depth + 1);
  }
}

Statements Sources::read(const loader::File& file) {
  Statements all;
  append(parse(file), all, 0);
  return all;
}

Statements Sources::read_macro(const std::string& name) {
  Statements all;
  Parsed* file = find(name, {".MAC", ".MACRO"});
  if (file == nullptr) file = find(name, {"", ".TXT"}, starts_with_macro);
  if (file != nullptr) append(*file, all, 0);
  return all;
}

}  // namespace s370::tools::assembler
