// The arithmetic of a floating-point instruction, done again for the sake of its steps.
#pragma once

#include "core/isa/opcode.hpp"
#include "s370/fpu/arithmetic.hpp"

namespace s370::core {

template <Arithmetic Kind, fpu::Format From, fpu::Format To = From, bool Normalized = true>
struct Calculation {
  using Format = From;
  static constexpr Arithmetic kind = Kind;

  /// Each operand has its first byte leftmost.
  static void perform(const Opcode& opcode, fpu::Uint128 first, fpu::Uint128 second,
                      fpu::ProgramMask mask, fpu::Observer auto& observer) {
    using Number = fpu::Hfp<From>;
    using Bits = typename From::Bits;
    const Number a{static_cast<Bits>(first >> (128 - Number::width))};
    Number b{static_cast<Bits>(second >> (128 - Number::width))};
    if constexpr (Kind == Arithmetic::add) {
      b.bits ^= Bits{opcode.has(trait::subtracts)} << (Number::width - 1);
      if constexpr (Normalized) {
        fpu::add(a, b, mask, observer);
      } else {
        fpu::add_unnormalized(a, b, mask, observer);
      }
    } else if constexpr (Kind == Arithmetic::compare) {
      fpu::compare(a, b, observer);
    } else if constexpr (Kind == Arithmetic::multiply) {
      fpu::multiply<To>(a, b, mask, observer);
    } else if constexpr (Kind == Arithmetic::divide) {
      fpu::divide(a, b, mask, observer);
    } else if constexpr (Kind == Arithmetic::halve) {
      fpu::halve(b, mask, observer);
    } else if constexpr (Kind == Arithmetic::round) {
      fpu::load_rounded<To>(b, observer);
    }
  }
};

/// Calls `visit` with the Calculation of an instruction that has steps.
auto visit_calculation(const Opcode& opcode, auto visit) {
  using enum Arithmetic;
  using fpu::Extended, fpu::Long, fpu::Short;
  const Arithmetic kind = opcode.arithmetic;
  if (opcode.operand_size == 16) {
    if (kind == add) return visit(Calculation<add, Extended>{});
    if (kind == multiply) return visit(Calculation<multiply, Extended>{});
    return visit(Calculation<round, Extended, Long>{});
  }
  if (kind == round) return visit(Calculation<round, Long, Short>{});
  if (opcode.result_size == 16) return visit(Calculation<multiply, Long, Extended>{});
  const auto sized = [&]<class F>(F) {
    switch (kind) {
      case halve: return visit(Calculation<halve, F>{});
      case compare: return visit(Calculation<compare, F>{});
      case multiply: return visit(Calculation<multiply, F, Long>{});
      case divide: return visit(Calculation<divide, F>{});
      default:
        if (opcode.has(trait::unnormalized)) return visit(Calculation<add, F, F, false>{});
        return visit(Calculation<add, F>{});
    }
  };
  return opcode.operand_size == 4 ? sized(Short{}) : sized(Long{});
}

}  // namespace s370::core
