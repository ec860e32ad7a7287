// Short and long floating point: the usual cases of fpu/, whose result is not zero and has its
// characteristic in range.
//
// The last result stays unpacked in the host's registers, as well as packed in the state, so that a
// chain of operations does not wait for each to be packed and unpacked.
#include <algorithm>
#include <array>

#include "core/translate/emitter.hpp"

namespace s370::core::translate {
namespace {

/// Four times the characteristic, so that it counts bits; all ones for a minus; and the fraction
/// with room for a carry digit on its left.
struct Unpacked {
  Gp characteristic;
  Gp sign;
  Gp fraction;
};
constexpr Unpacked operand_1{r8d, r9, r10};
constexpr Unpacked operand_2{eax, r11, rdx};

Gp sized(const Gp& r, u32 size) { return size == 4 ? Gp{r.r32()} : Gp{r.r64()}; }

/// Takes the number from `parts.sign`. A short one is in its low half.
void unpack(Emitter& a, const Unpacked& parts, u32 size) {
  const Gp number = sized(parts.sign, size);
  a.rorx(sized(parts.characteristic, size), number, 8 * size - 10);
  a.and_(parts.characteristic, 4 * 127);
  a.rorx(parts.fraction, parts.sign, size == 4 ? 28 : 60);
  a.and_(parts.fraction, a.in_frame(a.frame().digits[size / 8]));
  if (size == 4) a.shl(parts.sign, 32);
  a.sar(parts.sign, 63);
}

class FloatingPoint {
 public:
  explicit FloatingPoint(Emitter& emitter)
      : a(emitter), opcode_(*a.site().opcode), f_(a.site().fields), size_(opcode_.operand_size) {}

  void write(Arithmetic kind) {
    a.locate_operands();
    if (kind == Arithmetic::store) return store();
    const bool adds = kind == Arithmetic::add || kind == Arithmetic::compare;
    const bool subtracts = opcode_.has(trait::subtracts) || kind == Arithmetic::compare;
    const bool clears = kind == Arithmetic::add && subtracts && rr() && f_.r1 == f_.r2;
    if (kind == Arithmetic::load || kind == Arithmetic::sign || clears) {
      if (a.held && a.held->number == f_.r1) a.held.reset();
      return clears ? clear() : kind == Arithmetic::load ? load() : change_sign();
    }
    if (adds && !is_held(f_.r1) && !(rr() && is_held(f_.r2))) {
      sum_of_packed(subtracts);
    } else {
      get_second();
      if (kind != Arithmetic::halve) get_first();
      if (subtracts) a.not_(operand_2.sign);
      if (adds) sum_of_unpacked();
    }
    a.held.reset();
    if (kind == Arithmetic::compare) return compare();
    adds                           ? check_sum()
    : kind == Arithmetic::multiply ? multiply()
    : kind == Arithmetic::divide   ? divide()
                                   : halve();
    finish(adds);
  }

 private:
  bool rr() const { return opcode_.syntax == Syntax::rr; }
  bool is_held(unsigned r) const { return a.held && a.held->number == r && a.held->size >= size_; }

  /// Whether the next arithmetic in the block takes this result.
  bool is_used_next() const {
    for (const Site& next : a.later_sites()) {
      if (next.opcode->has_steps())
        return next.fields.r1 == f_.r1 ||
               (next.opcode->syntax == Syntax::rr && next.fields.r2 == f_.r1);
      if ((next.writes & a.site().writes & ~condition_code_set) != 0) break;
    }
    return false;
  }

  void fetch_second(const Gp& into) {
    rr() ? a.mov(sized(into, size_), a.fpr(f_.r2, size_))
         : a.movbe(sized(into, size_), a.storage(0, size_));
  }

  void get_first() {
    if (!is_held(f_.r1)) {
      a.held = {f_.r1, size_};
      reload_held(a);
    } else if (a.held->size != size_) {
      a.and_(operand_1.fraction, a.in_frame(a.frame().digits[0]));
    }
  }

  void get_second() {
    if (!rr() || !is_held(f_.r2)) {
      fetch_second(operand_2.sign);
      return unpack(a, operand_2, size_);
    }
    a.mov(operand_2.characteristic, operand_1.characteristic);
    a.mov(operand_2.sign, operand_1.sign);
    a.mov(operand_2.fraction, operand_1.fraction);
    if (a.held->size != size_) a.and_(operand_2.fraction, a.in_frame(a.frame().digits[0]));
  }

  void load() {
    fetch_second(rax);
    a.mov(a.fpr(f_.r1, size_), sized(rax, size_));
  }

  void store() {
    a.rare_if_guarded(size_);
    a.mov(sized(rax, size_), a.fpr(f_.r1, size_));
    a.movbe(a.storage(0, size_), sized(rax, size_));
  }

  void clear() {
    a.test(a.in_state(a.state().program_mask), 1);
    a.state().break_on_zeros ? a.jmp(a.rare()) : a.jnz(a.rare());
    a.mov(a.fpr(f_.r1, size_), 0);
    a.mov(a.condition(), 0);
  }

  void change_sign() {
    const Gp number = sized(rdx, size_);
    const u32 sign = 8 * size_ - 1;
    fetch_second(rdx);
    if (opcode_.has(trait::clears_sign)) {
      opcode_.has(trait::inverts_sign) ? a.bts(number, sign) : a.btr(number, sign);
    } else if (opcode_.has(trait::inverts_sign)) {
      a.btc(number, sign);
    }
    a.mov(a.fpr(f_.r1, size_), number);
    if (size_ == 4) a.shl(rdx, 32);
    a.mov(rax, rdx);
    a.shl(rax, 8);
    a.cmovnz(rax, rdx);
    a.mov(a.condition(), rax);
  }

  /// Uses the fewest host instructions. The sum is negative only if an operand is unnormalized.
  void sum_of_packed(bool subtracts) {
    const auto [x, y, spare] =
        std::array{sized(operand_1.sign, size_), sized(operand_2.sign, size_), sized(rdi, size_)};
    a.mov(x, a.fpr(f_.r1, size_));
    fetch_second(y);
    if (subtracts)
      size_ == 4 ? a.xor_(y, sign_bias)
                 : a.xor_(y, a.in_frame(a.frame().codes[3]));  // the sign bit
    a.lea(rax, asmjit::x86::ptr(operand_1.sign, operand_1.sign));
    a.lea(rdx, asmjit::x86::ptr(operand_2.sign, operand_2.sign));
    a.cmp(sized(rax, size_), sized(rdx, size_));
    a.mov(spare, x);
    a.cmovb(x, y);
    a.cmovb(y, spare);
    unpack(a, operand_1, size_);
    unpack(a, operand_2, size_);
    a.mov(ecx, operand_1.characteristic);
    a.sub(ecx, operand_2.characteristic);
    a.shrx(operand_2.fraction, operand_2.fraction, rcx);
    drop_if_far_apart(ecx);
    keep_guard_digit(rdx);
    add_signed();
  }

  /// Has the shortest latency: both fractions shift, one of them by nothing.
  void sum_of_unpacked() {
    a.mov(edi, operand_2.characteristic);
    a.sub(edi, operand_1.characteristic);
    a.mov(ecx, operand_1.characteristic);
    a.sub(ecx, operand_2.characteristic);
    a.mov(eax, 0);
    a.cmovb(ecx, eax);
    a.cmovae(edi, eax);
    a.add(operand_1.characteristic, edi);
    a.shrx(operand_1.fraction, operand_1.fraction, rdi);
    a.shrx(operand_2.fraction, operand_2.fraction, rcx);
    a.add(edi, ecx);
    drop_if_far_apart(edi);
    keep_guard_digit(operand_1.fraction);
    keep_guard_digit(operand_2.fraction);
    a.mov(rax, operand_2.fraction);
    a.sub(rax, operand_1.fraction);
    add_signed();
    a.mov(rdi, operand_1.fraction);
    a.cmovs(operand_1.fraction, rax);
    a.sar(rdi, 63);
    a.xor_(operand_1.sign, rdi);
    a.test(operand_1.fraction, operand_1.fraction);
  }

  /// The host takes a shift's count modulo 64. ECX is zero unless the second operand shifted.
  void drop_if_far_apart(const Gp& bits) {
    const Label far_apart = a.newLabel();
    const Label aligned = a.newLabel();
    a.cmp(bits, 60);
    a.ja(far_apart);
    a.bind(aligned);
    a.later([&a = a, far_apart, aligned] {
      a.bind(far_apart);
      a.xor_(eax, eax);
      a.test(ecx, ecx);
      a.cmovz(operand_1.fraction, rax);
      a.cmovnz(operand_2.fraction, rax);
      a.jmp(aligned);
    });
  }

  void keep_guard_digit(const Gp& fraction) {
    if (size_ == 4) a.and_(fraction, a.in_frame(a.frame().short_with_guard));
  }

  void add_signed() {
    a.xor_(operand_2.sign, operand_1.sign);
    a.xor_(operand_2.fraction, operand_2.sign);
    a.sub(operand_1.fraction, operand_2.sign);
    a.add(operand_1.fraction, operand_2.fraction);
  }

  /// A label for the unusual cases. It stores a true zero if `bits` and the fraction are both zero,
  /// and else goes on to rare().
  Label zero_or_rare(const Gp& bits, bool is_sum) {
    if (a.state().break_on_zeros) return a.rare();
    const Label label = a.newLabel();
    a.later([&a = a, label, bits, is_sum, rare = a.rare(), done = a.rejoin(),
             result = a.fpr(f_.r1, opcode_.result_size)] {
      a.bind(label);
      a.or_(bits, operand_1.fraction);
      a.jnz(rare);
      if (is_sum) {
        a.test(a.in_state(a.state().program_mask), 1);
        a.jnz(rare);
        a.mov(a.condition(), 0);
      }
      a.mov(result, 0);
      a.jmp(done);
    });
    return label;
  }

  void compare() {
    a.xor_(operand_1.fraction, operand_1.sign);
    a.sub(operand_1.fraction, operand_1.sign);
    a.mov(a.condition(), operand_1.fraction);
  }

  // Each of the next four leaves in ECX the bits to shift the fraction left by, to the very edge.

  /// The case is rare if there are `too_many` zero digits, counting the carry's.
  void count_zeros(int too_many, const Label& otherwise) {
    a.lzcnt(rcx, operand_1.fraction);
    if (too_many != 0) {
      a.cmp(ecx, 4 * too_many);
      a.jae(otherwise);
    }
    a.and_(ecx, ~3);
  }

  void check_sum() {
    a.jle(zero_or_rare(operand_1.fraction, true));
    a.add(operand_1.characteristic, 4);
    if (!opcode_.has(trait::unnormalized)) return count_zeros(0, a.rare());
    // Unnormalized: only a carry moves it, and the guard digit does not make it significant.
    count_zeros(2 * static_cast<int>(size_) - 1, a.rare());
    a.mov(eax, 4);
    a.cmovnz(ecx, eax);
  }

  /// Prenormalizing changes nothing if the product or quotient has enough digits without it.
  void multiply() {
    a.lea(operand_1.characteristic, asmjit::x86::ptr(r8, rax, 0, -4 * 63));
    a.xor_(operand_1.sign, operand_2.sign);
    a.shl(rdx, 4);
    a.mulx(operand_1.fraction, rdi, operand_1.fraction);
    count_zeros(3, zero_or_rare(rdi, false));
  }

  /// With a normalized divisor the quotient is less than 16, and the host cannot trap.
  void divide() {
    a.sub(operand_1.characteristic, operand_2.characteristic);
    a.add(operand_1.characteristic, 4 * 65);
    a.xor_(operand_1.sign, operand_2.sign);
    a.mov(r11, rdx);
    a.shr(rdx, 56);
    a.jz(a.rare());
    a.rorx(rdx, operand_1.fraction, 4);
    a.xor_(eax, eax);
    a.div(r11);
    a.mov(operand_1.fraction, rax);
    count_zeros(3, a.rare());
  }

  void halve() {
    a.lea(operand_1.characteristic, asmjit::x86::ptr(rax, 4));
    a.mov(operand_1.sign, operand_2.sign);
    a.rorx(operand_1.fraction, operand_2.fraction, 1);
    count_zeros(16, a.rare());
  }

  /// Normalizes, truncates and stores.
  void finish(bool sets_code) {
    const u32 size = opcode_.result_size;
    const Gp result = sized(rax, size);
    const Gp head = sized(rdx, size);
    a.shlx(rax, operand_1.fraction, rcx);
    a.sub(operand_1.characteristic, ecx);
    a.cmp(operand_1.characteristic, 4 * 127);
    a.ja(a.rare());
    a.shr(rax, size == 4 ? 40 : 8);
    const bool wanted = is_used_next();
    if (wanted) a.rorx(operand_1.fraction, rax, size == 4 ? 28 : 60);
    a.mov(edx, 4 * 128);
    a.and_(edx, operand_1.sign.r32());
    a.or_(edx, operand_1.characteristic);
    a.shl(head, 8 * size - 10);
    a.or_(result, head);
    a.mov(a.fpr(f_.r1, size), result);
    if (size !=
        size_) {  // a short instruction usually comes next, and the host forwards this sooner
      a.shr(rax, 32);
      a.mov(a.fpr(f_.r1, 4), eax);
    }
    if (sets_code && size == 4) a.cdqe();
    if (sets_code) a.mov(a.condition(), rax);
    if (wanted) a.held = {f_.r1, size};
  }

  Emitter& a;  // NOLINT(readability-identifier-naming): it starts nearly every line
  const Opcode& opcode_;
  const Fields& f_;
  u32 size_;
};

}  // namespace

void reload_held(Emitter& a) {
  if (!a.held) return;
  a.mov(sized(operand_1.sign, a.held->size), a.fpr(a.held->number, a.held->size));
  unpack(a, operand_1, a.held->size);
}

bool write_floating_point(Emitter& a) {
  const Opcode& opcode = *a.site().opcode;
  if (opcode.result_size == 16) return write_extended(a);
  using enum Arithmetic;
  constexpr Arithmetic known[] = {load, store, sign, halve, compare, add, multiply, divide};
  if (std::ranges::count(known, opcode.arithmetic) == 0) return false;
  FloatingPoint{a}.write(opcode.arithmetic);
  return true;
}

}  // namespace s370::core::translate
