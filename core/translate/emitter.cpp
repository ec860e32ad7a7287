// The frame of a block: its entry, its rare cases and its exits.
#include "core/translate/emitter.hpp"

#include "core/cpu/cpu.hpp"

namespace s370::core::translate {

Mem Emitter::place(const Gp& base, const void* whole, const void* part, u32 size) {
  return asmjit::x86::ptr(
      base, static_cast<i32>(static_cast<const u8*>(part) - static_cast<const u8*>(whole)), size);
}

Label Emitter::rare() {
  if (!rare_) rare_ = newLabel();
  return *rare_;
}

Label Emitter::rejoin() {
  if (!rejoin_) rejoin_ = newLabel();
  return *rejoin_;
}

void Emitter::call_gateway(u32 offset) { call(asmjit::Imm(context_.code + offset)); }

void Emitter::fall_back(const Site& site) {
  mov(rdx, asmjit::Imm(&site));
  call_gateway(context_.gateways.fall_back);
}

/// Goes to the translation of the address in EAX, by an indirect jump, so that no code is patched.
void Emitter::dispatch() {
  test(al, 1);
  jnz(asmjit::Imm(context_.code));
  Mem entry = in_frame(frame().entries[0]);
  entry.setIndex(rax, 1);
  mov(ecx, entry);
  add(rcx, code_base);
  jmp(rcx);
}

void Emitter::take_branch() {
  static_assert(sizeof(RunEnd) == 8 && offsetof(RunEnd, budget) == 6);
  mov(eax, esi);
  movzx(ecx, budget_word.r16());
  sub(budget_word, ((site_->index + 1) << 16) - sizeof(RunEnd));
  Mem end = in_state(state().log.ends[0].target);
  end.setIndex(rcx);
  mov(end, eax);
  mov(end.cloneAdjusted(4), budget_word);
  end_segment(*site_, true);
  // If the registers lead back to the top now, this is probably a loop.
  const Cpu cpu{const_cast<State*>(&state())};
  const Fields& f = site_->fields;
  const u32 first = (site_ - site_->index)->instruction.address;
  if (first ==
      (site_->opcode->syntax == Syntax::rr ? cpu.gpr(f.r2) & address_mask : cpu.first_address(f))) {
    cmp(eax, first);
    je(top_);
  }
  dispatch();
}

void Emitter::write_site(const Site& site) {
  site_ = &site;
  rare_.reset();
  rejoin_.reset();
  if (site.cost_cache != nullptr) look_up_cost();
  const bool written = !site.self_modified &&
                       (site.dependence != Dependence::data || site.cost_cache != nullptr) &&
                       (write_floating_point(*this) || write_branch(*this) ||
                        write_fixed_point(*this) || write_storage_operation(*this));
  if (!written) {
    if (tracks_stores() && !site.self_modified) form_addresses();
    fall_back(site);
    held.reset();
    bases_ = {no_register, no_register};
  }
  for (unsigned& base : bases_) {
    if (base != no_register && (site.writes >> base & 1) != 0) base = no_register;
  }
  if (rare_) {
    const Label back = newLabel();
    bind(back);
    later([this, &site, from = *rare_, done = rejoin(), back, kept = held] {
      bind(from);
      fall_back(site);
      bind(done);
      held = kept;
      reload_held(*this);
      jmp(back);
    });
  }
  if (site.cost_cache != nullptr) {
    mov(rax, in_frame(frame().extra_cycles));
    add(in_frame(frame().sums), rax);
  }
  note_accesses();
}

void Emitter::write_block(const Block& block) {
  const auto count = static_cast<u32>(block.sites.size());
  end_ = block.sites.data() + count;
  top_ = newLabel();
  bind(top_);
  cmp(budget_word, count << 16);
  jb(asmjit::Imm(context_.code));
  for (const Site& site : block.sites) {
    if (site.index != 0 && site.segment == site.index) end_segment(*site_, false);
    write_site(site);
  }
  sub(budget_word, count << 16);
  end_segment(*site_, false);
  mov(eax, site_->next());
  dispatch();
  for (const auto& write : later_) write();
}

}  // namespace s370::core::translate
