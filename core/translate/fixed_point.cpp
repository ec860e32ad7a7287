// Loads, binary arithmetic and shifts. Each sets the condition as core/instructions does: to a
// signed number.
#include <algorithm>
#include <array>
#include <string_view>

#include "core/translate/emitter.hpp"

namespace s370::core::translate {
namespace {

using Inst = asmjit::x86::Inst::Id;

void put_signed(Emitter& a, unsigned r1) {
  a.mov(a.gpr(r1), eax);
  a.cdqe();
  a.mov(a.condition(), rax);
}

void get_pair(Emitter& a, unsigned r1) {
  a.mov(eax, a.gpr(r1));
  a.mov(edx, a.gpr(r1 + 1));
  a.shl(rax, 32);
  a.or_(rax, rdx);
}

void put_pair(Emitter& a, unsigned r1) {
  a.mov(a.gpr(r1 + 1), eax);
  a.shr(rax, 32);
  a.mov(a.gpr(r1), eax);
}

// Each of these has its second operand in ECX.

void load_register(Emitter& a, unsigned r1) { a.mov(a.gpr(r1), ecx); }

void load_and_test(Emitter& a, unsigned r1) {
  a.mov(eax, ecx);
  put_signed(a, r1);
}

/// The operand stays as it is if its complement would have the sign `Keep`.
template <CondCode Keep>
void load_with_sign(Emitter& a, unsigned r1) {
  a.mov(eax, ecx);
  a.neg(eax);
  a.jo(a.rare());
  if (Keep != CondCode::kO) a.cmov(Keep, eax, ecx);
  put_signed(a, r1);
}

template <Inst Operation>
void sum(Emitter& a, unsigned r1) {
  a.mov(eax, a.gpr(r1));
  a.emit(Operation, eax, ecx);
  a.jo(a.rare());
  put_signed(a, r1);
}

template <Inst Operation, CondCode Carry>
void logical_sum(Emitter& a, unsigned r1) {
  a.xor_(edx, edx);
  a.xor_(r11d, r11d);
  a.mov(eax, a.gpr(r1));
  a.emit(Operation, eax, ecx);
  a.mov(a.gpr(r1), eax);
  a.setnz(dl);
  a.set(Carry, r11b);
  a.lea(edx, asmjit::x86::ptr(rdx, r11, 1));
  Mem code = a.in_frame(a.frame().codes[0]);
  code.setIndex(rdx, 3);
  a.mov(rdx, code);
  a.mov(a.condition(), rdx);
}

template <Inst Operation>
void connect(Emitter& a, unsigned r1) {
  a.emit(Operation, ecx, a.gpr(r1));
  a.mov(a.gpr(r1), ecx);
  a.neg(rcx);
  a.mov(a.condition(), rcx);
}

template <bool Signed>
void compare(Emitter& a, unsigned r1) {
  Signed ? a.movsxd(rax, a.gpr(r1)) : a.mov(eax, a.gpr(r1));
  if (Signed) a.movsxd(rcx, ecx);
  a.sub(rax, rcx);
  a.mov(a.condition(), rax);
}

void multiply(Emitter& a, unsigned r1) {
  a.movsxd(rax, a.gpr(r1 + 1));
  a.movsxd(rcx, ecx);
  a.imul(rax, rcx);
  put_pair(a, r1);
}

void multiply_halfword(Emitter& a, unsigned r1) {
  a.imul(ecx, a.gpr(r1));
  a.mov(a.gpr(r1), ecx);
}

/// A divisor of 0 or -1 could trap on the host.
void divide(Emitter& a, unsigned r1) {
  a.lea(eax, asmjit::x86::ptr(rcx, 1));
  a.cmp(eax, 1);
  a.jbe(a.rare());
  a.movsxd(rcx, ecx);
  get_pair(a, r1);
  a.cqo();
  a.idiv(rcx);
  a.movsxd(rcx, eax);
  a.cmp(rax, rcx);
  a.jne(a.rare());
  a.mov(a.gpr(r1), edx);
  a.mov(a.gpr(r1 + 1), eax);
}

struct FixedPointWriter {
  std::array<std::string_view, 4> mnemonics;
  void (*write)(Emitter&, unsigned r1);
};

constexpr FixedPointWriter fixed_point_writers[] = {
    {{"LR", "L", "LH", "LA"}, load_register},
    {{"LTR"}, load_and_test},
    {{"LCR"}, load_with_sign<CondCode::kO>},
    {{"LPR"}, load_with_sign<CondCode::kS>},
    {{"LNR"}, load_with_sign<CondCode::kNS>},
    {{"AR", "A", "AH"}, sum<Inst::kIdAdd>},
    {{"SR", "S", "SH"}, sum<Inst::kIdSub>},
    {{"ALR", "AL"}, logical_sum<Inst::kIdAdd, CondCode::kC>},
    {{"SLR", "SL"}, logical_sum<Inst::kIdSub, CondCode::kNC>},
    {{"NR", "N"}, connect<Inst::kIdAnd>},
    {{"OR", "O"}, connect<Inst::kIdOr>},
    {{"XR", "X"}, connect<Inst::kIdXor>},
    {{"CR", "C", "CH"}, compare<true>},
    {{"CLR", "CL"}, compare<false>},
    {{"MR", "M"}, multiply},
    {{"MH"}, multiply_halfword},
    {{"DR", "D"}, divide},
};

void second_operand(Emitter& a) {
  const Opcode& opcode = *a.site().opcode;
  opcode.size == 0 ? a.form_addresses() : a.locate_operands();
  if (opcode.syntax == Syntax::rr) {
    a.mov(ecx, a.gpr(a.site().fields.r2));
  } else if (opcode.size == 0) {
    a.mov(ecx, esi);
  } else if (opcode.size == 4) {
    a.movbe(ecx, a.storage(0, 4));
  } else {
    a.movzx(ecx, a.storage(0, 2));
    a.bswap(ecx);
    a.sar(ecx, 16);
  }
}

struct Shift {
  std::string_view mnemonic;
  bool pair, arithmetic, left;
};

constexpr Shift shifts[] = {
    {"SRL", false, false, false}, {"SLL", false, false, true},  {"SRA", false, true, false},
    {"SLA", false, true, true},   {"SRDL", true, false, false}, {"SLDL", true, false, true},
    {"SRDA", true, true, false},  {"SLDA", true, true, true},
};

/// The host takes six bits of a count too.
void write_shift(Emitter& a, const Shift& shift, unsigned r1) {
  const auto [mnemonic, pair, arithmetic, left] = shift;
  if (const Fields& f = a.site().fields;
      left && arithmetic && !pair && f.b1 == no_register && f.d1 < 31) {
    a.imul(eax, a.gpr(r1), 1 << f.d1);
    a.jo(a.rare());
    return put_signed(a, r1);
  }
  a.form_addresses();
  if (pair) {
    get_pair(a, r1);
  } else {
    a.mov(eax, a.gpr(r1));
    a.shl(rax, 32);
  }
  left ? a.shlx(rdx, rax, rsi) : arithmetic ? a.sarx(rdx, rax, rsi) : a.shrx(rdx, rax, rsi);
  if (left && arithmetic) {
    a.sarx(rcx, rdx, rsi);
    a.cmp(rcx, rax);
    a.jne(a.rare());
  }
  if (pair) {
    a.mov(rax, rdx);
    put_pair(a, r1);
    a.mov(ecx, edx);
    a.and_(ecx, 1);
    a.sar(rdx, 1);
    a.or_(rdx, rcx);
  } else {
    a.sar(rdx, 32);
    a.mov(a.gpr(r1), edx);
  }
  if (arithmetic) a.mov(a.condition(), rdx);
}

}  // namespace

bool write_fixed_point(Emitter& a) {
  const Opcode& opcode = *a.site().opcode;
  if (const Shift* shift = std::ranges::find(shifts, opcode.mnemonic, &Shift::mnemonic);
      shift != std::end(shifts)) {
    write_shift(a, *shift, a.site().fields.r1);
    return true;
  }
  for (const FixedPointWriter& writer : fixed_point_writers) {
    if (std::ranges::count(writer.mnemonics, opcode.mnemonic) == 0) continue;
    second_operand(a);
    writer.write(a, a.site().fields.r1);
    return true;
  }
  return false;
}

}  // namespace s370::core::translate
