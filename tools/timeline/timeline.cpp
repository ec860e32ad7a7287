#include "tools/timeline/timeline.hpp"

#include <algorithm>
#include <set>
#include <string_view>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace s370::tools {

std::optional<core::Activity> Timeline::Row::activity_at(std::uint64_t cycle) const {
  const auto phase = std::ranges::upper_bound(phases, cycle, {}, &Passage::Phase::end);
  if (phase == phases.end() || phase->begin > cycle) return {};
  return phase->what;
}

std::string Timeline::Row::note() const {
  std::vector<std::string> awaited;
  for (const Passage::Phase& phase : phases) {
    if (!phase.awaited.empty() && std::ranges::count(awaited, phase.awaited) == 0)
      awaited.push_back(phase.awaited);
  }
  return awaited.empty() ? "" : fmt::format("waits for {}", fmt::join(awaited, ", "));
}

std::uint64_t Timeline::end() const { return std::ranges::max_element(rows, {}, &Row::end)->end(); }

std::vector<core::Activity> Timeline::activities() const {
  std::set<core::Activity> seen;
  for (const Row& row : rows) {
    for (const auto& phase : row.phases) seen.insert(phase.what);
  }
  return {seen.begin(), seen.end()};
}

/// A long window is cut into bands, each with the rows that are active in it.
std::string timeline_text(const Timeline& timeline) {
  constexpr std::uint64_t band = 80;
  std::size_t place_width = 0;
  std::size_t text_width = 0;
  for (const Timeline::Row& row : timeline.rows) {
    place_width = std::max(place_width, row.place.size());
    text_width = std::max(text_width, row.text.size());
  }
  std::string text = timeline.title + '\n';
  const auto line = [&](std::string_view place, std::string_view what, const std::string& cells) {
    text += fmt::format("{:{}} {:{}} {}", place, place_width, what, text_width, cells);
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  };
  for (std::uint64_t first = timeline.begin(), end = timeline.end(); first < end; first += band) {
    const std::uint64_t last = std::min(first + band, end);
    std::string scale;
    for (std::uint64_t cycle = first; cycle < last; cycle += 10) {
      if (scale.size() <= cycle - first)
        scale = fmt::format("{:{}}|{}", scale, cycle - first, cycle + 1);
    }
    text += '\n';
    line("", "cycle", scale);
    for (const Timeline::Row& row : timeline.rows) {
      if (row.begin() >= last || row.end() <= first) continue;
      std::string cells;
      for (std::uint64_t cycle = first; cycle < std::min(last, row.end()); ++cycle) {
        const auto activity = row.activity_at(cycle);
        cells += activity ? core::name_of(*activity).letter : ' ';
      }
      line(row.place, row.text, row.end() <= last ? cells + "  " + row.note() : cells);
    }
  }
  text += '\n';
  for (const core::Activity activity : timeline.activities()) {
    text += fmt::format("{}  {}\n", core::name_of(activity).letter, core::name_of(activity).words);
  }
  return text;
}

std::string timeline_kanata(const Timeline& timeline) {
  std::vector<std::pair<std::uint64_t, std::string>> events;
  for (std::size_t id = 0; id < timeline.rows.size(); ++id) {
    const Timeline::Row& row = timeline.rows[id];
    events.emplace_back(
        row.begin(), fmt::format("I\t{0}\t{0}\t0\nL\t{0}\t0\t{1} {2}\n", id, row.place, row.text));
    if (!row.note().empty())
      events.emplace_back(row.begin(), fmt::format("L\t{}\t1\t{}\n", id, row.note()));
    std::optional<core::Activity> current;
    for (std::uint64_t cycle = row.begin(); cycle <= row.end(); ++cycle) {
      const auto next = row.activity_at(cycle);
      if (next == current) continue;
      if (current)
        events.emplace_back(cycle,
                            fmt::format("E\t{}\t0\t{}\n", id, core::name_of(*current).letter));
      if (next)
        events.emplace_back(cycle, fmt::format("S\t{}\t0\t{}\n", id, core::name_of(*next).letter));
      current = next;
    }
    events.emplace_back(row.end(), fmt::format("R\t{0}\t{0}\t0\n", id));
  }
  std::ranges::stable_sort(events, {}, [](const auto& event) { return event.first; });
  std::uint64_t now = timeline.begin();
  std::string text = fmt::format("Kanata\t0004\nC=\t{}\n", now + 1);
  for (const auto& [cycle, event] : events) {
    if (cycle != now) text += fmt::format("C\t{}\n", cycle - now);
    now = cycle;
    text += event;
  }
  return text;
}

}  // namespace s370::tools
