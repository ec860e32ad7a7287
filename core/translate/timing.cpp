// The timer's part of a block. It does what Timer::pass does, with the trail in vector registers:
// XMM0 to XMM7 are the first fields of the frame.
#include <optional>
#include <utility>

#include "core/translate/emitter.hpp"

namespace s370::core::translate {
namespace {

constexpr auto firsts = xmm0;
constexpr auto reaches = xmm1;
constexpr auto apart = xmm2;

}  // namespace

bool Emitter::tracks_stores() const { return timer() != nullptr && timer()->profile().overlapped; }

void Emitter::look_up_cost() {
  const u32 size = site_->opcode->operand_size;
  const auto get = [&](const Gp& into, const Mem& from, bool in_storage) {
    const Gp part = size == 4 ? Gp{into.r32()} : into;
    in_storage ? movbe(part, from) : mov(part, from);
    if (size == 4) shl(into, 32);
  };
  const bool rx = site_->opcode->syntax == Syntax::rx;
  form_addresses();
  get(rdx, rx ? storage(0, size) : fpr(site_->fields.r2, size), rx);
  get(rsi, fpr(site_->fields.r1, size), false);
  mov(rdi, asmjit::Imm(site_->cost_cache));
  mov(rax, asmjit::Imm(site_->cost_cache->function()));
  call(rax);
  held.reset();
  sub(rax, site_->usual_cycles);
  shl(rax, CachedTransition::cycles_shift);
  mov(in_frame(frame().extra_cycles), rax);
}

void Emitter::note_accesses() {
  if (site_->self_modified) derived_lengths_ = {};
  if (!tracks_stores() || site_->self_modified) return;
  const TimedInstruction& timed = *site_->timed;
  const Usage usage = usage_of(timed);
  const auto spread = [&](const asmjit::x86::Xmm& into, int operand) {
    vmovd(into, operand == 0 ? esi : edi);
    vpshufb(into, into, in_frame(frame().spread));
  };
  if (usage.fetches[0] || usage.stores) spread(xmm8, 0);
  if (usage.fetches[1]) spread(xmm9, 1);

  // As Extent::meets. The terms that depend only on the trail and the length are kept for later
  // fetches.
  auto missed = xmm10;
  for (int operand = 0; operand < 2; ++operand) {
    if (!usage.fetches[operand]) continue;
    const u32 length = timed.lengths[operand];
    const u32 pair = length == 8 ? 1 : 0;
    const auto start = asmjit::x86::xmm(4 + 2 * pair);
    const auto limit = asmjit::x86::xmm(5 + 2 * pair);
    if (std::exchange(derived_lengths_[pair], length) != length) {
      vpsubd(start, firsts, in_frame(frame().reach[length][1]));
      vpaddd(limit, reaches, in_frame(frame().reach[length][0]));
    }
    vpsubd(missed, asmjit::x86::xmm(8 + operand), start);
    vpcmpgtd(missed, missed, limit);
    if (missed != xmm10) vpand(xmm10, xmm10, missed);
    missed = xmm11;
  }
  if (missed != xmm10) vpavgw(apart, apart, xmm10);  // shifts right, with the result at the top

  if (!usage.stores) return;
  vpaddd(xmm9, xmm8, in_frame(frame().reach[timed.lengths[0]][1]));
  vpand(xmm8, xmm8, in_frame(frame().whole));
  vpor(xmm9, xmm9, in_frame(frame().within));
  vpsubd(xmm9, xmm9, xmm8);
  vpalignr(firsts, firsts, xmm8, 12);
  vpalignr(reaches, reaches, xmm9, 12);
  derived_lengths_ = {};
}

/// Looks the segment up in the transition cache. RDX gets the first word of the key: the signature
/// above the number of this SegmentEnd. RCX gets the second: the state id above the target of a
/// taken branch, which is in EAX.
void Emitter::end_segment(const Site& last, bool taken) {
  if (timer() == nullptr || last.self_modified) return;
  context_.segment_ends.push_back({&last, taken});
  if (tracks_stores()) {
    vpshufb(xmm8, apart, in_frame(frame().gather));
    vpxor(apart, apart, apart);
    vmovq(rdx, xmm8);
    or_(rdx, context_.segment_ends.size());
  } else {
    mov(edx, context_.segment_ends.size());
  }
  mov(rcx, in_frame(frame().state_id));
  if (taken) add(rcx, rax);
  static_assert(sizeof(CachedTransition) == 32 && sizeof(TransitionCache::Use) == 32);
  lea(rsi, asmjit::x86::ptr(rdx, rcx));
  mov(rdi, TransitionCache::multiplier);
  imul(rsi, rdi);
  shr(rsi, 64 - TransitionCache::index_bits);
  shl(rsi, 5);
  add(rsi, in_frame(frame().transition_cache));
  const Label missed = newLabel();
  const Label back = newLabel();
  later([this, missed, back] {
    bind(missed);
    call_gateway(context_.gateways.miss);
    jmp(back);
  });
  const auto field = [](std::size_t offset) {
    return asmjit::x86::qword_ptr(rsi, static_cast<i32>(offset));
  };
  cmp(rdx, field(0));
  jne(missed);
  cmp(rcx, field(8));
  jne(missed);
  mov(rcx, field(offsetof(CachedTransition, to_state)));
  mov(in_frame(frame().state_id), rcx);
  mov(rdx, field(offsetof(CachedTransition, sums)));
  add(in_frame(frame().sums), rdx);
  if (timer()->has_tallies()) inc(field(offsetof(TransitionCache, uses)));
  bind(back);
}

}  // namespace s370::core::translate
