#include "core/cpu/history.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "core/cpu/state.hpp"

namespace s370::core {
namespace {

/// Storage as the instructions from number `first` on were fetched from it.
class PastCode {
 public:
  PastCode(const State& state, u64 first) : state_(state) {
    const auto& patches = state.history.patches;
    for (std::size_t age = 0; age < patches.size(); ++age) {
      const auto [last_to_see, address, byte] = patches.back(age);
      if (last_to_see + 1 <= first) break;
      old_bytes_[{address, last_to_see + 1}] = byte;
    }
  }

  Instruction instruction(u32 address, u64 number) const {
    Instruction found{address, {byte(address, number)}};
    for (u32 i = 1; i < found.length(); ++i)
      found.bytes[i] = byte((address + i) & address_mask, number);
    return found;
  }

 private:
  u8 byte(u32 address, u64 number) const {
    const auto old = old_bytes_.upper_bound({address, number});
    return old != old_bytes_.end() && old->first.first == address ? old->second
                                                                  : state_.storage[address];
  }

  const State& state_;
  /// By address, and the first instruction that no longer saw the byte.
  std::map<std::pair<u32, u64>, u8> old_bytes_;
};

}  // namespace

std::vector<Instruction> recent_instructions(const State& state) {
  const auto& runs = state.history.runs;
  std::vector<Instruction> found;
  u64 end = state.instructions;
  for (std::size_t age = 0; age < runs.size() && found.size() < History::length; ++age) {
    const History::Run& run = runs.back(age);
    if (run.first >= end) continue;
    std::vector<Instruction> part;
    if (run.stepped) {
      part.push_back(run.start);
    } else {
      const PastCode code{state, run.first};
      for (u32 address = run.start.address; run.first + part.size() < end;) {
        part.push_back(code.instruction(address, run.first + part.size()));
        address = (address + part.back().length()) & address_mask;
      }
    }
    found.insert(found.begin(), part.begin(), part.end());
    end = run.first;
  }
  if (found.size() > History::length) found.erase(found.begin(), found.end() - History::length);
  return found;
}

void set_history(State& state, std::span<const Instruction> recent) {
  auto& [runs, patches] = state.history;
  runs.pushed = patches.pushed = 0;
  u64 number = state.instructions - recent.size();
  for (const Instruction& each : recent) runs.push({number++, each, true});
}

void settle_history(State& state) { set_history(state, recent_instructions(state)); }

void rewind(State& state, u64 instructions) {
  state.instructions = instructions;
  state.current = instructions - 1;
  set_history(state, {});
  state.last_check_psw = {};
}

}  // namespace s370::core
