#include "core/timing/memo.hpp"

#include <utility>

namespace s370::core {

/// Displacements and immediate bytes take no time, so code that patches those stays one segment.
Segment& Memo::segment_of(std::span<const TimedInstruction> instructions, bool& fresh) {
  const auto row_of = [rows = opcodes().data()](const Opcode* opcode) {
    return opcode != nullptr ? static_cast<u32>(opcode - rows) + 1 : 0;
  };
  scratch_.clear();
  for (const TimedInstruction& timed : instructions) {
    const u32 row = row_of(timed.opcode);
    const Fields& f = timed.fields;
    const bool immediate = row != 0 && timed.opcode->syntax == Syntax::si;
    const u32 registers = immediate ? 0 : f.r1 << 4 | f.r2 % no_register;
    scratch_.push_back(row << 24 | registers << 12 | f.b1 % no_register << 8 |
                       f.b2 % no_register << 4 | static_cast<u32>(timed.part) << 1 |
                       u32{timed.taken});
    scratch_.push_back(row_of(timed.owner) << 24 | timed.address());
    if (timed.taken) scratch_.push_back(timed.target);
    if (row != 0 && timed.opcode->has_hidden_work())
      scratch_.insert(scratch_.end(), {timed.bytes, timed.lengths[0], timed.lengths[1]});
  }
  const auto [item, added] = segment_ids_.try_emplace(scratch_, static_cast<u32>(segments_.size()));
  fresh = added;
  if (added) {
    segments_.push_back({item->second, {instructions.begin(), instructions.end()}});
    bytes_ += 256 + instructions.size() * (sizeof(TimedInstruction) + 32);
  }
  return segments_[item->second];
}

u32 Memo::id_of(const Pipeline::Words& state) {
  const auto [item, added] = state_ids_.try_emplace(state, static_cast<u32>(states_.size()));
  if (added) {
    states_.push_back({&item->first});
    bytes_ += 96 + 4 * state.size();
  }
  return item->second;
}

Transition& Memo::add(const Transition& transition) {
  bytes_ += 4 * sizeof transition;
  if (2 * ++transitions_used_ > transitions_.size()) {
    for (const Transition& old :
         std::exchange(transitions_, std::vector<Transition>(2 * transitions_.size()))) {
      if (old.key != 0) find(old.key, old.signature) = old;
    }
  }
  return find(transition.key, transition.signature) = transition;
}

}  // namespace s370::core
