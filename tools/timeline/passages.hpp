// From the engine's schedules to each instruction's passage. The timeline, the page and the
// debugger's `tick` all show these.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/session/session.hpp"

namespace s370::tools {

/// One instruction's way through the machine.
struct Passage {
  struct Phase {
    core::Activity what;
    std::uint64_t begin;
    std::uint64_t end;
    std::string awaited;
    std::optional<std::size_t> source;  ///< the passage that it waits for
  };
  struct Hold {
    core::Resource what;
    std::uint64_t begin;
    std::uint64_t end;
    unsigned slot = 0;  ///< which station or buffer
  };

  std::size_t code = 0;  ///< free for the caller to number the instruction
  std::vector<Phase> phases{};
  std::vector<Hold> holds{};
};

/// As many empty passages as there are instructions in flight in the schedule.
std::vector<Passage> passages_in(const core::Schedule& schedule);

/// Adds each part of a schedule to the passage of its instruction, if that is among these. The last
/// is that of the instruction issued last.
void deal_out(const Session& session, const core::Schedule& schedule, std::span<Passage> passages);

/// The engine only counts the stations and buffers of a kind. This gives each hold the first that
/// is free.
void assign_slots(std::span<Passage> passages);

}  // namespace s370::tools
