#include "core/translate/block.hpp"

#include "core/cpu/fast_loop.hpp"
#include "core/cpu/storage.hpp"
#include "core/timing/timer.hpp"

namespace s370::core::translate {
namespace {

bool is_self_modified(const Instruction& instruction, const StoreCounts& store_counts) {
  for (u32 i = 0; i < instruction.length() && !store_counts.empty(); ++i) {
    const auto found = store_counts.find(instruction.address + i);
    if (found != store_counts.end() && found->second >= 2) return true;
  }
  return false;
}

/// Sets what a serial model needs. False if only the careful path can time the instruction.
bool can_time(const State& state, Site& site, TimedInstruction& timed) {
  const Profile& profile = timer_of(state)->profile();
  if (site.opcode->has_hidden_work() || timed.lead(0) != 0 || timed.lead(1) != 0) return false;
  if (!profile.serial()) return true;
  if (site.opcode->syntax == Syntax::shift) timed.operands[0] = site.fields.d1;
  site.dependence = dependence_of(profile, timed);
  site.usual_cycles = static_cast<u32>(serial_cycles(profile, timed, 0, nullptr));
  if (site.dependence == Dependence::none) return true;
  if (site.dependence == Dependence::data &&
      most_cycles(profile.cost_of(site.opcode)) + profile.index < CachedTransition::max_cycles)
    site.cost_cache = timer_of(state)->cost_caches().find(timed);
  return !usage_of(timed).branches && !state.strict_alignment;
}

}  // namespace

Block read_block(const State& state, u32 address, const StoreCounts& store_counts) {
  const Timer* timer = timer_of(state);
  const bool serial = timer != nullptr && timer->profile().serial();
  const bool interpreted_first = state.engine == Engine::automatic && !serial;
  Block block;
  unsigned fetches = 0;
  u8 segment = 0;
  while (block.sites.size() < max_block && address < storage_size - 6) {
    Site site{.instruction = fetch_instruction(state, address),
              .index = static_cast<u8>(block.sites.size())};
    const Effects effects = effects_of(site.instruction);
    site.opcode = effects.opcode;
    site.fields = effects.fields;
    site.writes = effects.writes;
    site.may_branch = effects.may_branch;
    site.self_modified = is_self_modified(site.instruction, store_counts);
    if (!effects.valid || needs_care(state, site.instruction) ||
        (site.self_modified && (serial || state.break_filter != nullptr)))
      break;
    // What has never run after a branch may be data.
    const bool after_branch = site.index != 0 && block.sites.back().opcode->is_branch();
    if (after_branch && interpreted_first && (state.guards[address] & guard::code) == 0) break;
    if (timer != nullptr) {
      TimedInstruction timed = TimedInstruction::of(site.instruction);
      if (!can_time(state, site, timed)) break;
      if (site.self_modified || (site.index != 0 && block.sites.back().self_modified)) {
        fetches = 0;
        segment = site.index;
      }
      if (usage_of(timed).fetches_any() && ++fetches > max_fetches) {
        fetches = 1;
        segment = site.index;
      }
      site.segment = segment;
      block.instructions.push_back(timed);
    }
    block.sites.push_back(site);
    address = site.next();
    if (!site.self_modified &&
        (effects.always_branches || site.opcode->flow == Flow::supervisor_call))
      break;
  }
  for (std::size_t i = 0; i < block.instructions.size(); ++i)
    block.sites[i].timed = &block.instructions[i];
  return block;
}

}  // namespace s370::core::translate
