// What a container holds.
#include <algorithm>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "loader/objects/module.hpp"
#include "loader/text/ebcdic.hpp"
#include "tools/dump/dump.hpp"
#include "tools/report/registers.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

std::string entry_of(const loader::Member& member, const loader::Member::Name& name) {
  if (member.kind != loader::Member::Kind::load_module ||
      !loader::describes_load_module(name.directory))
    return "";
  return fmt::format("{:06X}", loader::entry_point_of(name.directory));
}

/// A data set's name, or the aliases, each with its entry point if that is its own.
std::string other_names(const loader::Member& member) {
  std::vector<std::string> others;
  for (const loader::Member::Name& name : member.names) {
    if (&name == member.names.data() || (name.loadable && name.directory.empty())) continue;
    const std::string entry = entry_of(member, name);
    others.push_back(entry == entry_of(member, member.names[0])
                         ? name.text
                         : fmt::format("{}={}", name.text, entry));
  }
  return fmt::format("{}", fmt::join(others, " "));
}

void list_members(const loader::Member& container, Print print) {
  const auto members = all_members(container);
  print(fmt::format("{}: {}, {}\n", one_line(container.title), description(container),
                    counted(members.size(), "member")));
  std::size_t width = 6;
  std::size_t kind_width = 11;
  for (const loader::Member* member : members) {
    width = std::max(width, member->path.size());
    kind_width = std::max(kind_width, description(*member).size());
  }
  const auto row = [&](const auto&... cells) {
    std::string line =
        fmt::format("  {2:{0}}  {3:{1}}  {4:>8}  {5:>10}  {6:6}  {7}", width, kind_width, cells...);
    line.erase(line.find_last_not_of(' ') + 1);
    print(line + '\n');
  };
  row("Member", "Kind", "Records", "Bytes", "Entry", "Other names");
  for (const loader::Member* member : members) {
    row(member->path,
        !member->fault            ? description(*member)
        : member->members.empty() ? "unreadable"
                                  : "damaged",
        member->records.size(), member->records.bytes().size(), entry_of(*member, member->names[0]),
        other_names(*member));
  }
}

void print_data(const loader::Records& records, Print print) {
  constexpr std::size_t width = 24;
  for (std::size_t i = 0; i != records.size(); ++i) {
    const loader::Bytes record = records[i];
    print(fmt::format("Record {}, {}\n", i + 1, counted(record.size(), "byte")));
    for (std::size_t at = 0; at < record.size(); at += width) {
      const loader::Bytes part = record.subspan(at, std::min(width, record.size() - at));
      print(
          fmt::format("  {:06X}  {:{}}  {}\n", at, hex(part), 2 * width, loader::printable(part)));
    }
  }
}

}  // namespace

void dump_member(const loader::Member& member, Print print) {
  if (member.is_container()) return list_members(member, print);
  if (member.is_program()) return dump_deck(file_of(member), print);
  if (member.kind == loader::Member::Kind::text) return print(text_of(member.records));
  print_data(member.records, print);
}

}  // namespace s370::tools
