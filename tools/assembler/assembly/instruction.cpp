// Machine instructions, from the CPU's own opcode table, and channel command words.
#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "tools/assembler/assembly/ordinary_assembly.hpp"
#include "tools/assembler/operand/constant.hpp"

namespace s370::tools::assembler {
namespace {

/// Adds the instruction's own literals to what its operands can use.
class InstructionScope : public ProgramScope {
 public:
  using ProgramScope::ProgramScope;

  void pool_literals(std::string_view operands) {
    if (operands.find('=') == std::string_view::npos) return;
    for (const std::string_view operand : split_operands(operands)) {
      Cursor cursor{operand};
      if (operand.starts_with("L'=") || operand.starts_with("l'=")) cursor.skip(2);
      if (cursor.peek() == '=') pool_literal(cursor);
    }
  }

  Value literal(Cursor& cursor) override {
    for (const auto& [text, address] : literals_) {
      if (text.data() != cursor.here()) continue;
      cursor.skip(text.size());
      return address;
    }
    return ProgramScope::literal(cursor);
  }

 private:
  void pool_literal(Cursor& cursor) {
    const char* start = cursor.here();
    cursor.skip();
    ProgramScope layout{context_, Use::layout};
    layout.star = star;
    Constant constant = Constant::parse(cursor, layout, true);
    if (constant.duplication == 0)
      context_.pass.report({start, "a literal cannot have a duplication factor of 0"});
    const std::string_view text = cursor.since(start);
    literals_.emplace_back(text, context_.literals.add({&context_.pass.statement(), text, *star,
                                                        std::move(constant)}));
  }

  std::vector<std::pair<std::string_view, Value>> literals_;
};

class InstructionEncoder {
  using Syntax = core::Syntax;

 public:
  InstructionEncoder(Context& context, Scope& scope, core::Mnemonic mnemonic, Cursor& cursor)
      : context_(context),
        scope_(scope),
        opcode_(*mnemonic.opcode),
        mask_(mnemonic.mask),
        cursor_(cursor) {}

  std::vector<std::uint8_t> bytes() && {
    second_byte_ = opcode_.extension;
    if (opcode_.syntax != Syntax::none) {
      operands();
      cursor_.expect_end();
    }
    std::vector<std::uint8_t> all{opcode_.code, static_cast<std::uint8_t>(second_byte_)};
    for (const std::uint16_t field : addresses_)
      all.insert(all.end(),
                 {static_cast<std::uint8_t>(field >> 8), static_cast<std::uint8_t>(field)});
    all.resize(core::instruction_length(opcode_.code));
    return all;
  }

 private:
  void operands() {
    switch (opcode_.syntax) {
      case Syntax::none: return;
      case Syntax::r1: return register_field(4);
      case Syntax::i: return immediate();
      case Syntax::rr: first_field(); return register_field(0);
      case Syntax::rx: first_field(); return indexed_address();
      case Syntax::rs:
        first_field();
        register_field(0);
        cursor_.expect(',');
        return based_address();
      case Syntax::shift: first_field(); return based_address();
      case Syntax::si:
        based_address();
        cursor_.expect(',');
        return immediate();
      case Syntax::s: return based_address();
      case Syntax::ss:
        address_with_length(0, 256);
        cursor_.expect(',');
        return based_address();
      case Syntax::ss_two:
        address_with_length(4, 16);
        cursor_.expect(',');
        address_with_length(0, 16);
        return check_decimal_lengths();
      case Syntax::ss_round:
        address_with_length(4, 16);
        cursor_.expect(',');
        based_address();
        cursor_.expect(',');
        second_byte_ |= number("the rounding digit", 15);
        return;
      case Syntax::assist: return assist_operands();
    }
  }

  unsigned number(std::string_view what, int max) {
    return parse_number(cursor_, scope_, what, 0, max);
  }

  void first_field() {
    if (mask_) {
      second_byte_ |= *mask_ << 4;
    } else {
      register_field(4);
      cursor_.expect(',');
    }
  }

  void register_field(int shift) {
    const char* at = cursor_.here();
    const unsigned r = number("the register or mask", 15);
    const unsigned reserved = opcode_.reserved >> shift & 15;
    second_byte_ |= r << shift;
    if ((r & reserved) == 0) return;
    throw Problem{
        at,
        !opcode_.floating_point()
            ? fmt::format("register {} is odd, and {} needs an even-odd pair", r, opcode_.mnemonic)
        : (reserved & 2) != 0
            ? fmt::format("floating-point register {} cannot hold an extended number: use 0 or 4",
                          r)
            : fmt::format("there is no floating-point register {}: use 0, 2, 4 or 6", r)};
  }

  void immediate() { second_byte_ |= number("the immediate operand", 255 & ~opcode_.reserved); }

  void based_address() { addresses_.push_back(parse_based_address(context_, scope_, cursor_)); }

  /// D(I,B), D(,B), or an address with or without (I). Returns I if it is there.
  std::optional<unsigned> address_with(std::string_view what, int max, Value& address) {
    const char* at = cursor_.here();
    address = parse_expression(cursor_, scope_);
    std::optional<unsigned> inner;
    std::optional<unsigned> base;
    if (cursor_.take('(')) {
      if (cursor_.peek() != ',') inner = number(what, max);
      if (cursor_.take(',')) base = number("the base register", 15);
      cursor_.expect(')');
    }
    addresses_.push_back(
        base ? static_cast<std::uint16_t>(*base << 12 |
                                          number_in(address, at, "the displacement", 0, 4095))
             : context_.base_and_displacement(address, at));
    return inner;
  }

  void indexed_address() {
    Value address;
    second_byte_ |= address_with("the index register", 15, address).value_or(0);
  }

  /// Only a warning, as a program may want the exception. Lengths of zero are left for EX to fill.
  void check_decimal_lengths() {
    const unsigned first = (second_byte_ >> 4) + 1;
    const unsigned second = (second_byte_ & 15) + 1;
    // The rule is for MP and DP, the only decimal arithmetic that sets no condition code.
    if (!opcode_.has(core::trait::decimal) || opcode_.has(core::trait::sets_cc)) return;
    if (zero_length_ || (second < first && second <= 8)) return;
    context_.pass.warn(nullptr,
                       fmt::format("the lengths are {} and {}, a specification exception: operand "
                                   "2 of {} must be shorter than operand 1, and at most 8 bytes",
                                   first, second, opcode_.mnemonic));
  }

  void address_with_length(int shift, int max) {
    const char* at = cursor_.here();
    Value address;
    const auto given = address_with("the length", max, address);
    const unsigned length = given.value_or(address.length);
    if (std::cmp_greater(length, max))
      throw Problem{at,
                    fmt::format("the implied length is {}, and can be at most {}", length, max)};
    zero_length_ = zero_length_ || length == 0;
    second_byte_ |= (std::max(length, 1U) - 1) << shift;
  }

  /// An area, then a length, a register in parentheses, or nothing for ASSIST's default length.
  void assist_operands() {
    indexed_address();
    if (!cursor_.take(',')) {
      addresses_.push_back(opcode_.assist == core::Assist::print          ? 133
                           : opcode_.assist == core::Assist::dump_storage ? 4
                                                                          : 80);
    } else if (inside_parentheses(cursor_.rest())) {
      addresses_.push_back(static_cast<std::uint16_t>(number("the length register", 15) << 12));
    } else {
      assist_length();
    }
  }

  /// A plain length is no address, so no absolute USING gives it a base.
  void assist_length() {
    Cursor ahead = cursor_;
    const Value length = parse_expression(ahead, scope_);
    if (!length.absolute() || !ahead.at_end()) return based_address();
    addresses_.push_back(static_cast<std::uint16_t>(number("the length", 4095)));
  }

  Context& context_;
  Scope& scope_;
  const core::Opcode& opcode_;
  std::optional<unsigned> mask_;
  Cursor& cursor_;
  unsigned second_byte_ = 0;
  bool zero_length_ = false;
  std::vector<std::uint16_t> addresses_;
};

/// Format 0 is command, address, flags, zero, count. Format 1 is command, flags, count, address.
std::vector<std::uint8_t> ccw_bytes(Context& context, Scope& scope, Cursor& cursor) {
  const bool format_1 = context.pass.statement().operation == "CCW1";
  BitString out;
  out.append(parse_number(cursor, scope, "the command code", 0, 255), 8);
  cursor.expect(',');
  const char* at = cursor.here();
  const Value data = parse_expression(cursor, scope);
  cursor.expect(',');
  const unsigned flags = parse_number(cursor, scope, "the flag byte", 0, 255);
  cursor.expect(',');
  const unsigned count = parse_number(cursor, scope, "the count", 0, 65535);
  cursor.expect_end();
  if (format_1) out.append(flags << 16 | count, 24);
  const Constant address{.type = 'A', .bits = format_1 ? 32U : 24U};
  context.code.add_fixups(address, data, out.size() / 8, at);
  address.encode_address(context.sections.address_of(data), at, out);
  if (!format_1) out.append(flags << 24 | count, 32);
  return out.bytes();
}

/// Names the statement, pools its literals, and reserves its bytes even if an operand is faulty.
void assemble_fixed_length(Context& context, Cursor& cursor, unsigned length, char type,
                           auto encode) {
  context.define_here(length, type);
  InstructionScope scope{context};
  scope.star = context.sections.here();
  scope.star->length = length;
  try {
    // Literals join the pool first, so that a faulty operand cannot make the passes disagree.
    scope.pool_literals(cursor.rest());
    if (context.pass.final()) context.emit(encode(scope));
  } catch (const Problem& problem) {
    context.pass.report(problem);
  }
  context.sections.advance(length);
}

}  // namespace

std::uint16_t parse_based_address(Context& context, Scope& scope, Cursor& cursor) {
  const char* at = cursor.here();
  const Value address = parse_expression(cursor, scope);
  if (!cursor.take('(')) return context.base_and_displacement(address, at);
  if (!address.absolute())
    throw Problem{at,
                  "this operand takes no index or length; with a base in parentheses it needs a "
                  "displacement"};
  const int base = parse_number(cursor, scope, "the base register", 0, 15);
  cursor.expect(')');
  return static_cast<std::uint16_t>(base << 12 |
                                    number_in(address, at, "the displacement", 0, 4095));
}

core::Mnemonic find_instruction(std::string_view name) {
  static constexpr std::pair<std::string_view, std::string_view> renamed[] = {
      {"LDXR", "LRDR"}, {"LEDR", "LRER"}, {"MDE", "ME"}, {"MDER", "MER"}};
  for (const auto& [newer, older] : renamed) {
    if (name == newer) return core::find_mnemonic(older);
  }
  return core::find_mnemonic(name);
}

void assemble_instruction(Context& context, core::Mnemonic mnemonic, Cursor& cursor) {
  // XDUMP without operands is another instruction.
  if (mnemonic.opcode->assist == core::Assist::dump_storage && cursor.at_end())
    mnemonic.opcode =
        &*std::ranges::find(core::opcodes(), core::Assist::dump_registers, &core::Opcode::assist);
  const unsigned length = core::instruction_length(mnemonic.opcode->code);
  context.align(2, true);
  if (context.pass.final()) context.code.mark_instruction();
  assemble_fixed_length(context, cursor, length, 'I', [&](Scope& scope) {
    return InstructionEncoder{context, scope, mnemonic, cursor}.bytes();
  });
}

void assemble_ccw(Context& context, Cursor& cursor) {
  context.align(8, true);
  assemble_fixed_length(context, cursor, 8, 'W',
                        [&](Scope& scope) { return ccw_bytes(context, scope, cursor); });
}

}  // namespace s370::tools::assembler
