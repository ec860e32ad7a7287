#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "tools/report/report.hpp"
#include "tools/support/address_names.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

constexpr std::size_t max_addresses = 20;

/// The columns for a count or for cycles. Narrow lines give no more than the largest may need.
std::size_t number_field(const Session& session, std::size_t width) {
  const core::Machine& machine = session.machine();
  const std::size_t largest =
      with_commas(std::max(machine.cycles(), machine.instructions())).size();
  return width == max_line ? 14 : std::clamp<std::size_t>(largest, 6, width / 4);
}

std::string named_row(const std::string& figures, const std::string& name, std::size_t width) {
  return filled(std::string_view{figures}.substr(0, figures.size() - 1), {&name, 1}, width);
}

/// The largest first. `row_for` completes the figures of a key.
template <class Key>
std::string tally_table(const Session& session, std::size_t width, std::string_view title,
                        const std::map<Key, core::Share>& tallies, std::size_t most, auto row_for) {
  const bool timed = session.model() != nullptr;
  std::vector<std::pair<Key, core::Share>> rows(tallies.begin(), tallies.end());
  std::ranges::stable_sort(rows, {}, [](const auto& row) {
    return std::pair{-row.second.cycles, ~row.second.count};
  });
  rows.resize(std::min(rows.size(), most));
  const std::size_t field = number_field(session, width);
  std::string text = fmt::format("\n{}{:>{}} {:>{}}  Share\n", wrapped(title, width, 0), "Count",
                                 field, "Cycles", field);
  for (const auto& [key, tally] : rows) {
    const auto cycles = static_cast<std::uint64_t>(std::max<std::int64_t>(tally.cycles, 0));
    const double share = timed ? ratio(cycles, session.machine().cycles())
                               : ratio(tally.count, session.machine().instructions());
    text += row_for(fmt::format("{:>{}} {:>{}} {:5.1f}%  ", with_commas(tally.count), field,
                                timed ? with_commas(cycles) : "-", field, 100 * share),
                    key);
  }
  return text;
}

/// Only for compiled source, where a statement is many instructions. Code that has no source counts
/// by its control section.
std::string by_statement(const Session& session,
                         const std::map<std::uint32_t, core::Share>& by_address,
                         std::size_t width) {
  const SourceMap& map = session.source_map();
  if (std::ranges::none_of(map.lines(), [](const auto& line) { return line.second.length > 1; }))
    return {};
  std::map<std::string, core::Share> sums;
  std::map<std::string, const SourceLine*> lines;
  for (const auto& [address, share] : by_address) {
    const SourceLine* line = map.line_at(address);
    const std::string section = section_at(session.image(), address);
    const std::string name = line != nullptr   ? cited(*line)
                             : section.empty() ? "(outside the program)"
                                               : section;
    core::Share& sum = sums[name];
    sum = {sum.count + share.count, sum.cycles + share.cycles};
    lines[name] = line;
  }
  const auto row = [&](const std::string& figures, const std::string& name) {
    constexpr std::size_t least_room = 24;
    const SourceLine* line = lines[name];
    const std::size_t room = width - (figures.size() + least_room <= width ? figures.size() : 2);
    return named_row(figures, line != nullptr ? cited_within(*line, room) : name, width);
  };
  return tally_table(session, width,
                     "Hot statements and library routines (the count is of instructions)", sums,
                     max_addresses, row);
}

std::string unit_use(const core::Tallies& tallies, const core::Model& model, std::uint64_t cycles) {
  std::string text = "\nUnit use\n";
  for (std::size_t i = 0; i < (model.overlapped ? tallies.by_resource.size() : 1); ++i) {
    const unsigned places = model.capacity(static_cast<core::Resource>(i));
    text += fmt::format("{:13.1f}%  {}{}\n", 100 * ratio(tallies.by_resource[i], cycles * places),
                        core::resource_names[i], places > 1 ? fmt::format(" ({})", places) : "");
  }
  return text;
}

std::string causes(const core::Tallies& tallies, const core::Model& model) {
  std::string text =
      model.overlapped
          ? "\nStalls by cause (cycles that instructions spent waiting; they overlap)\n"
          : "\nCycles by cause (a serial machine has no stalls)\n";
  for (std::size_t i = 0; i < tallies.by_activity.size(); ++i) {
    if (tallies.by_activity[i] == 0 ||
        core::is_wait(static_cast<core::Activity>(i)) != model.overlapped)
      continue;
    text += fmt::format("{:>14}  {}\n", with_commas(tallies.by_activity[i]),
                        core::activity_names[i].words);
  }
  return text;
}

std::string longest_waits(const Session& session, const core::Tallies& tallies, std::size_t width) {
  std::vector<std::pair<std::tuple<std::uint32_t, core::Activity, std::uint32_t>, std::uint64_t>>
      rows(tallies.waits.begin(), tallies.waits.end());
  if (rows.empty()) return {};
  std::ranges::stable_sort(rows, {}, [](const auto& row) { return ~row.second; });
  rows.resize(std::min(rows.size(), max_addresses));
  std::string text = "\nLongest waits for a register or a store\n";
  StepLayout layout{session, width};
  for (const auto& [key, cycles] : rows) {
    const auto [address, cause, awaited] = key;
    text +=
        layout.remarked(fmt::format("{:>{}}  ", with_commas(cycles), number_field(session, width)),
                        session.machine().instruction_at(address),
                        fmt::format("waits for {}", awaited_name(session, cause, awaited)));
  }
  return text;
}

}  // namespace

std::string profile_report(const Session& session, std::size_t width) {
  const core::Tallies tallies = tallies_of(session.machine());
  std::map<std::string_view, core::Share> by_mnemonic;
  std::map<std::uint32_t, core::Share> by_address;
  for (const auto& [key, tally] : tallies.by_instruction) {
    const auto [address, opcode] = key;
    for (auto* sum :
         {&by_mnemonic[opcode != nullptr ? opcode->mnemonic : "DC"], &by_address[address]})
      *sum = {sum->count + tally.count, sum->cycles + tally.cycles};
  }
  StepLayout layout{session, width};
  const auto mnemonic_row = [&](const std::string& figures, std::string_view name) {
    return named_row(figures, std::string{name}, width);
  };
  const auto address_row = [&](const std::string& figures, std::uint32_t address) {
    return layout.alone(figures, session.machine().instruction_at(address));
  };
  std::string text =
      tally_table(session, width, "By instruction", by_mnemonic, by_mnemonic.size(), mnemonic_row) +
      tally_table(session, width, "Hot addresses", by_address, max_addresses, address_row) +
      by_statement(session, by_address, width);
  if (const core::Model* model = session.model())
    text += unit_use(tallies, *model, session.machine().cycles()) + causes(tallies, *model) +
            longest_waits(session, tallies, width);
  return text;
}

}  // namespace s370::tools
