#include "tools/accuracy/moves.hpp"

#include <algorithm>
#include <span>

namespace s370::tools::accuracy {

void Moves::move_under_mask(unsigned r, unsigned mask, std::uint32_t address, bool loads) {
  for (unsigned i = 0; i < 4; ++i) {
    if ((mask & 8U >> i) == 0) continue;
    Tag& tag = tags_.general[4 * r + i];
    if (loads)
      tag = tags_.at(address);
    else
      tags_.set(address, tag);
    if (tag != 0) tagged_ |= 1U << r;
    ++address;
  }
}

/// False if the instruction is no move.
bool Moves::move(const StepRecord& step) {
  const core::Effects& effects = step.effects;
  if (!effects.opcode->has(core::trait::moves_bytes)) return false;
  const unsigned r1 = effects.fields.r1;
  const unsigned r2 = effects.fields.r2;
  const auto& [first, second] = step.operands;
  const auto tags_of = [&](std::size_t r) { return std::span{tags_.general}.subspan(4 * r, 4); };
  if (effects.opcode->lengths[0] == core::Length::pair) {
    // The odd registers are left with what was not moved.
    const std::uint32_t stored = first.length - (step.after.gpr[r1 + 1] & core::address_mask);
    const std::uint32_t copied = second.length - (step.after.gpr[r2 + 1] & core::address_mask);
    tags_.copy(first.address, second.address, copied);
    tags_.clear(first.address + copied, stored - copied);
    for (const unsigned r : {r1, r1 + 1, r2, r2 + 1}) std::ranges::fill(tags_of(r), 0);
  } else if (second.fetched) {
    tags_.copy(first.address, second.address, first.length);
  } else if (first.fetched || first.stored) {
    const bool replaces = first.fetched && (effects.reads & core::general_set(r1)) == 0;
    if (replaces) std::ranges::fill(tags_of(r1), 0);
    for (std::uint32_t at = 0; at < first.length; at += 4)
      move_under_mask((r1 + at / 4) & 15, effects.moved_bytes(), first.address + at, first.fetched);
  } else {
    if (r1 != r2) std::ranges::copy(tags_of(r2), tags_of(r1).begin());
    tagged_ |= (tagged_ >> r2 & 1) << r1;
  }
  return true;
}

void Moves::follow(const StepRecord& step) {
  if (step.executed.program_interruption != 0 || !move(step)) forget(step);
}

void Moves::forget(const StepRecord& step) {
  for (const auto& store : step.executed.stores)
    tags_.clear(store.address, static_cast<std::uint32_t>(store.before.size()));
  if (tagged_ == 0) return;
  // The supervisor writes registers too.
  const std::uint32_t writes = step.executed.program_interruption == 0 ? step.effects.writes : 0;
  for (std::size_t r = 0; r < 16; ++r) {
    if ((tagged_ >> r & 1) == 0 ||
        ((writes >> r & 1) == 0 && step.before.gpr[r] == step.after.gpr[r]))
      continue;
    std::fill_n(&tags_.general[4 * r], 4, 0);
    tagged_ &= ~(1U << r);
  }
}

}  // namespace s370::tools::accuracy
