#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/isa/opcode.hpp"

namespace s370::core {
namespace {

std::string based(unsigned displacement, unsigned base) {
  return base == no_register ? fmt::format("{}", displacement)
                             : fmt::format("{}({})", displacement, base);
}

/// `inner` is an index register or a length.
std::string based(unsigned displacement, unsigned inner, unsigned base) {
  return base == no_register ? fmt::format("{}({})", displacement, inner)
                             : fmt::format("{}({},{})", displacement, inner, base);
}

std::string indexed(const Fields& f) {
  if (f.r2 != no_register) return based(f.d1, f.r2, f.b1);
  return f.b1 == no_register ? based(f.d1, f.b1) : fmt::format("{}(,{})", f.d1, f.b1);
}

std::string operands(Syntax syntax, const Fields& f) {
  switch (syntax) {
    case Syntax::none: break;
    case Syntax::r1:
    case Syntax::i: return fmt::format("{}", f.r1);
    case Syntax::rr: return fmt::format("{},{}", f.r1, f.r2);
    case Syntax::rx: return fmt::format("{},{}", f.r1, indexed(f));
    case Syntax::rs: return fmt::format("{},{},{}", f.r1, f.r2, based(f.d1, f.b1));
    case Syntax::shift: return fmt::format("{},{}", f.r1, based(f.d1, f.b1));
    case Syntax::si: return fmt::format("{},X'{:02X}'", based(f.d1, f.b1), f.r1);
    case Syntax::s: return based(f.d1, f.b1);
    case Syntax::ss: return based(f.d1, f.r1 + 1U, f.b1) + "," + based(f.d2, f.b2);
    case Syntax::ss_two: return based(f.d1, f.r1 + 1U, f.b1) + "," + based(f.d2, f.r2 + 1U, f.b2);
    case Syntax::assist: return indexed(f) + "," + based(f.d2, f.b2);
    case Syntax::ss_round:
      return fmt::format("{},{},{}", based(f.d1, f.r1 + 1U, f.b1), based(f.d2, f.b2), f.r2);
  }
  return {};
}

}  // namespace

const Opcode* find_opcode(std::string_view mnemonic) {
  static const auto by_name = [] {
    std::unordered_map<std::string_view, const Opcode*> all;
    for (const Opcode& row : opcodes()) all.emplace(row.mnemonic, &row);
    return all;
  }();
  const auto found = by_name.find(mnemonic);
  return found != by_name.end() ? found->second : nullptr;
}

Mnemonic find_mnemonic(std::string_view name) {
  if (const Opcode* opcode = find_opcode(name)) return {opcode};
  const bool rr = name.ends_with('R');
  if (rr) name.remove_suffix(1);
  const auto* extended = std::ranges::find(branch_mnemonics, name, &BranchMnemonic::name);
  if (extended == std::end(branch_mnemonics)) return {};
  return {find_opcode(rr ? "BCR" : "BC"), extended->mask};
}

bool is_well_formed(const Instruction& instruction) {
  const Opcode* opcode = find_opcode(instruction);
  if (opcode == nullptr) return false;
  const Syntax syntax = opcode->syntax;
  unsigned zeros = opcode->reserved;
  if (syntax == Syntax::r1 || syntax == Syntax::shift) zeros |= 0x0F;
  if (syntax == Syntax::s || syntax == Syntax::none) zeros |= ~unsigned{opcode->extension_mask};
  if (syntax == Syntax::none &&
      std::count(&instruction.bytes[2], instruction.bytes.data() + 6, 0) != 4)
    return false;
  return (instruction.bytes[1] & zeros) == 0;
}

std::string_view mnemonic(const Instruction& instruction) {
  const Opcode* opcode = find_opcode(instruction);
  return opcode != nullptr ? opcode->mnemonic : "DC";
}

std::string disassemble(const Instruction& instruction) {
  const Opcode* opcode = find_opcode(instruction);
  if (opcode == nullptr) {
    return fmt::format("DC    X'{:02X}'",
                       fmt::join(std::span{instruction.bytes}.first(instruction.length()), ""));
  }
  const Fields f = decode_fields(opcode->syntax, instruction.bytes.data());
  const auto* extended = std::ranges::find(branch_mnemonics, f.r1, &BranchMnemonic::mask);
  if (opcode->flow == Flow::condition && extended != std::end(branch_mnemonics)) {
    return opcode->syntax == Syntax::rr
               ? fmt::format("{:5} {}", std::string{extended->name} + "R", f.r2)
               : fmt::format("{:5} {}", extended->name, indexed(f));
  }
  if (opcode->syntax == Syntax::none) return std::string{opcode->mnemonic};
  return fmt::format("{:5} {}", opcode->mnemonic, operands(opcode->syntax, f));
}

}  // namespace s370::core
