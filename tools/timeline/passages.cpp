#include "tools/timeline/passages.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "tools/report/report.hpp"

namespace s370::tools {

std::vector<Passage> passages_in(const core::Schedule& schedule) {
  std::size_t count = 0;
  for (const auto& phase : schedule.phases) count = std::max<std::size_t>(count, phase.age + 1);
  return std::vector<Passage>(count);
}

/// The engine describes short stretches of time, so those that continue one another are joined.
void deal_out(const Session& session, const core::Schedule& schedule, std::span<Passage> passages) {
  const std::size_t size = passages.size();
  for (const auto& span : schedule.phases) {
    if (span.age >= size || span.begin == span.end) continue;
    Passage::Phase phase{
        span.what, span.begin, span.end, awaited_name(session, span.what, span.awaited), {}};
    if (span.awaited_age > span.age && span.awaited_age < size)
      phase.source = size - 1 - span.awaited_age;
    auto& phases = passages[size - 1 - span.age].phases;
    if (!phases.empty() && phases.back().what == phase.what && phases.back().end == phase.begin &&
        phases.back().source == phase.source && phases.back().awaited == phase.awaited) {
      phases.back().end = phase.end;
    } else {
      phases.push_back(std::move(phase));
    }
  }
  for (const auto& span : schedule.holds) {
    if (span.age >= size || span.begin == span.end) continue;
    auto& holds = passages[size - 1 - span.age].holds;
    const auto last = std::ranges::find_if(holds, [&](const Passage::Hold& each) {
      return each.what == span.what && each.end == span.begin;
    });
    if (last != holds.end()) {
      last->end = span.end;
    } else {
      holds.push_back({span.what, span.begin, span.end});
    }
  }
}

void assign_slots(std::span<Passage> passages) {
  std::vector<Passage::Hold*> holds;
  for (Passage& passage : passages) {
    for (Passage::Hold& hold : passage.holds) holds.push_back(&hold);
  }
  std::ranges::stable_sort(holds, {}, &Passage::Hold::begin);
  std::array<std::vector<std::uint64_t>, std::size(core::resource_names)> free_from;
  for (Passage::Hold* hold : holds) {
    auto& places = free_from[static_cast<std::size_t>(hold->what)];
    hold->slot = static_cast<unsigned>(
        std::ranges::find_if(places, [&](std::uint64_t cycle) { return cycle <= hold->begin; }) -
        places.begin());
    if (hold->slot == places.size()) places.emplace_back();
    places[hold->slot] = hold->end;
  }
}

}  // namespace s370::tools
