#include "tools/assembler/source/sources.hpp"

#include <algorithm>
#include <cstdint>
#include <system_error>

#include <fmt/format.h>

#include "loader/objects/wrong_kind.hpp"
#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/syntax.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

/// A file whose name does not say that it is a macro may be anything.
bool starts_with_macro(const loader::File& file) {
  if (!is_text(file)) return false;
  const loader::DecodedText source = loader::decode_lines(file.bytes);
  for (std::string_view rest = source.text; !rest.empty();) {
    const std::string line = plain_line(take_line(rest).substr(0, 80));
    if (!is_comment(line))
      return line[0] == ' ' && upper_case(trimmed(line).substr(0, 5)) == "MACRO";
  }
  return false;
}

}  // namespace

void Sources::read_lines(const loader::File& file, Parsed& parsed) {
  const loader::DecodedText source = loader::decode_lines(file.bytes);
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

void Sources::list_container(const std::filesystem::path& place, Listing& listing) {
  const auto warn = [&](const std::string& text) {
    diagnostics_.report(files_.front().lines.front(), 0, text, Severity::warning);
  };
  try {
    listing.container = loader::file_before_pick(place) != place
                            ? loader::read_member(place, true)
                            : loader::open_container(loader::read_file(place));
  } catch (const loader::Error& fault) {
    return warn(fmt::format("-I {}", fault.what()));
  }
  paths_read_.push_back(place);
  for (const std::string& damage : damage_in(listing.container)) warn(damage);
  for (const loader::Member* member : all_members(listing.container)) {
    if (member->is_program() || member->is_container() || !member->names.back().loadable) continue;
    for (const loader::Member::Name& name : member->names) {
      listing.members.emplace(upper_case(name.text), member);
      // A partitioned data set has no types, so any of its members may be a macro.
      if (!name.directory.empty()) listing.members.emplace(upper_case(name.text) + ".MAC", member);
    }
  }
}

const Sources::Listing& Sources::listing_of(const std::filesystem::path& place) {
  const auto [entry, fresh] = listings_.try_emplace(place);
  Listing& listing = entry->second;
  if (!fresh) return listing;
  std::error_code ignored;
  if (is_regular_file(loader::file_before_pick(place), ignored)) list_container(place, listing);
  if (!place.empty() && !is_directory(place, ignored)) return listing;
  listing.folders = {{".", place}, {"..", weakly_canonical(place / "..", ignored)}};
  for (const auto& each :
       std::filesystem::directory_iterator{place.empty() ? "." : place, ignored}) {
    const auto name = each.path().filename();
    if (each.is_regular_file(ignored))
      listing.files.emplace(upper_case(name.string()), place / name);
    if (each.is_directory(ignored))
      listing.folders.emplace(upper_case(name.string()), place / name);
  }
  return listing;
}

Sources::Parsed* Sources::open(const Listing& listing, const std::string& name,
                               bool (*suits)(const loader::File&)) {
  const auto path = listing.files.find(name);
  const auto found = listing.members.find(name);
  const loader::Member* member = found != listing.members.end() ? found->second : nullptr;
  if (member == nullptr && path == listing.files.end()) return nullptr;
  if (member != nullptr && member->fault) throw member->error();
  if (member != nullptr && name.ends_with(".MAC")) suits = starts_with_macro;
  Parsed*& parsed =
      by_path_[member != nullptr ? std::filesystem::path{member->title} : path->second];
  if (parsed != nullptr) return parsed;
  const loader::File file = member != nullptr ? file_of(*member) : loader::read_file(path->second);
  if (suits != nullptr && !suits(file)) return nullptr;
  loader::refuse_wrong_kind(file);
  if (member == nullptr) paths_read_.push_back(path->second);
  parsed = &parse(file);
  return parsed;
}

Sources::Parsed* Sources::find(const std::string& member,
                               std::initializer_list<std::string_view> extensions,
                               bool (*suits)(const loader::File&)) {
  for (const auto& folder : folders_) {
    // The name may lead down through folders, with the separator of Windows or of Unix.
    const Listing* listing = &listing_of(folder);
    std::string name = upper_case(member);
    if (name.size() > 2 && name.starts_with('\'') && name.ends_with('\''))
      name = name.substr(1, name.size() - 2);
    for (std::size_t end = 0; listing != nullptr && (end = name.find_first_of("\\/")) != name.npos;
         name.erase(0, end + 1)) {
      const auto inner = listing->folders.find(name.substr(0, end));
      listing = inner != listing->folders.end() ? &listing_of(inner->second) : nullptr;
    }
    if (listing == nullptr) continue;
    for (const std::string_view extension : extensions) {
      if (Parsed* parsed = open(*listing, name + std::string{extension}, suits)) return parsed;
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
