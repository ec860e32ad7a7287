// Stores, and the operations on bytes and short fields. A store into guarded bytes is rare.
#include <algorithm>
#include <bit>
#include <string_view>

#include "core/translate/emitter.hpp"

namespace s370::core::translate {
namespace {

constexpr u32 max_move = 64;

Gp part_of_rax(u32 size) {
  return size == 8 ? Gp{rax} : size == 4 ? Gp{eax} : size == 2 ? Gp{ax} : Gp{al};
}

void store_register(Emitter& a, const Fields& f) {
  const u32 size = a.site().opcode->size;
  a.rare_if_guarded(size);
  a.mov(eax, a.gpr(f.r1));
  size == 1 ? a.mov(a.storage(0, 1), al) : a.movbe(a.storage(0, size), part_of_rax(size));
}

void insert_character(Emitter& a, const Fields& f) {
  a.mov(eax, a.gpr(f.r1));
  a.mov(al, a.storage(0, 1));
  a.mov(a.gpr(f.r1), eax);
}

template <bool Store>
void multiple(Emitter& a, const Fields& f) {
  const u32 count = register_count(f.r1, f.r2);
  if (Store) a.rare_if_guarded(4 * count);
  for (u32 i = 0; i < count; ++i) {
    const Mem word = a.storage(0, 4, 4 * i);
    const Mem r = a.gpr((f.r1 + i) & 15);
    Store ? a.mov(eax, r) : a.movbe(eax, word);
    Store ? a.movbe(word, eax) : a.mov(r, eax);
  }
}

void move_immediate(Emitter& a, const Fields& f) {
  a.rare_if_guarded(1);
  a.mov(a.storage(0, 1), f.r1);
}

template <asmjit::x86::Inst::Id Operation>
void connect_immediate(Emitter& a, const Fields& f) {
  a.rare_if_guarded(1);
  a.movzx(eax, a.storage(0, 1));
  a.emit(Operation, eax, f.r1);
  a.mov(a.storage(0, 1), al);
  a.neg(rax);
  a.mov(a.condition(), rax);
}

void compare_immediate(Emitter& a, const Fields& f) {
  a.movzx(eax, a.storage(0, 1));
  a.sub(rax, f.r1);
  a.mov(a.condition(), rax);
}

void test_under_mask(Emitter& a, const Fields& f) {
  a.movzx(eax, a.storage(0, 1));
  a.and_(eax, f.r1);
  a.neg(rax);
  a.cmp(rax, -int{f.r1});
  if (f.r1 != 0) a.cmove(rax, a.in_frame(a.frame().codes[3]));
  a.mov(a.condition(), rax);
}

/// From the left, in parts that do not overlap; so only a move that spreads its own bytes is rare.
void move_characters(Emitter& a, const Fields& f) {
  const u32 length = f.r1 + 1U;
  a.rare_if_guarded(length);
  a.lea(eax, asmjit::x86::ptr(rsi, -1));
  a.sub(eax, edi);
  a.cmp(eax, length - 1);
  a.jb(a.rare());
  for (u32 at = 0, size = 0; at < length; at += size) {
    size = std::bit_floor(std::min(length - at, 8U));
    a.mov(part_of_rax(size), a.storage(1, size, at));
    a.mov(a.storage(0, size, at), part_of_rax(size));
  }
}

void compare_characters(Emitter& a, const Fields& f) {
  a.movbe(rcx, a.storage(0, 8));
  a.movbe(rdx, a.storage(1, 8));
  for (const Gp& each : {rcx, rdx}) a.shr(each, 56 - 8 * f.r1);
  a.xor_(eax, eax);
  a.cmp(rcx, rdx);
  a.seta(al);
  a.sbb(rax, 0);
  a.mov(a.condition(), rax);
}

struct StorageWriter {
  std::string_view mnemonic;
  void (*write)(Emitter&, const Fields&);
  u32 max_length = 256;
};

constexpr StorageWriter storage_writers[] = {
    {"ST", store_register},
    {"STH", store_register},
    {"STC", store_register},
    {"IC", insert_character},
    {"LM", multiple<false>},
    {"STM", multiple<true>},
    {"MVI", move_immediate},
    {"NI", connect_immediate<asmjit::x86::Inst::kIdAnd>},
    {"OI", connect_immediate<asmjit::x86::Inst::kIdOr>},
    {"XI", connect_immediate<asmjit::x86::Inst::kIdXor>},
    {"CLI", compare_immediate},
    {"TM", test_under_mask},
    {"MVC", move_characters, max_move},
    {"CLC", compare_characters, 8},
};

}  // namespace

bool write_storage_operation(Emitter& a) {
  const Site& site = a.site();
  const auto* writer =
      std::ranges::find(storage_writers, site.opcode->mnemonic, &StorageWriter::mnemonic);
  if (writer == std::end(storage_writers) || site.fields.r1 >= writer->max_length) return false;
  a.locate_operands();
  writer->write(a, site.fields);
  return true;
}

}  // namespace s370::core::translate
