#include "tools/hfp/blackboard.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "tools/hfp/error.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

fpu::Intermediate parts_of(const Number& number) {
  return number.visit([]<class F>(fpu::Hfp<F> x) {
    return fpu::Intermediate{x.negative(), x.characteristic(), x.fraction(), F::digits};
  });
}

/// Puts the steps of the arithmetic into words. It computes nothing of the result itself.
class Explainer {
 public:
  Explainer(const core::Opcode& opcode, const Number& first, const Number& second)
      : opcode_(opcode), operands_{parts_of(first), parts_of(second)} {
    const bool two = opcode.has_two_operands();
    if (two) row("Operand 1", operands_[0], first.hex() + " = " + first.decimal());
    row(two ? "Operand 2" : "Operand", operands_[1], second.hex() + " = " + second.decimal());
  }

  void hear(const fpu::Step& step) {
    const std::string shift = counted(step.shift, "digit");
    switch (step.kind) {
      case fpu::Step::Kind::operand:
        if (step.value.negative == operands_[step.operand - 1].negative) return;
        operands_[step.operand - 1] = step.value;
        return row("Invert sign", step.value, "subtracting operand 2 is adding this");
      case fpu::Step::Kind::prenormalize:
        return row(fmt::format("Prenormalize {}", step.operand), step.value, "left " + shift);
      case fpu::Step::Kind::align: return hear_alignment(step);
      case fpu::Step::Kind::sum:
        return row(opcode_.arithmetic == core::Arithmetic::compare ? "Difference" : "Sum",
                   step.value, "");
      case fpu::Step::Kind::recomplement:
        return words("Recomplement", "operand 2 was the larger, so the sum takes its sign");
      case fpu::Step::Kind::product:
        return row("Product", step.value, "fractions multiply; characteristics add, less 40");
      case fpu::Step::Kind::quotient:
        return row("Quotient", step.value, "fractions divide; characteristics subtract, plus 40");
      case fpu::Step::Kind::halve:
        return row("Halve", step.value, "right one bit, into the guard digit");
      case fpu::Step::Kind::round:
        return row("Round", step.value, "one is added in the first lost bit");
      case fpu::Step::Kind::carry: return row("Carry", step.value, "right 1 digit");
      case fpu::Step::Kind::postnormalize: return row("Postnormalize", step.value, "left " + shift);
      case fpu::Step::Kind::truncate:
        unwrapped_ = step.value;
        return row("Truncate", step.value,
                   fmt::format("guard digit {:X} is dropped", last_.fraction & 15));
      case fpu::Step::Kind::exception: return hear_exception(step.exception);
      case fpu::Step::Kind::true_zero:
        unwrapped_.reset();
        if (step.exception == fpu::Exception::none)
          return words("True zero", "an operand's fraction is zero");
        return words("Exception",
                     name_of(step.exception) + ", masked off: the result is a true zero");
    }
  }

  Blackboard finish(const core::Executed& executed, const Number& value, unsigned code) && {
    if (opcode_.arithmetic == core::Arithmetic::compare) {
      words("Condition code",
            fmt::format("{}: {}", code,
                        std::array{"equal", "operand 1 is low", "operand 1 is high"}.at(code)));
      return std::move(board_);
    }
    words("Result", value.hex() + " = " + value.decimal());
    if (opcode_.has(core::trait::sets_cc)) words("Condition code", std::to_string(code));
    const bool suppressed =
        executed.program_interruption == static_cast<int>(fpu::Exception::divide);
    if (suppressed || executed.arithmetic.empty()) return std::move(board_);
    const auto [exact, units] = error_of(opcode_.arithmetic, operands_[0], operands_[1],
                                         unwrapped_.value_or(parts_of(value)));
    words("Exact result", exact);
    const bool wrapped = unwrapped_ && unwrapped_->characteristic != parts_of(value).characteristic;
    words("Error", units == 0 && !wrapped
                       ? "0 ulp (units of the last place): the result is exact"
                       : fmt::format("{:+.6g} ulp (units of the last place){}", units,
                                     wrapped ? ", before the characteristic wrapped" : ""));
    return std::move(board_);
  }

 private:
  static std::string name_of(fpu::Exception exception) {
    return std::string{core::program_interruption_name(static_cast<std::uint16_t>(exception))};
  }

  void words(std::string label, std::string note) {
    board_.push_back({std::move(label), std::move(note)});
  }

  void row(std::string label, const fpu::Intermediate& x, std::string note) {
    last_ = x;
    const std::string digits = fmt::format("{:0{}X}", x.fraction, x.digits + 1);
    const std::size_t kept = x.digits / 2 * 2;
    board_.push_back({std::move(label), std::move(note), x.negative ? "-" : "+",
                      fmt::format("{:02X}", x.characteristic),
                      digits[0] == '0' ? "" : digits.substr(0, 1), digits.substr(1, kept),
                      digits.substr(1 + kept)});
  }

  void hear_alignment(const fpu::Step& step) {
    if (step.shift == 0)
      return words("Align", "the characteristics are equal, so the guard digit is 0");
    const fpu::Intermediate& before = operands_[step.operand - 1];
    const int lost = std::min(step.shift - 1, before.digits);
    const std::string digits = fmt::format("{:0{}X}", before.fraction, before.digits);
    row(fmt::format("Align {}", step.operand), step.value,
        fmt::format(
            "right {}: guard digit {:X}, {}", counted(step.shift, "digit"),
            step.value.fraction & 15,
            lost == 0 ? "none lost" : "digits lost " + digits.substr(digits.size() - lost)));
    board_.back().lost = digits.substr(digits.size() - lost);
  }

  void hear_exception(fpu::Exception exception) {
    constexpr const char* effects[] = {
        "the characteristic is stored 128 too small", "the characteristic is stored 128 too large",
        "the zero fraction keeps its characteristic", "the divisor is zero, so nothing is stored"};
    const int code = static_cast<int>(exception);
    words("Exception",
          fmt::format("{}, interruption {:02X}: {}", name_of(exception), code,
                      effects[code - static_cast<int>(fpu::Exception::exponent_overflow)]));
  }

  const core::Opcode& opcode_;
  std::array<fpu::Intermediate, 2> operands_;
  fpu::Intermediate last_;
  /// The result before its characteristic is taken modulo 128.
  std::optional<fpu::Intermediate> unwrapped_;
  Blackboard board_;
};

}  // namespace

Blackboard blackboard(const core::Opcode& opcode, const Number& first, const Number& second,
                      const core::Executed& executed, const Number& result,
                      unsigned condition_code) {
  Explainer explainer{opcode, first, second};
  for (const fpu::Step& step : executed.arithmetic) explainer.hear(step);
  return std::move(explainer).finish(executed, result, condition_code);
}

}  // namespace s370::tools
