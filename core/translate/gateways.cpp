// The ways between translated code and C++.
#include <vector>

#include "core/translate/emitter.hpp"

namespace s370::core::translate {

Gateways Emitter::write_gateways(void* owner, void* fall_back, void* miss) {
  const auto exchange_timer = [&](bool saving) {
    for (u32 i = 0; i < (tracks_stores() ? 3 + frame().derived.size() : 0); ++i) {
      const Mem place = in_frame(frame().firsts).cloneAdjusted(i * sizeof(Lanes));
      saving ? vmovdqa(place, asmjit::x86::xmm(i)) : vmovdqa(asmjit::x86::xmm(i), place);
    }
  };
  // Blocks run with the stack aligned for a call, and an odd number of words keeps it so here.
  const auto call_out = [&](void* function, const std::vector<Gp>& kept) {
    for (const Gp& each : kept) push(each);
    exchange_timer(true);
    mov(rdi, asmjit::Imm(owner));
    mov(rsi, rdx);
    mov(rdx, rcx);
    mov(rax, asmjit::Imm(function));
    call(rax);
    exchange_timer(false);
    for (std::size_t i = kept.size(); i-- > 0;) pop(kept[i]);
  };
  const Gp saved[] = {rbx, rbp, r12, r13, r14, r15, rcx};
  Gateways gateways;
  const Label leave = newLabel();
  bind(leave);
  exchange_timer(true);
  shl(budget_word.r64(), 32);
  or_(rax, budget_word.r64());
  for (std::size_t i = std::size(saved); i-- > 0;) pop(saved[i]);
  ret();

  gateways.enter = static_cast<u32>(offset());
  for (const Gp& each : saved) push(each);
  mov(state_base, asmjit::Imm(&state()));
  mov(frame_base, asmjit::Imm(&frame()));
  mov(code_base, asmjit::Imm(context_.code));
  exchange_timer(false);
  mov(rax, rdi);
  const Label exit = newLabel();
  bind(exit);
  rorx(budget_word.r64(), rax, 32);
  mov(budget_word, budget_word);
  mov(eax, eax);
  test(eax, eax);
  js(leave);
  dispatch();

  gateways.fall_back = static_cast<u32>(offset());
  const Label elsewhere = newLabel();
  mov(ecx, budget_word);
  call_out(fall_back, {rsi, rdi, rcx});
  cmp(eax, static_cast<i32>(BlockExit::in_place));
  jne(elsewhere);
  ret();
  bind(elsewhere);
  pop(rcx);
  jmp(exit);

  gateways.miss = static_cast<u32>(offset());
  call_out(miss, {rax, r8, r9, r10, rcx});
  ret();
  return gateways;
}

}  // namespace s370::core::translate
