// The floating-point instructions: registers, condition code and interruptions around fpu/.
#pragma once

#include "core/cpu/cpu.hpp"
#include "s370/fpu/arithmetic.hpp"

namespace s370::core::instructions::hfp {

using fpu::Format;
using fpu::Hfp;

/// A true zero may hide a masked exception, which only the careful path describes.
template <Format F>
bool must_show_zero(Cpu cpu, Hfp<F> result) {
  return __builtin_expect(result.bits == 0, 0) && cpu.quick && cpu.state->break_on_zeros;
}

/// The result is stored first; the interruption comes after.
template <Format F>
Outcome complete(Cpu cpu, unsigned r1, fpu::Result<F> result) {
  if (must_show_zero(cpu, result.value)) return retry_carefully;
  cpu.set_fpr(r1, result.value);
  if (result.exception == fpu::Exception::none) [[likely]] {
    return done;
  }
  return {Outcome::Kind::program_check, static_cast<u32>(result.exception)};
}

/// Sign, characteristic and first digits as a signed number.
template <Format F>
i64 signed_bits(Hfp<F> x) {
  const auto word = fpu::detail::first_word(x.bits);
  return static_cast<std::make_signed_t<decltype(word)>>(word);
}

/// A sum with a zero fraction is a true zero, but for the significance exception.
template <Format F>
Outcome complete_sum(Cpu cpu, unsigned r1, fpu::Result<F> sum) {
  if (must_show_zero(cpu, sum.value)) return retry_carefully;
  const bool no_digits = sum.exception == fpu::Exception::significance;
  cpu.condition().set_by_sign(no_digits ? 0 : signed_bits(sum.value));
  return complete(cpu, r1, sum);
}

template <Format F>
Outcome load(Cpu cpu, unsigned r1, Hfp<F> operand) {
  cpu.set_fpr(r1, operand);
  return done;
}

template <Format F>
Outcome store(Cpu cpu, unsigned r1, u32 address) {
  return cpu.store(address, cpu.fpr<F>(r1).bits);
}

template <Format F>
Outcome load_and_test(Cpu cpu, unsigned r1, Hfp<F> operand) {
  cpu.condition().set_by_sign(signed_bits(operand) & -i64{operand.fraction() != 0});
  return load(cpu, r1, operand);
}

template <Format F>
Outcome load_positive(Cpu cpu, unsigned r1, Hfp<F> operand) {
  return load_and_test(cpu, r1, fpu::load_positive(operand));
}

template <Format F>
Outcome load_negative(Cpu cpu, unsigned r1, Hfp<F> operand) {
  return load_and_test(cpu, r1, fpu::load_negative(operand));
}

template <Format F>
Outcome load_complement(Cpu cpu, unsigned r1, Hfp<F> operand) {
  return load_and_test(cpu, r1, fpu::load_complement(operand));
}

template <Format To, Format From>
Outcome load_rounded(Cpu cpu, unsigned r1, Hfp<From> operand) {
  return complete(cpu, r1, fpu::load_rounded<To>(operand, cpu.observer()));
}

template <Format F>
Outcome add(Cpu cpu, unsigned r1, Hfp<F> operand) {
  return complete_sum(cpu, r1,
                      fpu::add(cpu.fpr<F>(r1), operand, cpu.program_mask(), cpu.observer()));
}

template <Format F>
Outcome subtract(Cpu cpu, unsigned r1, Hfp<F> operand) {
  return add(cpu, r1, fpu::load_complement(operand));
}

template <Format F>
Outcome add_unnormalized(Cpu cpu, unsigned r1, Hfp<F> operand) {
  return complete_sum(
      cpu, r1, fpu::add_unnormalized(cpu.fpr<F>(r1), operand, cpu.program_mask(), cpu.observer()));
}

template <Format F>
Outcome subtract_unnormalized(Cpu cpu, unsigned r1, Hfp<F> operand) {
  return add_unnormalized(cpu, r1, fpu::load_complement(operand));
}

template <Format F>
Outcome compare(Cpu cpu, unsigned r1, Hfp<F> operand) {
  cpu.condition().set_by_sign(fpu::compare(cpu.fpr<F>(r1), operand, cpu.observer()));
  return done;
}

template <Format To, Format From>
Outcome multiply(Cpu cpu, unsigned r1, Hfp<From> operand) {
  return complete(
      cpu, r1, fpu::multiply<To>(cpu.fpr<From>(r1), operand, cpu.program_mask(), cpu.observer()));
}

template <Format F>
Outcome divide(Cpu cpu, unsigned r1, Hfp<F> operand) {
  return complete(cpu, r1,
                  fpu::divide(cpu.fpr<F>(r1), operand, cpu.program_mask(), cpu.observer()));
}

template <Format F>
Outcome halve(Cpu cpu, unsigned r1, Hfp<F> operand) {
  return complete(cpu, r1, fpu::halve(operand, cpu.program_mask(), cpu.observer()));
}

}  // namespace s370::core::instructions::hfp
