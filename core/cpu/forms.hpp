// Operand forms. Each makes a row of the opcode table: it turns fields into the operands that a
// handler takes, and states the rules for register numbers, lengths and alignment. It adds the
// traits of what it reads for the handler, and the row gives those of what the handler does.
#pragma once

#include <cstdint>
#include <string_view>

#include "core/instructions/branching.hpp"
#include "core/instructions/decimal.hpp"
#include "core/isa/opcode.hpp"

namespace s370::core::forms {

using namespace trait;

inline constexpr Traits updates_r1 = reads_r1 | writes_r1;
inline constexpr Traits writes_pair = writes_r1 | writes_r1_odd;
inline constexpr Traits updates_pair = reads_r1 | reads_r1_odd | writes_pair;
inline constexpr Traits updates_gr1 = reads_gr1 | writes_gr1;
inline constexpr Traits updates = fetches | stores;

// Modifiers of a row.

constexpr Opcode reserving(u8 bits, Opcode row) {
  row.reserved = bits;
  return row;
}
constexpr Opcode even_r1(Opcode row) { return reserving(0x10, row); }

constexpr Opcode privileged(Opcode row) {
  row.privileged = true;
  row.traits |= drains;
  return row;
}

constexpr Opcode second_byte(u8 extension, Opcode row, u8 mask = 0xFF) {
  row.extension_mask = mask;
  row.extension = extension;
  return row;
}

constexpr Opcode with(Flow flow, Opcode row) {
  row.flow = flow;
  if (flow == Flow::condition) row.traits |= reads_cc;
  if (flow == Flow::loop) row.traits |= updates_r1;
  if (flow == Flow::link) row.traits |= writes_r1;
  return row;
}
constexpr Opcode with(Length first, Opcode row) {
  row.lengths[0] = first;
  return row;
}
constexpr Opcode with(Assist service, Opcode row) {
  row.assist = service;
  return row;
}

// The forms.

template <auto Handler>
Outcome call_register(Cpu cpu, const Fields& f) {
  return Handler(cpu, f.r1, cpu.gpr(f.r2));
}
/// The second operand is the value in R2.
template <auto Handler>
constexpr Opcode rr(u8 code, std::string_view name, Traits traits) {
  return {name, code, Syntax::rr, call_register<Handler>, traits | reads_r2};
}

template <auto Handler>
Outcome call_numbers(Cpu cpu, const Fields& f) {
  return Handler(cpu, f.r1, f.r2);
}
/// Both operands are in storage, with their addresses and lengths in even-odd pairs.
template <auto Handler>
constexpr Opcode rr_pairs(u8 code, std::string_view name, Traits traits) {
  return reserving(0x11, {name,
                          code,
                          Syntax::rr,
                          call_numbers<Handler>,
                          traits | updates_pair | reads_r2_pair | writes_r2_pair | fetches_second,
                          {Length::pair, Length::pair}});
}

template <auto Handler>
Outcome call_register_target(Cpu cpu, const Fields& f) {
  return Handler(cpu, f.r1, instructions::Target{cpu.gpr(f.r2) & address_mask, f.r2 != 0});
}
template <auto Handler>
constexpr Opcode rr_branch(u8 code, std::string_view name, Flow flow, Traits traits = 0) {
  return with(flow, {name, code, Syntax::rr, call_register_target<Handler>, traits});
}

template <auto Handler>
Outcome call_first_field(Cpu cpu, const Fields& f) {
  return Handler(cpu, f.r1);
}
template <auto Handler>
constexpr Opcode one_field(u8 code, std::string_view name, Syntax syntax, Traits traits = 0) {
  return {name, code, syntax, call_first_field<Handler>, traits};
}

template <auto Handler, class T>
Outcome call_fetched(Cpu cpu, const Fields& f) {
  const auto bits = cpu.fetch<std::make_unsigned_t<T>>(cpu.indexed_address(f));
  return Handler(cpu, f.r1, static_cast<T>(bits));
}
/// The second operand is a word in storage.
template <auto Handler>
constexpr Opcode rx_word(u8 code, std::string_view name, Traits traits) {
  return {name, code, Syntax::rx, call_fetched<Handler, u32>, traits | fetches, {Length::fixed},
          4,    4};
}
/// The second operand is a halfword in storage, with its sign extended.
template <auto Handler>
constexpr Opcode rx_half(u8 code, std::string_view name, Traits traits) {
  return {name,
          code,
          Syntax::rx,
          call_fetched<Handler, std::int16_t>,
          traits | fetches,
          {Length::fixed},
          2,
          2};
}

template <auto Handler>
Outcome call_address(Cpu cpu, const Fields& f) {
  return Handler(cpu, f.r1, {cpu.indexed_address(f)});
}
/// The second operand is the address itself.
template <auto Handler>
constexpr Opcode rx(u8 code, std::string_view name, Traits traits = 0) {
  return {name, code, Syntax::rx, call_address<Handler>, traits};
}
/// The second operand is `size` bytes in storage, which the handler fetches or stores.
template <auto Handler>
constexpr Opcode rx(u8 code, std::string_view name, Traits traits, u8 size) {
  return {name, code, Syntax::rx, call_address<Handler>, traits, {Length::fixed}, size, size};
}

template <auto Handler>
Outcome call_rs(Cpu cpu, const Fields& f) {
  return Handler(cpu, f.r1, f.r2, cpu.first_address(f));
}
template <auto Handler>
constexpr Opcode rs(u8 code, std::string_view name, Traits traits, Length length = Length::none,
                    u8 size = 0) {
  return {name, code, Syntax::rs, call_rs<Handler>, traits, {length}, size};
}
/// The operand is a word for each register from R1 to R3.
template <auto Handler>
constexpr Opcode rs_multiple(u8 code, std::string_view name, Traits traits) {
  return {name, code, Syntax::rs, call_rs<Handler>, traits | moves_bytes, {Length::words}, 0, 4};
}

template <auto Handler>
Outcome call_shift(Cpu cpu, const Fields& f) {
  return Handler(cpu, f.r1, cpu.first_address(f) & 63);
}
template <auto Handler>
constexpr Opcode shift(u8 code, std::string_view name, Traits traits) {
  return {name, code, Syntax::shift, call_shift<Handler>, traits};
}

template <auto Handler>
Outcome call_si(Cpu cpu, const Fields& f) {
  return Handler(cpu, cpu.first_address(f), f.r1);
}
template <auto Handler>
constexpr Opcode si(u8 code, std::string_view name, Traits traits) {
  return {name, code, Syntax::si, call_si<Handler>, traits, {Length::fixed}, 1};
}

template <auto Handler>
Outcome call_s(Cpu cpu, const Fields& f) {
  return Handler(cpu, cpu.first_address(f));
}
template <auto Handler>
constexpr Opcode s(u8 code, std::string_view name, Traits traits, u8 size) {
  return {
      name, code, Syntax::s, call_s<Handler>, traits, {size != 0 ? Length::fixed : Length::none},
      size};
}

template <auto Handler>
Outcome call_ss(Cpu cpu, const Fields& f) {
  return Handler(cpu, cpu.first_address(f), cpu.second_address(f), f.r1 + 1U);
}
template <auto Handler>
constexpr Opcode ss(u8 code, std::string_view name, Traits traits, Length second = Length::l1) {
  return {name, code, Syntax::ss, call_ss<Handler>, traits | fetches_second, {Length::l1, second}};
}

template <auto Handler>
Outcome call_ss_two(Cpu cpu, const Fields& f) {
  return Handler(cpu, {cpu.first_address(f), f.r1 + 1U}, {cpu.second_address(f), f.r2 + 1U});
}
template <auto Handler>
constexpr Opcode ss_two(u8 code, std::string_view name, Traits traits) {
  return {name,
          code,
          Syntax::ss_two,
          call_ss_two<Handler>,
          traits | fetches_second,
          {Length::l1, Length::l2}};
}

template <auto Handler>
Outcome call_ss_round(Cpu cpu, const Fields& f) {
  return Handler(cpu, {cpu.first_address(f), f.r1 + 1U}, cpu.second_address(f), f.r2);
}
template <auto Handler>
constexpr Opcode ss_round(u8 code, std::string_view name, Traits traits) {
  return {name, code, Syntax::ss_round, call_ss_round<Handler>, traits, {Length::l1}};
}

/// Floating-point registers are 0, 2, 4 and 6; extended ones 0 and 4.
template <fpu::Format Operand, fpu::Format Result>
constexpr Opcode floating(Arithmetic kind, Opcode row) {
  const auto not_a_register = [](u8 size) { return size == 16 ? 0xB : 0x9; };
  row.operand_size = sizeof(typename Operand::Bits);
  row.result_size = sizeof(typename Result::Bits);
  const bool rx = row.syntax == Syntax::rx;
  row.reserved = static_cast<u8>(not_a_register(row.result_size) << 4 |
                                 (rx ? 0 : not_a_register(row.operand_size)));
  if (rx) {
    row.lengths[0] = Length::fixed;
    row.size = row.boundary = row.operand_size;
  }
  using enum Arithmetic;
  row.arithmetic = kind;
  if (kind == store || row.has_two_operands()) row.traits |= reads_r1;
  if (kind != store && kind != compare) row.traits |= writes_r1;
  if (kind == sign || kind == compare || kind == add) row.traits |= sets_cc;
  return row;
}

template <fpu::Format F>
F format_taken_by(Outcome (*handler)(Cpu, unsigned, fpu::Hfp<F>));
template <auto Handler>
using OperandFormat = decltype(format_taken_by(Handler));

template <auto Handler>
Outcome call_fp_register(Cpu cpu, const Fields& f) {
  return Handler(cpu, f.r1, cpu.fpr<OperandFormat<Handler>>(f.r2));
}
template <auto Handler, fpu::Format Result = OperandFormat<Handler>>
constexpr Opcode fp_rr(u8 code, std::string_view name, Arithmetic kind, Traits traits = 0) {
  return floating<OperandFormat<Handler>, Result>(
      kind, {name, code, Syntax::rr, call_fp_register<Handler>, traits | reads_r2});
}

template <auto Handler>
Outcome call_fp_storage(Cpu cpu, const Fields& f) {
  using Bits = typename OperandFormat<Handler>::Bits;
  return Handler(cpu, f.r1, {cpu.fetch<Bits>(cpu.indexed_address(f))});
}
template <auto Handler, fpu::Format Result = OperandFormat<Handler>>
constexpr Opcode fp_rx(u8 code, std::string_view name, Arithmetic kind, Traits traits = 0) {
  return floating<OperandFormat<Handler>, Result>(
      kind, {name, code, Syntax::rx, call_fp_storage<Handler>, traits | fetches});
}

}  // namespace s370::core::forms
