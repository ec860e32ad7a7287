#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <map>
#include <memory>
#include <numeric>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "core/isa/opcode.hpp"
#include "core/timing/cost_cache.hpp"
#include "core/timing/serial.hpp"
#include "tests/core/cpu/case_generator.hpp"
#include "tests/core/timing/timed.hpp"

namespace s370::test {
namespace {

using core::Machine;

/// The cycles of the one instruction at `address`.
int cycles_at(Machine& machine, std::uint32_t address, const Bytes& code,
              core::Registers registers) {
  registers.psw = {address};
  machine.write(address, code);
  machine.set_registers(registers);
  const std::uint64_t before = machine.cycles();
  machine.run(1);
  return static_cast<int>(machine.cycles() - before);
}

/// The environment's `variable` may name another file of counts. The counts leave out `refill`,
/// the cycles of the instruction that holds the third halfword of a doubleword. Loads and stores
/// must always be exact.
void expect_the_microcodes_counts(const char* model, const char* path, const char* variable,
                                  int refill, bool exact) {
  const char* other = std::getenv(variable);
  std::ifstream file{other != nullptr ? other : path};
  Machine machine = machine_for(model, "");
  std::uint32_t row = 0;
  std::map<std::string, std::pair<double, int>> errors;
  for (std::string line; std::getline(file, line);) {
    std::istringstream fields{line};
    std::string name;
    core::Registers registers{};
    double cycles = 0;
    if (!(fields >> name >> std::hex >> registers.fpr[0] >> registers.fpr[2] >> std::dec >> cycles))
      continue;
    const core::Opcode* opcode = core::find_opcode(name);
    registers.gpr[1] = 0x1100;
    Bytes operand;
    put(operand, 0, registers.fpr[2], 8);
    machine.write(0x1100, operand);
    const bool rr = name.ends_with('R');
    const std::uint32_t halfword = row++ % 4;
    const Bytes code{opcode->code, static_cast<std::uint8_t>(rr ? 4 : 0), 0x10, 0};
    const int counted = cycles_at(machine, 0x1000 + 2 * halfword, code, registers) -
                        (halfword == 2 || (halfword == 1 && !rr) ? refill : 0);
    const double error = std::abs(counted - cycles) / cycles;
    const bool moves = name[0] == 'L' || name.starts_with("ST");
    if (moves || exact) {
      EXPECT_EQ(error, 0) << line;
    }
    if (!moves) {
      errors[name].first += 100 * error;
      ++errors[name].second;
    }
  }
  ASSERT_EQ(errors.size(), 30U);
  double sum = 0;
  for (const auto& [name, each] : errors) {
    const double mean = each.first / each.second;
    fmt::print("{} {:.2f}%, ", name, mean);
    EXPECT_LT(mean, 3) << name;
    sum += mean;
  }
  fmt::print("mean {:.2f}%\n", sum / 30);
  EXPECT_LT(sum / 30, 1);
}

TEST(Serial, Model50PredictsTheMicrocode) {
  expect_the_microcodes_counts("360-50", S370_SOURCE_DIR "/tests/data/model50.tsv", "S370_MODEL50",
                               0, false);
}

TEST(Serial, Model65GivesExactlyTheCountsThatItWasNotFittedTo) {
  expect_the_microcodes_counts("360-65", S370_SOURCE_DIR "/tests/data/model65.tsv", "S370_MODEL65",
                               1, true);
}

/// At each halfword of a doubleword. R11 is a branch address at the same halfword of another.
std::array<int, 4> model65_cycles(const std::string& code) {
  Machine machine = machine_for("360-65", "");
  machine.write(0x2000, from_hex("00000001 0000001C"));  // a divisor, and packed decimal
  core::Registers registers{.gpr = {0, 0, 0, 1, 0xFFFFFFFF, 2}};
  registers.gpr[12] = 0x2000;
  std::array<int, 4> cycles{};
  for (std::uint32_t i = 0; i < 4; ++i) {
    registers.gpr[11] = 0x1800 + 2 * i;
    cycles[i] = cycles_at(machine, 0x1000 + 2 * i, from_hex(code), registers);
  }
  return cycles;
}

TEST(Serial, Model65GivesTheMeanLeastAndMostOverADoubleword) {
  std::ifstream file{S370_SOURCE_DIR "/tests/data/model65_general.tsv"};
  int rows = 0;
  for (std::string line; std::getline(file, line);) {
    std::istringstream fields{line.substr(line.find('\t') + 1)};
    std::string code;
    double mean = 0;
    int least = 0;
    int most = 0;
    if (!(fields >> code >> mean >> least >> most)) continue;
    const std::array<int, 4> cycles = model65_cycles(code);
    EXPECT_EQ(std::accumulate(cycles.begin(), cycles.end(), 0), 4 * mean) << line;
    EXPECT_EQ(std::ranges::min(cycles), least) << line;
    EXPECT_EQ(std::ranges::max(cycles), most) << line;
    ++rows;
  }
  EXPECT_EQ(rows, 154);
}

TEST(Serial, Model65FollowsTheAddresses) {
  using Cycles = std::array<int, 4>;
  EXPECT_EQ(model65_cycles("1823"), (Cycles{3, 3, 4, 3})) << "LR";
  EXPECT_EQ(model65_cycles("5A20C000"), (Cycles{5, 7, 7, 6})) << "A";
  EXPECT_EQ(model65_cycles("47F0B002"), (Cycles{5, 5, 8, 5})) << "B, by its target";
  EXPECT_EQ(model65_cycles("8C20007F")[3], 37) << "SRDL by 63";
  EXPECT_EQ(model65_cycles("9023C004")[3], 8) << "STM of 2, across a boundary";
  EXPECT_EQ(model65_cycles("D207C100C201")[3], 23) << "MVC of 8, a byte at a time";
}

TEST(Serial, GivesTheTablesFigures) {
  EXPECT_EQ(cycles_of("360-50", "4A10C000"), 11U) << "AH, 5.5 microseconds";
  EXPECT_EQ(cycles_of("360-50", "4A11C000"), 12U) << "indexed";
  EXPECT_EQ(cycles_of("360-50", "9829C000"), 31U) << "LM of 8";
  EXPECT_EQ(cycles_of("360-50", "D21FC100C200"), 66U) << "MVC of 32";
  EXPECT_EQ(cycles_of("p390", "2D02"), 69U);
  EXPECT_EQ(cycles_of("p390", "6800C001"), 6U) << "LD, unaligned";
  EXPECT_EQ(cycles_of("p390", "47F0C004"), 4U);
  EXPECT_EQ(cycles_of("p390", "4700C004"), 1U);
  EXPECT_EQ(cycles_of("p390", "4120C100 413000FA 0E24"), 2U + 77) << "MVCL of 250";
}

/// Each instruction has each term with a chance of one in `rarity`. Tenths are inexact, so the
/// order of summation shows.
std::shared_ptr<const core::Profile> random_serial_profile(Random& random, unsigned rarity) {
  auto profile = std::make_shared<core::Profile>(*core::built_in_profile("360-50"));
  for (core::Cost& cost : profile->costs) {
    const bool whole = random.one_in(2);
    const auto figure = [&] { return whole ? random.below(16) : random.between(-30, 90) / 10.0; };
    cost = {.listed = true, .cycles = random.between(1, random.one_in(8) ? 600 : 60) / 2.0};
    for (const core::Term& term : core::terms) {
      if (!random.one_in(rarity)) continue;
      if (term.number != nullptr) {
        cost.*term.number = term.name.starts_with("per_") ? std::abs(figure()) : figure();
      } else {
        (cost.*term.list).resize(term.size != 0 ? term.size : 1 + random.below(8));
        std::ranges::generate(cost.*term.list, figure);
      }
    }
  }
  return profile;
}

std::vector<std::shared_ptr<const core::Profile>> serial_profiles(Random& random) {
  std::vector profiles{core::built_in_profile("360-50"), core::built_in_profile("360-65"),
                       core::built_in_profile("p390")};
  for (const unsigned rarity : {2, 3, 4, 4, 6, 6, 10, 30})
    profiles.push_back(random_serial_profile(random, rarity));
  return profiles;
}

/// Steps one case, and works out its cycles from no more than each function is entitled to know.
void expect_the_steps_cycles(Machine& machine, const core::Profile& profile,
                             core::CostCaches& cost_caches, const Case& each,
                             std::uint32_t address) {
  core::Registers before = each.registers;
  before.psw = core::Psw{address}
                   .with_condition_code(before.psw.condition_code())
                   .with_program_mask(before.psw.program_mask());
  machine.write(each.area_address, each.area);
  machine.write(address, each.instruction);
  machine.set_registers(before);
  core::TimedInstruction timed = core::TimedInstruction::of(machine.instruction_at(address));
  if (timed.opcode == nullptr) return;
  const core::Opcode& opcode = *timed.opcode;
  const core::Fields fields = core::decode_fields(opcode.syntax, each.instruction.data());
  const auto base = [&](unsigned r) { return r == core::no_register ? 0 : before.gpr[r]; };
  const bool rx = opcode.syntax == core::Syntax::rx;
  const std::array operands{
      (base(fields.b1) + fields.d1 + (has_index(opcode.syntax) ? base(fields.r2) : 0)) &
          core::address_mask,
      (base(fields.b2) + fields.d2) & core::address_mask};
  const auto pair = [&](unsigned r) {
    return fpu::Uint128{before.fpr[r / 2 % 4]} << 64 | before.fpr[(r / 2 + 1) % 4];
  };
  const fpu::Uint128 first = pair(fields.r1);
  fpu::Uint128 second = pair(fields.r2);
  if (rx) {
    for (const std::uint8_t byte : machine.read(operands[0], 16)) second = second << 8 | byte;
  }

  const std::uint64_t begin = machine.cycles();
  core::Executed executed;
  const core::Stop stop = machine.step(executed);
  if (!executed.began) return;
  const bool interrupted =
      executed.program_interruption != 0 || stop.reason == core::Stop::Reason::supervisor_call;
  const std::uint64_t cycles = machine.cycles() - begin - (interrupted ? profile.interruption : 0);
  const core::Psw after = machine.registers().psw;
  if (executed.branched)
    timed.branch_to(static_cast<std::uint32_t>(after.bits) & core::address_mask);
  const auto what = [&] {
    return fmt::format("{} {:032X} {:032X}", opcode.mnemonic, first, second);
  };

  if (core::CostCache* cost_cache = cost_caches.find(timed)) {
    ASSERT_EQ((*cost_cache)(fpu::detail::high(first), fpu::detail::high(second)), cycles) << what();
  }
  const core::Dependence dependence = core::dependence_of(profile, timed);
  const bool unaligned = rx && operands[0] % opcode.boundary != 0;
  if (opcode.syntax == core::Syntax::shift && fields.b1 == core::no_register)
    timed.operands[0] = fields.d1;
  if (dependence == core::Dependence::alignment) timed.unaligned = unaligned;
  if (dependence != core::Dependence::data) {
    ASSERT_EQ(core::serial_cycles(profile, timed, 0, nullptr), cycles) << what();
  }
  if (opcode.has_hidden_work()) return;
  timed.operands = operands;
  timed.unaligned = unaligned;
  timed.negative = opcode.syntax == core::Syntax::rr && before.gpr[fields.r2] >> 31 != 0;
  timed.zero_code = after.condition_code() == 0;
  const fpu::ProgramMask mask{static_cast<std::uint8_t>(before.psw.program_mask())};
  ASSERT_EQ(core::serial_cycles(profile, timed, first, second, mask), cycles) << what();
}

TEST(Serial, CountsWithoutStepsAsWithThem) {
  Random random{1};
  for (const auto& profile : serial_profiles(random)) {
    Machine machine{{.host_supervisor = true, .profile = profile}};
    core::CostCaches cost_caches{*profile};
    for (const core::Opcode& opcode : core::opcodes()) {
      if (opcode.privileged) continue;
      for (int i = 0; i < 20 && !HasFailure(); ++i) {
        Case each = random_case(random, opcode);
        expect_the_steps_cycles(machine, *profile, cost_caches, each, 0x2000 + 2 * random.below(4));
      }
    }
  }
}

/// A cached cost is wrong only when two operations that differ share a key, so this needs many.
TEST(Serial, RemembersOnlyWhatCostsTheSame) {
  Random random{2};
  for (const auto& profile : serial_profiles(random)) {
    Machine machine{{.host_supervisor = true, .profile = profile}};
    core::CostCaches cost_caches{*profile};
    for (const core::Opcode& opcode : core::opcodes()) {
      if (!opcode.floating_point() || opcode.syntax != core::Syntax::rr) continue;
      for (int i = 0; i < 1000 && !HasFailure(); ++i) {
        Case each{.instruction = {opcode.code, 0x04}};
        each.registers.psw = core::Psw{}.with_program_mask(random.below(16));
        auto& fpr = each.registers.fpr = boundary_operands(random, opcode.operand_size);
        if (random.one_in(2)) {
          for (std::uint64_t& x : fpr)
            x = (random.bits() & 0x81FF'FFFF'FFFF'FFFF) | std::uint64_t{0x40} << 56;
        }
        expect_the_steps_cycles(machine, *profile, cost_caches, each, 0x2000);
      }
    }
  }
}

TEST(Serial, KnowsWhatTheCyclesDependOn) {
  using enum core::Dependence;
  const auto dependence = [](const char* model, const char* code) {
    return core::dependence_of(
        *core::built_in_profile(model),
        core::TimedInstruction::of(machine_for(model, code).instruction_at(0x1000)));
  };
  EXPECT_EQ(dependence("p390", "6A00C000"), none) << "AD";
  EXPECT_EQ(dependence("p390", "6800C000"), alignment) << "LD";
  EXPECT_EQ(dependence("p390", "0E24"), data) << "MVCL";
  EXPECT_EQ(dependence("360-50", "2202"), data) << "LTDR";
  EXPECT_EQ(dependence("360-65", "2202"), none) << "LTDR";
  EXPECT_EQ(dependence("360-65", "6A00C000"), data) << "AD";
  EXPECT_EQ(dependence("360-65", "4720C000"), none) << "BH";
  EXPECT_EQ(dependence("360-65", "89200003"), none) << "SLL";
  EXPECT_EQ(dependence("360-65", "89201003"), data) << "SLL by a register";
}

}  // namespace
}  // namespace s370::test
