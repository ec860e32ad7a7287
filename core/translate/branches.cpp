// Branches, as in core/instructions/branching.hpp.
#include <algorithm>
#include <optional>
#include <string_view>

#include "core/translate/emitter.hpp"

namespace s370::core::translate {
namespace {

/// Returns the host's condition for a mask of 1 to 14. Code 3 is the only value whose negative
/// overflows, and so stays negative.
CondCode test_mask(Emitter& a, unsigned mask) {
  if ((mask & 8) != 0) return asmjit::x86::negateCond(test_mask(a, ~mask & 7));
  if (mask == 2 || mask == 5 || mask == 7) {
    a.cmp(a.condition(), 0);
    return mask == 2 ? CondCode::kG : mask == 5 ? CondCode::kL : CondCode::kNE;
  }
  a.mov(rax, a.condition());
  mask == 6 ? a.add(rax, rax) : a.neg(rax);
  if (mask == 4) a.test(rax, rax);
  return mask == 1   ? CondCode::kO
         : mask == 3 ? CondCode::kS
         : mask == 4 ? CondCode::kG
                     : CondCode::kNE;
}

// Each of these does all but the jump, and returns the host's condition for it, if it has one.
using Taken = std::optional<CondCode>;

Taken branch_on_condition(Emitter& a, const Fields& f) {
  return a.site().may_branch && f.r1 != 15 ? Taken{test_mask(a, f.r1)} : Taken{};
}

Taken branch_on_count(Emitter& a, const Fields& f) {
  a.mov(eax, a.gpr(f.r1));
  a.sub(eax, 1);
  a.mov(a.gpr(f.r1), eax);
  return CondCode::kNE;
}

template <CondCode Comparison>
Taken branch_on_index(Emitter& a, const Fields& f) {
  a.mov(ecx, a.gpr(f.r2 | 1));
  a.mov(eax, a.gpr(f.r1));
  a.add(eax, a.gpr(f.r2));
  a.mov(a.gpr(f.r1), eax);
  a.cmp(eax, ecx);
  return Comparison;
}

Taken branch_and_save(Emitter& a, const Fields& f) {
  a.mov(a.gpr(f.r1), a.site().next());
  return {};
}

Taken branch_and_link(Emitter& a, const Fields& f) {
  const Site& site = a.site();
  for (const Gp& each : {ecx, edx, r11d}) a.xor_(each, each);
  a.cmp(rcx, a.condition());
  a.setne(cl);
  a.setl(dl);
  a.seto(r11b);
  a.add(ecx, edx);
  a.lea(ecx, asmjit::x86::ptr(rcx, r11, 1));
  a.shl(ecx, 4);
  a.or_(cl, a.in_state(a.state().program_mask));
  a.shl(ecx, 24);
  a.or_(ecx, static_cast<i32>(site.instruction.length() << 29 | site.next()));
  a.mov(a.gpr(f.r1), ecx);
  return {};
}

struct BranchWriter {
  std::string_view mnemonic;
  Taken (*write)(Emitter&, const Fields&);
};

constexpr BranchWriter branch_writers[] = {
    {"BC", branch_on_condition},
    {"BCR", branch_on_condition},
    {"BCT", branch_on_count},
    {"BCTR", branch_on_count},
    {"BXH", branch_on_index<CondCode::kG>},
    {"BXLE", branch_on_index<CondCode::kLE>},
    {"BAS", branch_and_save},
    {"BASR", branch_and_save},
    {"BAL", branch_and_link},
    {"BALR", branch_and_link},
};

}  // namespace

bool write_branch(Emitter& a) {
  const Site& site = a.site();
  const auto* writer =
      std::ranges::find(branch_writers, site.opcode->mnemonic, &BranchWriter::mnemonic);
  if (writer == std::end(branch_writers)) return false;
  if (site.may_branch && site.opcode->syntax == Syntax::rr) {
    a.mov(esi, a.gpr(site.fields.r2));
    a.and_(esi, address_mask);
  } else if (site.may_branch) {
    a.form_addresses();
  }
  const Taken taken = writer->write(a, site.fields);
  if (!site.may_branch) return true;
  const Label not_taken = a.newLabel();
  if (taken) a.j(asmjit::x86::negateCond(*taken), not_taken);
  a.take_branch();
  a.bind(not_taken);
  return true;
}

}  // namespace s370::core::translate
