#include "core/timing/usage.hpp"

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

namespace s370::core {
namespace {

/// In `uses`: r reads R1 and w writes it; p reads the odd register after R1 and q writes it; 2
/// reads R2 or R3; f and g fetch the first and second operand in storage; s stores; c sets the
/// code; b branches.
struct Rule {
  std::string_view mnemonics;
  std::string_view uses;
};

constexpr Rule rules[] = {
    {"LR", "w2"},
    {"LPR LNR LTR LCR", "w2c"},
    {"AR SR ALR SLR NR OR XR", "rw2c"},
    {"CR CLR", "r2c"},
    {"MR", "pwq2"},
    {"DR", "rpwq2"},
    {"LA", "w"},
    {"L LH CVB", "wf"},
    {"IC MH", "rwf"},
    {"A S AH SH AL SL N O X ICM", "rwfc"},
    {"C CH CL CLM", "rfc"},
    {"M", "pwqf"},
    {"D", "rpwqf"},
    {"ST STH STC CVD STCM", "rs"},
    {"SRL SLL", "rw"},
    {"SRA SLA", "rwc"},
    {"SRDL SLDL", "rpwq"},
    {"SRDA SLDA", "rpwqc"},
    {"LM", "f"},
    {"STM MVI", "s"},
    {"TM CLI", "fc"},
    {"NI OI XI TS SRP", "fsc"},
    {"CS", "rw2fsc"},
    {"CDS", "rpwq2fsc"},
    {"MVC MVCIN PACK UNPK", "gs"},
    {"MVN MVZ MVO TR MP DP", "fgs"},
    {"NC OC XC AP SP ED EDMK", "fgsc"},
    {"CLC CP TRT", "fgc"},
    {"ZAP", "gsc"},
    {"MVCL", "rpwq2gsc"},
    {"CLCL", "rpwq2fgc"},
    {"BC BCR", "b"},
    {"BAL BALR BAS BASR", "wb"},
    {"BCT BCTR", "rwb"},
    {"BXH BXLE", "rw2b"},
};

std::string_view uses_of(const Opcode& opcode) {
  static const auto by_row = [] {
    std::vector<std::string_view> all(opcodes().size());
    for (auto [names, uses] : rules) {
      while (!names.empty()) {
        const std::string_view name = names.substr(0, names.find(' '));
        names.remove_prefix(std::min(names.size(), name.size() + 1));
        all[find_opcode(name) - opcodes().data()] = uses;
      }
    }
    return all;
  }();
  return by_row[&opcode - opcodes().data()];
}

constexpr RegisterSet unless_zero(unsigned r) { return 1U << r & ~1U; }

void add_floating_point(Usage& usage, const Opcode& opcode, unsigned r1, unsigned r2) {
  using enum Arithmetic;
  const Arithmetic kind = opcode.arithmetic;
  const bool rr = opcode.syntax == Syntax::rr;
  usage.unit = kind == load       ? (rr ? Unit::copy : Unit::load)
               : kind == store    ? Unit::store
               : kind >= multiply ? Unit::multiplier
                                  : Unit::adder;
  usage.stores = kind == store;
  usage.fetches[0] = !rr && kind != store;
  if (rr) usage.reads = floating_set(r2, opcode.operand_size);
  if (kind == store || kind >= compare) usage.reads |= floating_set(r1, opcode.operand_size);
  if (kind != store && kind != compare) usage.writes = floating_set(r1, opcode.result_size);
  if (kind == sign || kind == compare || kind == add) usage.writes |= condition_code_set;
}

/// The instruction unit counts and tests for a loop itself. A link holds the condition code, so the
/// fixed-point unit makes it.
void add_branch(Usage& usage, const Opcode& opcode, unsigned r1, unsigned r2) {
  const bool links = usage.writes != 0 && usage.reads == 0;
  usage.branches = true;
  usage.unit = links ? Unit::fixed : Unit::instruction;
  usage.at_issue |= std::exchange(usage.reads, 0);
  if (opcode.syntax == Syntax::rr) usage.at_issue |= unless_zero(r2);
  if (opcode.syntax == Syntax::rs) usage.at_issue |= 1U << (r2 | 1);
  const bool tests = is_branch_on_condition(opcode) && r1 != 0 && r1 != 15;
  if (tests || opcode.mnemonic.starts_with("BAL")) usage.reads = condition_code_set;
  if (is_branch_on_condition(opcode) && r1 == 0) usage = {};
}

/// The registers that the letters cannot name.
void add_implied(Usage& usage, std::string_view name, unsigned r1, unsigned r2) {
  const RegisterSet range =
      ((2U << ((r2 - r1) & 15)) - 1) * 0x10001 << r1 >> 16;  // from 15 on to 0
  const RegisterSet both = name == "TRT"                      ? 6
                           : name == "EDMK"                   ? 2
                           : name == "MVCL" || name == "CLCL" ? 3U << r2
                                                              : 0;
  usage.reads |= both | (name == "STM" ? range : name == "CDS" ? 3U << r2 : 0);
  usage.writes |= both | (name == "LM" ? range : 0);
}

}  // namespace

Usage usage_of(const Work& work) {
  Usage usage;
  if (work.opcode == nullptr) return usage;
  const Opcode& opcode = *work.opcode;
  const unsigned r1 = work.second_byte >> 4;
  const unsigned r2 = work.second_byte & 15;
  usage.at_issue = unless_zero(work.bases[0]) | unless_zero(work.bases[1]) |
                   (opcode.syntax == Syntax::rx ? unless_zero(r2) : 0);
  if (opcode.floating_point()) {
    add_floating_point(usage, opcode, r1, r2);
    return usage;
  }
  const std::string_view uses = uses_of(opcode);
  if (uses.empty()) {
    if (opcode.code == execute_code) usage.at_issue |= unless_zero(r1);
    usage.drains = opcode.privileged || opcode.mnemonic == "STCK" || opcode.mnemonic == "SPM";
    return usage;
  }
  const auto has = [&](char letter) { return u32{uses.find(letter) != std::string_view::npos}; };
  usage.unit = Unit::fixed;
  usage.reads = (has('r') | has('p') << 1) << r1 | has('2') << r2;
  usage.writes = (has('w') | has('q') << 1) << r1 | has('c') << condition_code_register;
  usage.fetches = {has('f') != 0 && work.lengths[0] != 0, has('g') != 0 && work.lengths[1] != 0};
  usage.stores = has('s') != 0 && work.lengths[0] != 0;
  add_implied(usage, opcode.mnemonic, r1, r2);
  if (has('b') != 0) add_branch(usage, opcode, r1, r2);
  return usage;
}

}  // namespace s370::core
