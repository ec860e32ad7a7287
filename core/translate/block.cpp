#include "core/translate/block.hpp"

#include "core/cpu/fast_loop.hpp"
#include "core/cpu/storage.hpp"
#include "core/timing/timer.hpp"

namespace s370::core::translate {
namespace {

bool is_restless(const Instruction& instruction, const Changes& changes) {
  for (u32 i = 0; i < instruction.length() && !changes.empty(); ++i) {
    const auto found = changes.find(instruction.address + i);
    if (found != changes.end() && found->second >= 2) return true;
  }
  return false;
}

/// Sets what a serial model needs. False if only the careful path can time the instruction.
bool can_time(const State& state, Site& site, Work& work) {
  const Profile& profile = timer_of(state)->profile();
  if (site.opcode->has_hidden_work() || work.lead(0) != 0 || work.lead(1) != 0) return false;
  if (!profile.serial()) return true;
  if (site.opcode->syntax == Syntax::shift) work.operands[0] = site.fields.d1;
  site.dependence = dependence_of(profile, work);
  site.usual_cycles = static_cast<u32>(serial_cycles(profile, work, 0, nullptr));
  if (site.dependence == Dependence::none) return true;
  if (site.dependence == Dependence::data) site.price = timer_of(state)->prices().find(work);
  return !usage_of(work).branches && !state.strict_alignment;
}

}  // namespace

Block read_block(const State& state, u32 address, const Changes& changes) {
  const Timer* timer = timer_of(state);
  const bool serial = timer != nullptr && timer->profile().serial();
  const bool interpreted_first = state.engine == Engine::automatic && !serial;
  Block block;
  unsigned fetches = 0;
  u8 piece = 0;
  while (block.sites.size() < max_block && address < storage_size - 6) {
    Site site{.instruction = fetch_instruction(state, address),
              .index = static_cast<u8>(block.sites.size())};
    const Effects effects = effects_of(site.instruction);
    site.opcode = effects.opcode;
    site.fields = effects.fields;
    site.writes = effects.writes;
    site.may_branch = effects.may_branch;
    site.restless = is_restless(site.instruction, changes);
    if (!effects.valid || needs_care(state, site.instruction) ||
        (site.restless && (serial || state.attention != nullptr)))
      break;
    // What has never run after a branch may be data.
    const bool after_branch = site.index != 0 && block.sites.back().opcode->is_branch();
    if (after_branch && interpreted_first && (state.guards[address] & guard::code) == 0) break;
    if (timer != nullptr) {
      Work work = Work::of(site.instruction);
      if (!can_time(state, site, work)) break;
      if (site.restless || (site.index != 0 && block.sites.back().restless)) {
        fetches = 0;
        piece = site.index;
      }
      if (usage_of(work).fetches_any() && ++fetches > max_fetches) {
        fetches = 1;
        piece = site.index;
      }
      site.piece = piece;
      block.works.push_back(work);
    }
    block.sites.push_back(site);
    address = site.next();
    if (!site.restless && (effects.always_branches || site.opcode->flow == Flow::supervisor_call))
      break;
  }
  for (std::size_t i = 0; i < block.works.size(); ++i) block.sites[i].work = &block.works[i];
  return block;
}

}  // namespace s370::core::translate
