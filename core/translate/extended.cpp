// The usual cases of AXR, SXR, MXR, MXD and MXDR.
//
// The operands come in RAX:R10 and RDX:R11. A result is worked out as a fraction in RAX:R10, four
// times its characteristic in R8, and its sign in the first bit of R9.
#include <utility>

#include "core/translate/emitter.hpp"

namespace s370::core::translate {
namespace {

constexpr std::pair<Gp, Gp> halves[] = {{rax, r10}, {rdx, r11}};

void characteristic_of(Emitter& a, const Gp& into, const Gp& number) {
  a.rorx(into, number, 54);
  a.and_(into.r32(), 4 * 127);
}

/// Shifts `word` by CL, bringing in bits of `neighbour`. SHLD and SHRD are slow on some hosts.
void shift_in(Emitter& a, const Gp& word, const Gp& neighbour, bool left) {
  a.mov(rdi, neighbour);
  left ? a.shr(rdi, 1) : a.add(rdi, rdi);
  left ? a.shlx(word, word, rcx) : a.shrx(word, word, rcx);
  a.not_(ecx);
  left ? a.shrx(rdi, rdi, rcx) : a.shlx(rdi, rdi, rcx);
  a.not_(ecx);
  a.or_(word, rdi);
}

/// The larger magnitude gives the sign and characteristic.
void add_extended(Emitter& a) {
  a.lea(rsi, asmjit::x86::ptr(rax, rax));
  a.lea(rdi, asmjit::x86::ptr(rdx, rdx));
  a.cmp(rsi, rdi);
  for (const auto& [large, small] : {std::pair{rax, rdx}, {r10, r11}}) {
    a.mov(rsi, large);
    a.cmovb(large, small);
    a.cmovb(small, rsi);
  }
  characteristic_of(a, r8, rax);
  characteristic_of(a, r9, rdx);
  a.mov(ecx, r8d);
  a.sub(ecx, r9d);
  a.cmp(ecx, 64);
  a.jae(a.rare());
  a.add(r8d, 8);  // the two digits of the characteristic's place
  a.mov(r9, rax);
  a.mov(rsi, rax);
  a.xor_(rsi, rdx);
  a.sar(rsi, 63);
  a.mov(edi, 56);
  for (const auto& [high, low] : halves) {
    a.bzhi(high, high, rdi);
    a.shl(low, 8);
  }
  shift_in(a, r11, rdx, false);
  a.shrx(rdx, rdx, rcx);
  a.and_(r11, ~15);  // one guard digit
  a.xor_(r11, rsi);
  a.xor_(rdx, rsi);
  a.shr(esi, 1);
  a.adc(r10, r11);
  a.adc(rax, rdx);
  a.jle(a.rare());
  a.lzcnt(rcx, rax);
}

/// Prenormalizing changes nothing if the product has enough digits without it.
void multiply_extended(Emitter& a, bool extended_operands) {
  characteristic_of(a, r8, rax);
  characteristic_of(a, rcx, rdx);
  a.lea(r8d, asmjit::x86::ptr(r8, rcx, 0, -4 * 64));
  a.mov(r9, rax);
  a.xor_(r9, rdx);
  for (const auto& [high, low] : halves) {
    a.shl(high, 8);
    if (!extended_operands) continue;
    a.rorx(low, low, 48);
    a.movzx(ecx, low.r8());
    a.or_(high, rcx);
    a.and_(low, -0x10000);
  }
  if (extended_operands) {
    a.mulx(rdi, rsi, r10);
    a.mulx(rcx, rdx, rax);
    a.add(rdi, rdx);
    a.adc(rcx, 0);  // RCX:RDI:RSI is the first times the second's high word
    a.mov(rdx, r11);
    a.mulx(r10, r10, r10);
    a.mulx(r11, rax, rax);
    a.add(rax, r10);
    a.adc(r11, 0);  // and R11:RAX the leading words of it times the low word
    a.add(rsi, rax);
    a.adc(rdi, r11);
    a.adc(rcx, 0);
    a.mov(rax, rcx);
    a.mov(r10, rdi);
  } else {
    a.mulx(rax, r10, rax);
  }
  a.lzcnt(rcx, rax);
  a.cmp(ecx, 8);
  a.jae(a.rare());
}

/// Normalizes by the zeros in ECX, truncates and stores.
void finish_extended(Emitter& a, unsigned r1, bool sets_code) {
  a.and_(ecx, ~3);
  shift_in(a, rax, r10, true);
  a.shlx(r10, r10, rcx);
  a.sub(r8d, ecx);
  a.cmp(r8d, 4 * 127);
  a.ja(a.rare());
  a.shr(r9, 63);
  a.shl(r9, 63);
  a.movzx(ecx, al);
  a.shl(rcx, 48);
  a.shr(r10, 16);
  a.or_(r10, rcx);
  a.shr(rax, 8);
  a.lea(edx, asmjit::x86::ptr(r8, -4 * 14));
  a.and_(edx, 4 * 127);
  for (const auto& [half, characteristic] : {std::pair{rax, r8}, {r10, rdx}}) {
    a.shl(characteristic, 54);
    a.or_(half, r9);
    a.or_(half, characteristic);
  }
  a.mov(a.fpr(r1, 8), rax);
  a.mov(a.fpr(r1 + 2, 8), r10);
  if (sets_code) a.mov(a.condition(), rax);
}

}  // namespace

bool write_extended(Emitter& a) {
  const Opcode& opcode = *a.site().opcode;
  const Fields& f = a.site().fields;
  const bool adds = opcode.arithmetic == Arithmetic::add;
  if (adds ? opcode.has(trait::unnormalized) : opcode.arithmetic != Arithmetic::multiply)
    return false;
  a.held.reset();
  a.locate_operands();
  a.mov(rax, a.fpr(f.r1, 8));
  opcode.syntax == Syntax::rr ? a.mov(rdx, a.fpr(f.r2, 8)) : a.movbe(rdx, a.storage(0, 8));
  if (opcode.operand_size == 16) {
    a.mov(r10, a.fpr(f.r1 + 2, 8));
    a.mov(r11, a.fpr(f.r2 + 2, 8));
  }
  if (opcode.has(trait::subtracts)) a.xor_(rdx, a.in_frame(a.frame().codes[3]));  // the sign bit
  adds ? add_extended(a) : multiply_extended(a, opcode.operand_size == 16);
  finish_extended(a, f.r1, adds);
  return true;
}

}  // namespace s370::core::translate
