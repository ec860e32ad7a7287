// Every row of the opcode table against the machine.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include "core/cpu/step.hpp"
#include "core/isa/effects.hpp"
#include "s370/core/supervisor.hpp"
#include "tests/core/cpu/case_generator.hpp"

namespace s370::test {
namespace {

using core::Arithmetic, core::Flow, core::Length, core::Opcode, core::Syntax;
using core::u32, core::u64, core::u8;
namespace trait = core::trait;

constexpr u32 code_address = 0x2000;
constexpr u32 dd_name_address = 0x2010;

/// Logs all that ASSIST sends out.
class LoggingDevices : public core::Devices {
 public:
  void dump_registers(const core::Registers& r) override {
    log += fmt::format("{} {} {}", r.gpr, r.fpr, r.psw.bits);
  }
  void dump_storage(u32 address, std::span<const u8> bytes) override {
    log += fmt::format("{} {}", address, bytes);
  }
  core::Transfer read(unsigned /*unit*/, core::Form /*form*/, std::size_t /*room*/,
                      Bytes& record) override {
    record = {0xC1};
    return {};
  }
  core::Transfer write(unsigned /*unit*/, core::Form /*form*/,
                       std::span<const u8> record) override {
    log += fmt::format("{}", record);
    return {};
  }
  std::optional<core::DataDefinition> open_data_set(const std::string& name,
                                                    core::Access /*access*/) override {
    log += name;
    return core::DataDefinition{};
  }

  std::string log;
};

/// What the machine did with one case.
struct Observed {
  core::Stop stop;
  core::Executed executed;
  core::Registers after;
  Bytes area;
  bool changed_controls = false;
  std::string rest;  ///< all of the outcome that is not in a register

  bool completed() const { return executed.began && executed.program_interruption == 0; }
};

class Rows : public testing::Test {
 protected:
  Rows() { machine_.state().guards.at(0x800) = 0; }  // opens the block that holds the operands

  /// In the supervisor state, with operands that the control instructions and ASSIST accept.
  static Case case_for(Random& random, const Opcode& row) {
    Case each = random_case(random, row);
    auto& gpr = each.registers.gpr;
    each.registers.psw = each.registers.psw.with_address(code_address).with_field(15, 1, 0);
    const core::Effects effects = effects_of(instruction_of(each));
    if (row.privileged && row.syntax == Syntax::rr) {
      gpr[effects.fields.r1] &= ~8U;
      gpr[effects.fields.r2] &= ~15U;
    }
    if (row.assist != core::Assist::none && random.one_in(2)) {
      if ((effects.address_reads & 2) == 0) gpr[1] = dd_name_address;
      gpr[0] = random.below(20);
      for (u8& byte : each.area) byte = random.pick<u8>({0x40, 0xF1, 0xF7});
    }
    return each;
  }

  static core::Instruction instruction_of(const Case& each) {
    core::Instruction instruction{code_address};
    std::copy_n(each.instruction.begin(), core::instruction_length(each.instruction[0]),
                instruction.bytes.begin());
    return instruction;
  }

  Observed run(const Case& each) {
    core::State& state = machine_.state();
    LoggingDevices devices;
    core::Supervisor supervisor{
        machine_, {code_address, code_address + 0x100, code_address}, devices};
    machine_.write(each.area_address, each.area);
    machine_.write(subject_address, each.subject);
    machine_.write(code_address, each.instruction);
    machine_.write(dd_name_address, from_hex("C1C24040 40404040"));
    machine_.set_registers(each.registers);
    rewind(state, 0);  // for the clock
    const auto control = state.control;

    Observed seen;
    seen.stop = machine_.step(seen.executed);
    if (seen.stop.reason == core::Stop::Reason::supervisor_call &&
        seen.stop.code == core::assist_call) {
      const core::Describing describing{state, seen.executed, true};
      if (supervisor.serve(seen.stop)) seen.executed.began = false;
    }
    seen.after = machine_.registers();
    seen.area = machine_.read(each.area_address, each.area.size());
    seen.rest = fmt::format("{:X} {} {}", seen.after.psw.with_condition_code(0).bits,
                            seen.executed.program_interruption, devices.log);
    for (const auto& store : seen.executed.stores) {
      seen.rest +=
          fmt::format(" {:X}={}", store.address, machine_.read(store.address, store.before.size()));
    }
    static const decltype(state.keys) no_keys{};
    seen.changed_controls = state.control != control || state.keys != no_keys;
    if (seen.changed_controls) {
      const auto* key = std::ranges::max_element(state.keys);
      seen.rest += fmt::format(" {} {}={}", state.control, key - state.keys.data(), *key);
      state.control = control;
      state.keys = no_keys;
    }
    return seen;
  }

  /// Cuts a byte off one end of a storage operand.
  struct Cut {
    int operand = -1;
    bool first_byte = false;
  };

  /// What the rows allow an instruction and its subject.
  struct Claims {
    core::RegisterSet reads = 0;
    core::RegisterSet writes = 0;
    std::vector<core::StorageOperand> storage;

    void add(const core::Effects& effects, const core::Registers& registers, Cut cut) {
      reads |= effects.reads | effects.address_reads;
      writes |= effects.writes;
      auto operands = storage_operands(effects, registers.gpr);
      // The supervisor decides these lengths.
      const Length rule = effects.opcode->lengths[0];
      if (rule == Length::number) operands[0].length = area_size;
      if (rule == Length::area && operands[0].length == 0) operands[0].length = registers.gpr[0];
      if (cut.operand >= 0 && operands.at(cut.operand).length != 0) {
        operands.at(cut.operand).address += u32{cut.first_byte};
        --operands.at(cut.operand).length;
      }
      storage.insert(storage.end(), operands.begin(), operands.end());
    }

    bool allows(bool core::StorageOperand::*access, u32 address) const {
      return std::ranges::any_of(storage, [&](const core::StorageOperand& each) {
        return each.*access && ((address - each.address) & core::address_mask) < each.length;
      });
    }
  };

  static u64 value_of(const core::Registers& registers, unsigned r) {
    if (r == core::condition_code_register) return registers.psw.condition_code();
    return r < core::first_floating_register ? registers.gpr[r]
                                             : registers.fpr[r - core::first_floating_register];
  }

  /// Changes all that is not claimed to be read. A short result leaves the right half of its
  /// register, so only the left is changed.
  static Case disturbed(Case each, const Claims& claims, Random& random) {
    core::Registers& registers = each.registers;
    for (unsigned r = 0; r < 16; ++r) {
      if ((claims.reads & core::general_set(r)) == 0)
        registers.gpr[r] ^= static_cast<u32>(random.bits());
    }
    for (unsigned r = 0; r < 8; r += 2) {
      if ((claims.reads & core::floating_set(r, 8)) == 0)
        registers.fpr[r / 2] ^= random.bits() << 32;
    }
    if ((claims.reads & core::condition_code_set) == 0)
      registers.psw = registers.psw.with_condition_code(random.below(4));
    const auto disturb = [&](std::span<u8> bytes, u32 address) {
      for (u8& byte : bytes) {
        if (!claims.allows(&core::StorageOperand::fetched, address++)) byte = random.byte();
      }
    };
    disturb(each.area, each.area_address);
    disturb(each.subject, subject_address);
    return each;
  }

  /// Runs each case twice, the second time disturbed. Says what the machine read or wrote beyond
  /// what `row` claims, if anything.
  std::string unclaimed(const Opcode& row, Cut cut, int cases) {
    Random random{row.code};
    for (int i = 0; i < cases; ++i) {
      const Case each = case_for(random, row);
      const Observed seen = run(each);
      if (!seen.completed()) continue;
      Claims claims;
      claims.add(effects_of(row, instruction_of(each)), each.registers, cut);
      if (seen.executed.subject)
        claims.add(effects_of(*seen.executed.subject), each.registers, {-1, false});
      const auto fault = [&](const std::string& what) {
        return fmt::format("seed {}: {} {}", seed(), disassemble(seen.executed.instruction), what);
      };
      for (const auto& store : seen.executed.stores) {
        for (u32 at = store.address; at < store.address + store.before.size(); ++at) {
          if (!claims.allows(&core::StorageOperand::stored, at)) return fault("stores elsewhere");
        }
      }
      const Observed again = run(disturbed(each, claims, random));
      if (again.rest != seen.rest) return fault("reads more");
      for (unsigned r = 0; r <= core::condition_code_register; ++r) {
        const bool written = (claims.writes >> r & 1) != 0;
        if (value_of(seen.after, r) != value_of(written ? again.after : each.registers, r))
          return fault(fmt::format("{} register {}", written ? "reads more for" : "writes", r));
      }
    }
    return {};
  }

  /// Whether the case came out as a move of bytes would.
  static bool moved(const Case& each, const Observed& seen) {
    const core::Effects effects = effects_of(instruction_of(each));
    const auto [first, second] = storage_operands(effects, each.registers.gpr);
    const auto offset = [&](u32 address) {
      return (address - each.area_address) & core::address_mask;
    };
    const core::Fields& f = effects.fields;
    if (first.stored && second.fetched) {
      if (effects.opcode->lengths[0] == Length::pair && seen.after.psw.condition_code() == 3)
        return true;  // destructive overlap
      Bytes area = each.area;
      const u32 length = std::min(first.length, second.length);
      for (u32 i = 0; i < length; ++i)
        area.at(offset(first.address + i)) = area.at(offset(second.address + i));
      const auto at = length != 0 ? offset(first.address) : 0;
      return std::equal(&area[at], &area[at] + length, &seen.area[at]);
    }
    if (effects.opcode->floating_point() || effects.opcode->privileged ||
        effects.opcode->assist != core::Assist::none)
      return false;
    if (effects.opcode->syntax == Syntax::rr)
      return effects.writes != 0 && seen.after.gpr[f.r1] == each.registers.gpr[f.r2];
    if (!first.stored && (!first.fetched || (effects.writes & 0xFFFF) == 0)) return false;
    Bytes bytes;
    for (unsigned r = f.r1; bytes.size() < first.length; ++r) {
      for (unsigned byte = 0; byte < 4; ++byte) {
        if ((effects.moved_bytes() & 8 >> byte) != 0)
          bytes.push_back(static_cast<u8>(seen.after.gpr[r % 16] >> (24 - 8 * byte)));
      }
    }
    return offset(first.address) + bytes.size() <= area_size &&
           std::equal(bytes.begin(), bytes.end(), &seen.area[offset(first.address)]);
  }

  core::Machine machine_{{.host_supervisor = true}};
};

TEST_F(Rows, NameAllThatIsReadAndWritten) {
  for (const Opcode& row : core::opcodes()) EXPECT_EQ(unclaimed(row, {}, 80), "");
}

/// Of one operand, over all values of the second byte.
u32 total_length(const Opcode& row, int operand) {
  u32 total = 0;
  for (unsigned byte = 0; byte < 256; ++byte)
    total += effects_of(row, {0, {row.code, static_cast<u8>(byte)}}).storage.at(operand).length;
  return total;
}

/// Whatever is taken from a row, the machine shows it to be missing.
TEST_F(Rows, NameNothingElse) {
  using namespace trait;
  constexpr core::Traits uses = reads_r1 | writes_r1 | reads_r1_odd | writes_r1_odd | reads_r2 |
                                reads_r2_pair | writes_r2_pair | reads_r1_to_r3 | writes_r1_to_r3 |
                                reads_cc | sets_cc | reads_gr0 | reads_gr1 | writes_gr1 |
                                updates_gr2 | reads_all | fetches | stores | fetches_second;
  constexpr int cases = 3000;
  for (const Opcode& row : core::opcodes()) {
    for (core::Traits one = 1; one != 0; one <<= 1) {
      if (!row.has(one & uses)) continue;
      Opcode less = row;
      less.traits = (row.traits & ~one) | (one == reads_r2_pair ? reads_r2 : 0);
      EXPECT_NE(unclaimed(less, {}, cases), "") << row.mnemonic << " has needless trait " << one;
    }
    for (const int i : {0, 1}) {
      if (!row.has(i == 0 ? fetches | stores : fetches_second)) {
        const Length rule = row.lengths.at(i);
        EXPECT_TRUE(rule == Length::none || rule == Length::key ||
                    row.assist == core::Assist::limit_dump)
            << row.mnemonic;
        continue;
      }
      EXPECT_NE(unclaimed(row, {i, true}, cases), "") << row.mnemonic << " begins later";
      if (row.lengths.at(i) == Length::number) continue;
      EXPECT_NE(unclaimed(row, {i, false}, cases), "") << row.mnemonic << " ends sooner";
      for (const Length rule : {Length::l1, Length::l2, Length::words, Length::mask}) {
        Opcode other = row;
        other.lengths.at(i) = rule;
        if (total_length(other, i) >= total_length(row, i)) continue;
        EXPECT_NE(unclaimed(other, {}, cases), "") << row.mnemonic << " has a tighter rule";
      }
    }
  }
}

TEST_F(Rows, TellTheFlowAndTheKind) {
  using enum core::Stop::Reason;
  for (const Opcode& row : core::opcodes()) {
    SCOPED_TRACE(row.mnemonic);
    Random random{row.code};
    Case in_problem_state = case_for(random, row);
    in_problem_state.registers.psw = in_problem_state.registers.psw.with_field(15, 1, 1);
    EXPECT_EQ(row.privileged, run(in_problem_state).executed.program_interruption == 2);
    EXPECT_EQ(row.has(trait::drains),
              row.privileged || row.mnemonic == "SPM" || row.mnemonic == "STCK");

    int completed = 0, branches = 0, links = 0, steps = 0, jumps = 0, subjects = 0, calls = 0,
        assists = 0, data_checks = 0, controls = 0, moves = 0;
    for (int i = 0; i < 150; ++i) {
      const Case each = case_for(random, row);
      const Observed seen = run(each);
      data_checks += int{seen.executed.program_interruption == 7};
      if (!seen.completed()) continue;
      ++completed;
      subjects += int{seen.executed.subject.has_value()};
      if (seen.executed.subject) continue;
      const core::Effects effects = effects_of(instruction_of(each));
      const bool branched = seen.executed.branched;
      ASSERT_TRUE(branched ? effects.may_branch : !effects.always_branches);
      const u32 next = code_address + seen.executed.instruction.length();
      const unsigned r1 = r1_of(seen.executed.instruction);
      branches += int{branched};
      links += int{branched && (seen.after.gpr[r1] & core::address_mask) == next};
      steps += int{branched && seen.after.gpr[r1] != each.registers.gpr[r1]};
      jumps += int{!branched && seen.after.psw.address() != next};
      calls += int{seen.stop.reason == supervisor_call && seen.stop.code != core::assist_call};
      assists += int{seen.stop.reason == supervisor_call && seen.stop.code == core::assist_call};
      controls += int{seen.changed_controls};
      moves += int{moved(each, seen)};
    }
    const Flow flow = subjects != 0       ? Flow::execute
                      : calls != 0        ? Flow::supervisor_call
                      : jumps != 0        ? Flow::new_psw
                      : branches == 0     ? Flow::next
                      : links == branches ? Flow::link
                      : steps != 0        ? Flow::loop
                                          : Flow::condition;
    EXPECT_EQ(row.flow, flow);
    if (flow == Flow::execute) continue;
    EXPECT_EQ(row.assist != core::Assist::none, assists != 0);
    EXPECT_EQ(row.has(trait::decimal), data_checks != 0);
    EXPECT_EQ(row.has(trait::changes_controls), controls != 0);
    EXPECT_EQ(row.has(trait::moves_bytes), completed != 0 && moves == completed);
  }
}

double value_of_long(u64 bits) {
  const double magnitude = std::ldexp(static_cast<double>(bits << 8 >> 8),
                                      4 * (static_cast<int>(bits >> 56 & 127) - 78));
  return bits >> 63 != 0 ? -magnitude : magnitude;
}

/// What the row says that the instruction leaves in R1.
double result_by(const Opcode& row, double first, double second) {
  switch (row.arithmetic) {
    case Arithmetic::load:
    case Arithmetic::round: return second;
    case Arithmetic::sign:
      return (row.has(trait::clears_sign) ? std::abs(second) : second) *
             (row.has(trait::inverts_sign) ? -1 : 1);
    case Arithmetic::halve: return second / 2;
    case Arithmetic::add: return row.has(trait::subtracts) ? first - second : first + second;
    case Arithmetic::multiply: return first * second;
    case Arithmetic::divide: return first / second;
    default: return first;
  }
}

TEST_F(Rows, TellTheArithmetic) {
  // About 7 and 3, unnormalized, with digits in their right halves.
  constexpr u64 first = 0x4207000000111111;
  constexpr u64 three = 0x4203000000035753;
  for (const Opcode& row : core::opcodes()) {
    if (!row.floating_point()) continue;
    SCOPED_TRACE(row.mnemonic);
    for (const u64 second : {three, three | u64{1} << 63}) {
      Case each{.instruction = {row.code, row.syntax == Syntax::rr ? u8{4} : u8{0}, 0x08, 0x00},
                .registers = {.fpr = {first, 0, second, 0}, .psw = {code_address}},
                .area_address = 0x800};
      put(each.area, 0, second, 8);
      const Observed seen = run(each);
      const u64 result = seen.after.fpr[0];
      EXPECT_NEAR(value_of_long(result), result_by(row, 7, second == three ? 3 : -3), 1e-4);
      EXPECT_EQ(row.has_steps(), !seen.executed.arithmetic.empty());
      EXPECT_EQ(row.arithmetic == Arithmetic::store, !seen.executed.stores.empty());
      EXPECT_EQ(row.has(trait::writes_r1) && row.result_size > 4, result << 32 != first << 32);
      EXPECT_EQ(row.has(trait::unnormalized),
                row.arithmetic == Arithmetic::add && (result >> 52 & 15) == 0);
    }
  }
}

TEST(Effects, AreNoneForAnInstructionThatCannotRun) {
  EXPECT_EQ(effects_of(core::Instruction{}).opcode, nullptr);
  const core::Effects odd_pair = effects_of(core::Instruction{0, {0x5C, 0x30, 0xC0, 0x00}});
  EXPECT_FALSE(odd_pair.valid);
  EXPECT_EQ(odd_pair.reads | odd_pair.address_reads | odd_pair.writes, 0U);
  EXPECT_FALSE(odd_pair.storage[0].fetched);
}

}  // namespace
}  // namespace s370::test
