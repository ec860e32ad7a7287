#include "core/translate/block.hpp"

#include <string_view>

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

bool never_goes_on(const Site& site) {
  const std::string_view name = site.opcode->mnemonic;
  const bool has_target = site.opcode->syntax != Syntax::rr || site.fields.r2 != 0;
  return name == "SVC" ||
         (has_target && (name.starts_with("BA") ||
                         (is_branch_on_condition(*site.opcode) && site.fields.r1 == 15)));
}

/// Sets what a serial model needs. False if only the careful path can time the instruction.
bool can_time(const State& state, Site& site, Work& work) {
  const Profile& profile = state.timer->profile();
  if (site.opcode->has_hidden_work() || work.lead(1) != 0) return false;
  if (!profile.serial()) return true;
  if (site.opcode->syntax == Syntax::shift) work.operands[0] = site.fields.d1;
  site.dependence = dependence_of(profile, work);
  site.usual_cycles = static_cast<u32>(serial_cycles(profile, work, 0, nullptr));
  if (site.dependence == Dependence::none) return true;
  if (site.dependence == Dependence::data) site.price = state.timer->prices().find(work);
  return !usage_of(work).branches && !state.strict_alignment;
}

}  // namespace

Block read_block(const State& state, u32 address, const Changes& changes) {
  const Timer* timer = state.timer;
  const bool serial = timer != nullptr && timer->profile().serial();
  const bool interpreted_first = state.engine == Engine::automatic && !serial;
  Block block;
  unsigned fetches = 0;
  u8 piece = 0;
  while (block.sites.size() < max_block && address < storage_size - 6) {
    Site site{.instruction = fetch_instruction(state, address),
              .index = static_cast<u8>(block.sites.size())};
    site.opcode = find_opcode(site.instruction);
    site.restless = is_restless(site.instruction, changes);
    if (site.opcode == nullptr || (site.instruction.bytes[1] & site.opcode->reserved) != 0 ||
        needs_care(state, site.instruction) ||
        (site.restless && (serial || state.attention != nullptr)))
      break;
    // What has never run after a branch may be data.
    const bool after_branch = site.index != 0 && block.sites.back().opcode->mnemonic[0] == 'B';
    if (after_branch && interpreted_first && (state.guards[address] & guard::code) == 0) break;
    site.fields = decode_fields(site.opcode->syntax, site.instruction.bytes.data());
    Work work = Work::of(site.instruction.bytes.data(), address);
    const Usage usage = usage_of(work);
    site.writes = usage.writes;
    if (timer != nullptr) {
      if (!can_time(state, site, work)) break;
      if (site.restless || (site.index != 0 && block.sites.back().restless)) {
        fetches = 0;
        piece = site.index;
      }
      if ((usage.fetches[0] || usage.fetches[1]) && ++fetches > max_fetches) {
        fetches = 1;
        piece = site.index;
      }
      site.piece = piece;
      block.works.push_back(work);
    }
    block.sites.push_back(site);
    address = site.next();
    if (!site.restless && never_goes_on(site)) break;
  }
  for (std::size_t i = 0; i < block.works.size(); ++i) block.sites[i].work = &block.works[i];
  return block;
}

}  // namespace s370::core::translate
