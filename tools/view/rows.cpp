// The page's listing: the source where there is some, and a disassembly elsewhere.
#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "loader/text/spacing.hpp"
#include "tools/report/registers.hpp"
#include "tools/support/address_names.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"
#include "tools/view/recording.hpp"

namespace s370::tools::view {
namespace {

const Row gap_row{"", "⋯"};

/// COPY members are read again.
std::vector<std::string> lines_of_file(const std::string& name, const Sources& sources) {
  std::error_code ignored;
  const auto kept = sources.find(name);
  if (kept == sources.end() && !std::filesystem::is_regular_file(name, ignored)) return {};
  const std::string text =
      decode_text((kept != sources.end() ? kept->second : loader::read_file(name)).bytes);
  std::vector<std::string> lines;
  for (std::string_view rest = text; !rest.empty();) {
    constexpr std::size_t max_columns = 200;
    std::string line;
    std::size_t column = 0;
    for (std::string_view left = take_line(rest); !left.empty() && column < max_columns;) {
      const char32_t c = take_utf8(left);
      append_utf8(line, is_control(c) ? ' ' : c);
      const std::size_t next = c == '\t' ? loader::next_tab_stop(column) : column + 1;
      line.append(next - column - 1, ' ');
      column = next;
    }
    lines.push_back(std::move(line));
  }
  return lines;
}

struct Lister {
  const Session& session;
  std::vector<Row> rows{};

  /// A long file keeps only the lines around those that are used.
  void list_source(const std::string& name, const std::multimap<std::size_t, Code*>& codes,
                   const Sources& sources) {
    constexpr std::size_t max_whole = 2000;
    constexpr std::size_t context = 8;
    std::vector<std::string> lines = lines_of_file(name, sources);
    const bool whole = !lines.empty() && lines.size() <= max_whole;
    if (!codes.empty()) lines.resize(std::max(lines.size(), codes.rbegin()->first));
    rows.push_back({"", std::filesystem::path{name}.filename().string(), true});
    bool skipping = false;
    for (std::size_t number = 1; number <= lines.size(); ++number) {
      const auto near = codes.lower_bound(number - std::min(number, context));
      if (!whole && (near == codes.end() || near->first > number + context)) {
        if (!std::exchange(skipping, true)) rows.push_back(gap_row);
        continue;
      }
      skipping = false;
      std::string& text = lines[number - 1];
      for (auto [code, end] = codes.equal_range(number); code != end; ++code) {
        code->second->row = rows.size();
        if (text.empty())
          text = session.source_map().line_at(code->second->instruction.address)->text;
      }
      rows.push_back({std::to_string(number), std::move(text)});
    }
  }

  /// Takes the codes in order of address. One that the program has changed shares its first row.
  void list_disassembly(const std::multimap<std::uint32_t, Code*>& codes) {
    std::optional<std::string> section;
    std::uint32_t last = 0;
    std::uint32_t end = 0;
    for (const auto& [address, code] : codes) {
      const std::string name = section_at(session.image(), address);
      if (section != name) {
        rows.push_back({"", name.empty() ? "Storage" : name, true});
      } else if (address == last) {
        code->row = rows.size() - 1;
        continue;
      } else if (address > end) {
        fill_gap(end, address);
      }
      section = name;
      last = address;
      end = address + code->instruction.length();
      code->row = rows.size();
      add(code->instruction);
    }
  }

  void add(const core::Instruction& instruction) {
    rows.push_back({fmt::format("{:06X}", instruction.address),
                    fmt::format("{:12}  {}", hex(instruction), core::disassemble(instruction))});
  }

  /// A short stretch that was not run is shown if it is all instructions.
  void fill_gap(std::uint32_t address, std::uint32_t end) {
    constexpr std::uint32_t max_gap = 64;
    std::vector<core::Instruction> between;
    for (const std::uint32_t first = address; address < end && end - first <= max_gap;
         address += between.back().length()) {
      between.push_back(session.machine().instruction_at(address));
      if (!core::is_well_formed(between.back())) break;
    }
    if (address != end) return rows.push_back(gap_row);
    for (const core::Instruction& each : between) add(each);
  }
};

}  // namespace

std::vector<Row> list_rows(std::vector<Code>& codes, const Session& session,
                           const Sources& sources) {
  std::vector<std::string> files;
  std::map<std::string, std::multimap<std::size_t, Code*>> by_line;
  std::multimap<std::uint32_t, Code*> by_address;
  for (Code& code : codes) {
    if (const auto* line = session.source_map().line_at(code.instruction.address)) {
      if (!by_line.contains(line->file)) files.push_back(line->file);
      by_line[line->file].emplace(line->number, &code);
    } else {
      by_address.emplace(code.instruction.address, &code);
    }
  }
  // A source is listed even if the window holds only data that was run, or a library's code.
  for (const auto& [name, file] : sources) {
    if (!by_line.contains(name)) files.push_back(name);
  }
  Lister lister{session};
  for (const std::string& file : files) lister.list_source(file, by_line[file], sources);
  lister.list_disassembly(by_address);
  for (const Code& code : codes) {
    if (!code.row) continue;
    lister.rows[*code.row].count += code.count;
    lister.rows[*code.row].cycles += code.cycles;
  }
  return std::move(lister.rows);
}

}  // namespace s370::tools::view
