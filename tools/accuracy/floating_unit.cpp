#include "tools/accuracy/floating_unit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace s370::tools::accuracy {
namespace {

using core::Arithmetic;

/// Compilers convert to and from integers by adding a constant that is not normalized, so that
/// alignment drops the digits after the point. Returns the place of the last digit that stays.
std::optional<long double> unit_of_conversion(const Shadow& constant, const Shadow& other,
                                              bool normalizes) {
  const Number& bits = constant.bits;
  const int characteristic = characteristic_of(bits);
  if (bits.size == 16 || is_normalized(bits) || characteristic <= characteristic_of(other.bits) ||
      !constant.error.terms().empty())
    return {};
  const int digits = 2 * static_cast<int>(bits.size) - 2 + int{normalizes};
  const long double unit = std::ldexp(1.0L, 4 * (characteristic - fpu::bias - digits));
  // With any other such number, it is plain arithmetic.
  constexpr std::uint64_t offset_zero = 0x4F08000000000000;
  if (approximately(bits) == 0 || (normalizes ? bits.bits == offset_zero : unit == 1)) return unit;
  return {};
}

/// For load positive, negative, complement, and load and test.
Shadow with_sign(const core::Opcode& opcode, const Shadow& operand) {
  const Shadow value = opcode.has(core::trait::clears_sign) ? absolute(operand) : operand;
  return opcode.has(core::trait::inverts_sign) ? negated(value) : value;
}

}  // namespace

/// A value may be read in another size than it was made in. What is to the right of a short result
/// is a stale half in a register; in storage, only zeros there leave the value what it was.
Shadow FloatingUnit::value_of(std::span<const Tag> tags, const Number& bits, bool after_short,
                              std::optional<std::uint32_t> site) {
  const Shadow* shadow = tags_.find(tags);
  if (shadow != nullptr && shadow->bits.size == bits.size) return *shadow;
  if (shadow != nullptr && shadow->bits.size > bits.size) {
    const std::uint32_t blamed = site && !shadow->short_product ? *site : shadow->site;
    return ShadowOperation{ledger_, blamed, bits}.resize(*shadow);
  }
  const unsigned size = after_short ? 4 : shadow != nullptr ? shadow->bits.size : bits.size;
  const Number left{bits.bits >> 8 * (bits.size - size), size};
  const bool same = size == bits.size || precise_of(left) == precise_of(bits);
  if (size == bits.size || (!same && !after_short)) return Shadow::of(bits);
  const Shadow part = value_of(tags.first(size), left, false, site);
  return ShadowOperation{ledger_, site.value_or(part.site), bits}.resize(part);
}

Shadow FloatingUnit::operand_in(const StepRecord& step, unsigned r, unsigned size,
                                std::uint32_t site) {
  return value_of(tags_of(r, size), Number::in_register(step.before, r, size),
                  size == 8 && step.precisions_before.size(r) == 4, site);
}

Shadow FloatingUnit::in_register(unsigned r, unsigned size) {
  return value_of(tags_of(r, size), Number::in_register(machine_.registers(), r, size), false, {});
}

Shadow FloatingUnit::in_storage(std::uint32_t address, unsigned size) {
  std::array<Tag, 16> tags{};
  tags_.read(address, std::span{tags}.first(size));
  return value_of(std::span{tags}.first(size), Number::of_bytes(machine_.read(address, size)),
                  false, {});
}

std::optional<Shadow> FloatingUnit::final_value(unsigned r) {
  const unsigned size = precisions_.size(r);
  if (size == core::Precisions::never_set) return {};
  const unsigned pair = r / 4 * 4;
  // The halves of an extended number may have been loaded one by one.
  const Shadow* whole = tags_.find(tags_of(pair, 16));
  const bool extended = size == 16 || (size == 8 && whole != nullptr && whole->bits.size == 16);
  return extended ? in_register(pair, 16) : in_register(r, size);
}

void FloatingUnit::set(unsigned r, unsigned size, const Shadow* shadow) {
  if (shadow != nullptr) {
    tags_.hold(*shadow, tags_of(r, size));
  } else {
    std::ranges::fill(tags_of(r, size), 0);
  }
}

void FloatingUnit::pass_over(const StepRecord& step) {
  const Arithmetic kind = step.effects.opcode->arithmetic;
  if (kind == Arithmetic::store) {
    tags_.clear(step.operands[0].address, step.effects.opcode->operand_size);
  } else if (kind != Arithmetic::compare) {
    set(step.effects.fields.r1, step.effects.opcode->result_size, nullptr);
  }
}

/// Tags are copied as they are, unless a register is read in another size than it was set in.
void FloatingUnit::move(const StepRecord& step, const core::Instruction& blamed) {
  const unsigned size = step.effects.opcode->operand_size;
  const unsigned r1 = step.effects.fields.r1;
  const bool stores = step.effects.opcode->arithmetic == Arithmetic::store;
  const std::uint32_t site = ledger_.site_of(blamed);
  std::array<Tag, 8> room{};
  const auto tags = std::span{room}.first(size);
  if (stores || step.effects.opcode->syntax == core::Syntax::rr) {
    const unsigned from = stores ? r1 : step.effects.fields.r2;
    std::ranges::copy(tags_of(from, size), tags.begin());
    const unsigned last_size = step.precisions_before.size(from);
    const bool resized = size == 4 ? last_size > 4 : last_size == 4;
    if (resized) tags_.hold(operand_in(step, from, size, site), tags);
  } else {
    tags_.read(step.operands[0].address, tags);
    const Number loaded = Number::in_register(step.after, r1, size);
    constexpr int ieee_reach = 30;  // in hex digits, to either side
    if (size == 4 && tags[0] == 0 && std::abs(characteristic_of(loaded) - fpu::bias) > ieee_reach) {
      // With a shadow of its own, it is not reported again wherever it goes.
      const Shadow shadow = Shadow::of(loaded);
      ShadowOperation{ledger_, site, loaded}.check_range(shadow, {"", loaded}, 1, 1);
      tags_.hold(shadow, tags);
    }
  }
  if (stores) return tags_.write(step.operands[0].address, tags);
  set(r1, size, nullptr);
  std::ranges::copy(tags, tags_of(r1, size).begin());
}

FloatingUnit::Operands FloatingUnit::operands_of(const StepRecord& step, std::uint32_t site) {
  const core::Opcode& opcode = *step.effects.opcode;
  const unsigned size = opcode.operand_size;
  const core::Fields& f = step.effects.fields;
  const auto second = [&] {
    if (opcode.syntax == core::Syntax::rr) return operand_in(step, f.r2, size, site);
    std::array<Tag, 8> tags{};
    tags_.read(step.operands[0].address, std::span{tags}.first(size));
    const Number bits = Number::of_bytes(step.bytes_of_operand(0));
    Shadow value = value_of(std::span{tags}.first(size), bits, false, site);
    if (tags[0] == 0) ShadowOperation{ledger_, site, bits}.check_range(value, {"", bits}, 1, 1);
    return value;
  };
  if (!opcode.has_two_operands()) return {{}, second()};
  return {operand_in(step, f.r1, size, site), second()};
}

void FloatingUnit::follow(const StepRecord& step, const core::Instruction& blamed) {
  const core::Opcode& opcode = *step.effects.opcode;
  const Arithmetic kind = opcode.arithmetic;
  if (kind == Arithmetic::load || kind == Arithmetic::store) return move(step, blamed);
  if (step.effects.clears_register()) return pass_over(step);
  const core::Fields& f = step.effects.fields;
  const bool in_place = opcode.syntax == core::Syntax::rr && f.r1 == f.r2;
  const std::uint32_t site = ledger_.site_of(blamed);
  const bool decides = blamed.address == step.effective.address;
  if (kind == Arithmetic::sign && in_place && sign_longer_value(step, site, decides)) return;
  compute(step, operands_of(step, site), site, decides);
}

/// LTER 0,0 and the like touch only the sign, so programs use them on longer values, which stay
/// whole. False if the register holds none.
bool FloatingUnit::sign_longer_value(const StepRecord& step, std::uint32_t site, bool decides) {
  const unsigned r = step.effects.fields.r2;
  const unsigned pair = r / 4 * 4;
  const Shadow* whole = tags_.find(tags_of(pair, 16));
  const bool extended = whole != nullptr && whole->bits.size == 16;
  if (extended) precisions_.set(pair, 16);
  if (extended && r != pair) return true;  // the low half's sign counts for nothing
  const Shadow* own = tags_.find(tags_of(r, 8));
  const bool is_long = own != nullptr ? own->bits.size == 8 : step.precisions_before.size(r) == 8;
  const unsigned size = extended ? 16 : is_long ? 8 : 4;
  if (size <= step.effects.opcode->result_size) return false;
  Shadow result = with_sign(*step.effects.opcode, operand_in(step, r, size, site));
  result.bits = Number::in_register(step.after, r, size);
  if (decides) decisions_.tested(site, result, step.after.psw.condition_code());
  set(r, size, &result);
  return true;
}

void FloatingUnit::compute(const StepRecord& step, const Operands& operands, std::uint32_t site,
                           bool decides) {
  const core::Opcode& opcode = *step.effects.opcode;
  const Shadow& first = operands.first;
  const Shadow& second = operands.second;
  const Arithmetic kind = opcode.arithmetic;
  const unsigned r1 = step.effects.fields.r1;
  const unsigned code = step.after.psw.condition_code();
  if (kind == Arithmetic::compare) {
    if (decides) decisions_.compared(site, first, second, code);
    return;
  }
  const ShadowOperation operation{ledger_, site,
                                  Number::in_register(step.after, r1, opcode.result_size)};
  const auto shadow = [&]() -> Shadow {
    switch (kind) {
      case Arithmetic::multiply: return operation.multiply(first, second);
      case Arithmetic::divide: return operation.divide(first, second);
      case Arithmetic::halve: return operation.halve(second);
      case Arithmetic::round: return operation.resize(second);
      case Arithmetic::add: break;
      default: return with_sign(opcode, second);
    }
    const bool normalizes = !opcode.has(core::trait::unnormalized);
    for (const auto& [constant, other] : {std::pair{&first, &second}, std::pair{&second, &first}}) {
      const auto unit = unit_of_conversion(*constant, *other, normalizes);
      if (!unit) continue;
      if (decides) decisions_.converted(site, *other, *unit);
      return Shadow::of(operation.result);
    }
    return operation.add(first, second, opcode.has(core::trait::subtracts));
  };
  Shadow result = shadow();
  result.bits = operation.result;
  if (!result.short_product) result.site = site;
  if (decides && (kind == Arithmetic::add || kind == Arithmetic::sign))
    decisions_.tested(site, result, code);
  set(r1, opcode.result_size, &result);
}

void FloatingUnit::await_fix_up(const StepRecord& step, const core::Instruction& blamed) {
  const std::uint32_t site = ledger_.site_of(blamed);
  fix_up_ = {step, operands_of(step, site), site};
  pass_over(step);
}

void FloatingUnit::take_fix_up(const core::Registers& now, bool at_end) {
  if (!fix_up_) return;
  StepRecord& step = fix_up_->step;
  const std::uint32_t next = step.effective.address + step.effective.length();
  if (at_end ? now.fpr != step.after.fpr : now.psw.address() != next) return;
  step.after = now;
  compute(step, fix_up_->operands, fix_up_->site, false);
  fix_up_.reset();
}

}  // namespace s370::tools::accuracy
