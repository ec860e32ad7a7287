// Operand addresses. An address has 24 bits and an operand at most 256 bytes, so an access never
// leaves the arrays of storage and guards.
#include <algorithm>
#include <bit>
#include <optional>
#include <utility>

#include "core/translate/emitter.hpp"

namespace s370::core::translate {
namespace {

/// From a base below this, no displacement wraps round.
constexpr u32 highest_base = storage_size - 4096;

}  // namespace

void Emitter::form_address(const Gp& into, unsigned base, unsigned index, unsigned displacement) {
  if (base == no_register) std::swap(base, index);
  if (base == no_register) {
    mov(into, displacement);
    return;
  }
  mov(into, gpr(base));
  if (index != no_register) add(into, gpr(index));
  if (displacement != 0) add(into, displacement);
  and_(into, address_mask);
}

void Emitter::form_addresses() {
  const Fields& f = site_->fields;
  const Opcode& opcode = *site_->opcode;
  if (site_->instruction.length() == 2) return;
  form_address(esi, f.b1, has_index(opcode.syntax) ? f.r2 : no_register, f.d1);
  if (site_->instruction.length() == 6) form_address(edi, f.b2, no_register, f.d2);
  operands_ = {{{rsi}, {rdi}}};
  if (opcode.boundary > 1 &&
      (state().strict_alignment || site_->dependence == Dependence::alignment)) {
    test(esi, opcode.boundary - 1);
    jnz(rare());
  }
}

/// A base register that will be used again is kept in a host register.
std::optional<Gp> Emitter::holder_of(unsigned base) {
  const auto uses = [&](unsigned r) {
    int count = 0;
    for (const Site* each = site_; each != end_ && r != no_register; ++each) {
      count += int{each->instruction.length() == 4 && each->fields.b1 == r &&
                   (!has_index(each->opcode->syntax) || each->fields.r2 == no_register)};
      if ((each->writes >> r & 1) != 0) break;
    }
    return count;
  };
  if (base == no_register) return {};
  if (base == bases_[0] || base == bases_[1]) return base_holders[base == bases_[0] ? 0 : 1];
  const std::size_t spare = uses(bases_[0]) <= uses(bases_[1]) ? 0 : 1;
  if (uses(base) < uses(bases_[spare]) + 2 || (state().gpr[base] & address_mask) >= highest_base)
    return {};
  const Gp holder = base_holders[spare].r32();
  const Label wraps = newLabel();
  bases_[spare] = base;
  mov(holder, gpr(base));
  and_(holder, address_mask);
  cmp(holder, highest_base);
  jae(wraps);
  later([this, wraps, site = site_] {
    bind(wraps);
    mov(in_frame(frame().declined), 1);
    fall_back(*site);
  });
  return holder.r64();
}

void Emitter::locate_operands() {
  const Fields& f = site_->fields;
  const bool plain = site_->instruction.length() == 4 &&
                     (!has_index(site_->opcode->syntax) || f.r2 == no_register) &&
                     !state().strict_alignment && site_->dependence != Dependence::alignment;
  const auto holder = plain ? holder_of(f.b1) : std::nullopt;
  if (!holder) return form_addresses();
  operands_[0] = {*holder, f.d1};
  if (tracks_stores()) lea(esi, asmjit::x86::ptr(*holder, f.d1));
}

Mem Emitter::at_operand(const u8& first_byte, int operand, u32 size) const {
  Mem bytes = in_state(first_byte, size).cloneAdjusted(operands_[operand].displacement);
  bytes.setIndex(operands_[operand].base);
  return bytes;
}

Mem Emitter::storage(int operand, u32 size, u32 offset) const {
  return at_operand(state().storage[offset], operand, size);
}

/// Adds a byte of the first operand to History::patches.
void Emitter::note_patch(u32 index, u32 offset) {
  const auto& patches = state().history.patches;
  const auto field = [&](const auto& member) {
    Mem place = in_state(member);
    place.setIndex(rcx);
    return place;
  };
  static_assert(sizeof(History::Patch) == 16);
  mov(rax, in_state(patches.pushed));
  mov(ecx, eax);
  and_(ecx, patches.items.size() - 1);
  shl(ecx, 4);
  inc(rax);
  mov(in_state(patches.pushed), rax);
  mov(edx, budget_word);
  shr(edx, 16);
  mov(rax, in_frame(frame().count_at_end));
  sub(rax, rdx);
  add(rax, index);
  mov(field(patches.items[0].last_to_see), rax);
  lea(eax,
      asmjit::x86::ptr(operands_[0].base, static_cast<i32>(operands_[0].displacement + offset)));
  mov(field(patches.items[0].address), eax);
  movzx(eax, storage(0, 1, offset));
  mov(field(patches.items[0].byte), al);
}

/// A store into a self-modified instruction stays in line: it needs only a note for the history.
void Emitter::rare_if_guarded(u32 length) {
  const u32 size = std::bit_floor(std::min(length, 8U));
  const Label guarded = length <= 2 ? newLabel() : rare();
  for (u32 at = 0; at < length; at += size) {
    cmp(at_operand(state().guards[std::min(at, length - size)], 0, size), 0);
    jne(guarded);
  }
  if (length > 2) return;
  const Label allowed = newLabel();
  bind(allowed);
  later([this, guarded, allowed, length, refused = rare(), index = site_->index,
         operands = operands_] {
    operands_ = operands;
    bind(guarded);
    test(at_operand(state().guards[0], 0, length),
         (~(guard::self_modified | guard::entry) & 0xFF) * (length == 1 ? 1 : 0x101));
    jnz(refused);
    for (u32 i = 0; i < length; ++i) note_patch(index, i);
    inc(in_state(state().code_version));
    jmp(allowed);
  });
}

}  // namespace s370::core::translate
