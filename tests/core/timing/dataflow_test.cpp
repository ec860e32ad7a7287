// The overlapped engine on random programs: against the machine's own flow of data, and against a
// unit that ticks.
#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <tuple>
#include <vector>

#include <fmt/format.h>

#include "core/cpu/step.hpp"
#include "core/debug/step.hpp"
#include "core/timing/timer.hpp"
#include "tests/core/cpu/case_generator.hpp"
#include "tests/core/timing/ticking_unit.hpp"
#include "tests/core/timing/timed.hpp"
#include "tests/support/random_program.hpp"

namespace s370::test {
namespace {

std::shared_ptr<core::Profile> random_profile(Random& random) {
  auto profile =
      std::make_shared<core::Profile>(*core::built_in_profile(random.pick({"360-91", "370-195"})));
  if (random.one_in(3)) return profile;
  for (unsigned* places :
       {&profile->operation_stack, &profile->operand_buffers, &profile->store_buffers,
        &profile->add_stations, &profile->multiply_stations, &profile->fixed_stack,
        &profile->loop_branch}) {
    *places = 1 + random.below(6);
  }
  for (unsigned* figure : {&profile->fetch, &profile->store, &profile->instruction_stack})
    *figure = random.below(8);
  profile->conditional_issue = random.one_in(2);
  for (core::Cost& cost : profile->costs) cost.cycles = 1 + random.below(random.pick({2, 2, 9}));
  return profile;
}

/// Few registers and few doublewords, so that instructions depend on one another.
std::vector<core::Work> random_works(Random& random) {
  std::vector<const core::Opcode*> choices;
  for (int count = random.pick({4, 12, 100}); count > 0; --count) {
    const core::Opcode& row = core::opcodes()[random.below(core::opcodes().size())];
    if (!row.privileged && row.extension == 0) choices.push_back(&row);
  }
  for (const char* name : {"BC", "STD", "MD"}) choices.push_back(core::find_opcode(name));
  std::vector<core::Work> works;
  for (int i = 0; i < 120; ++i) {
    const core::Opcode& row = *choices[random.below(choices.size())];
    const auto field = [&](int mask) { return static_cast<std::uint8_t>(random.byte() & mask); };
    const std::uint8_t bytes[] = {row.code,    field(0x77 & ~row.reserved & ~row.extension_mask),
                                  field(0x90), 0,
                                  field(0x90), 0};
    core::Work& work = works.emplace_back(core::Work::of(bytes, 0x1000 + 24 * random.below(3)));
    if (usage_of(work).branches && random.one_in(2)) work.branch_to(0x1000 + 20 * random.below(3));
    for (std::uint32_t& operand : work.operands)
      operand = (random.below(40) - 16) & core::address_mask;
  }
  return works;
}

TEST(Overlapped, EqualsTheCycleByCycleUnit) {
  for (unsigned round = 0; round < 400; ++round) {
    Random random{round};
    const auto profile = random_profile(random);
    const std::vector<core::Work> program = random_works(random);
    const std::uint64_t version = 0;
    core::Timer timer{nullptr, version, profile};
    core::Schedule schedule;
    timer.schedule = &schedule;
    std::vector<Moments> direct;
    const auto take_schedule = [&] {
      for (const auto& phase : schedule.phases) {
        Moments& moments = direct.at(direct.size() - 1 - phase.age);
        if (phase.what == core::Activity::issue) moments.issue = phase.begin;
        moments.finish = std::max(moments.finish, phase.end);
      }
      schedule.clear();
    };
    for (const core::Work& work : program) {
      direct.emplace_back();
      timer.add(work);
      take_schedule();
    }
    timer.forecast(schedule);
    take_schedule();
    const std::vector<Moments> ticked = tick_through(*profile, program);
    for (std::size_t i = 0; i < program.size(); ++i) {
      ASSERT_TRUE(direct[i] == ticked[i])
          << fmt::format("seed {} round {} instruction {} {}: direct {}-{}, ticked {}-{}", seed(),
                         round, i, program[i].opcode->mnemonic, direct[i].issue, direct[i].finish,
                         ticked[i].issue, ticked[i].finish);
    }
    EXPECT_EQ(timer.totals().cycles, std::ranges::max(ticked, {}, &Moments::finish).finish);
  }
}

core::Work work_at(const core::Machine& machine, const core::Instruction& instruction) {
  core::Work work = core::Work::of(instruction.bytes.data(), instruction.address);
  work.operands = operand_addresses(machine, instruction);
  return work;
}

/// When each value could exist at the earliest, on a machine with no limit but the flow of data.
class CriticalPath {
 public:
  explicit CriticalPath(const core::Profile& profile) : profile_(profile) {}

  void add(const core::Work& work, const core::Executed& executed) {
    const core::Usage usage = usage_of(work);
    const auto latest = [&](core::RegisterSet set) {
      std::uint64_t cycle = 0;
      for (unsigned r = 0; r < registers_.size(); ++r)
        cycle = std::max(cycle, (set >> r & 1) * registers_[r]);
      return cycle;
    };
    const std::uint64_t issued = latest(usage.at_issue);
    std::uint64_t cycle = std::max(issued, latest(usage.reads));
    for (int operand = 0; operand < 2; ++operand) {
      if (!usage.fetches[operand]) continue;
      for (const std::uint32_t each : doublewords_of(work, operand))
        cycle = std::max(cycle, std::max(issued, storage_[each]) + profile_.fetch);
    }
    if (usage.unit != core::Unit::copy && usage.unit != core::Unit::store)
      cycle += usage.branches || usage.unit == core::Unit::load
                   ? 1
                   : core::whole_cycles(work.plain_cycles(profile_.cost_of(work.opcode)));
    for (unsigned r = 0; r < registers_.size(); ++r) {
      if ((usage.writes >> r & 1) != 0) registers_[r] = cycle;
    }
    if (usage.stores) cycle += profile_.store;
    for (const auto& store : executed.stores) {
      for (std::size_t i = 0; i < store.before.size(); ++i) {
        std::uint64_t& each = storage_[static_cast<std::uint32_t>((store.address + i) / 8)];
        each = std::max(each, cycle);
      }
    }
    length = std::max(length, cycle);
  }

  std::uint64_t length = 0;

 private:
  const core::Profile& profile_;
  std::array<std::uint64_t, 21> registers_{};
  std::map<std::uint32_t, std::uint64_t> storage_;
};

TEST(Overlapped, NoRunIsShorterThanItsCriticalPath) {
  double closest = 0;
  for (unsigned round = 0; round < 150; ++round) {
    Random random{round};
    const auto profile = random_profile(random);
    const Bytes image = random_program(random, random.pick({0x10U, 0x40U, 0x600U}));
    core::Machine timed{{.profile = profile}};
    core::Machine watched;
    for (core::Machine* each : {&timed, &watched}) {
      each->write(0, image);
      each->restart();
    }
    CriticalPath path{*profile};
    core::Executed executed;
    for (int part = 0; part < 10; ++part) {
      for (int i = 0; i < 60; ++i) {
        const core::Work work = work_at(
            watched, effective(watched, watched.instruction_at(watched.registers().psw.address())));
        watched.step(executed);
        if (executed.began) path.add(work, executed);
      }
      timed.run(60);
      ASSERT_GE(timed.cycles(), path.length) << "seed " << seed() << " round " << round;
    }
    closest =
        std::max(closest, static_cast<double>(path.length) / static_cast<double>(timed.cycles()));
  }
  EXPECT_GT(closest, 0.9) << "some programs are bound by their data, so the bound has teeth";
}

/// Register r of schedule.hpp's numbering.
std::uint64_t value_of(const core::Registers& registers, unsigned r) {
  return r < 16   ? registers.gpr[r]
         : r < 20 ? registers.fpr[r - 16]
                  : registers.psw.condition_code();
}

// Both tests above rest on Usage. So each instruction runs twice, the second time with everything
// changed that Usage says it does not read.
TEST(Usage, NamesAllThatAnInstructionReadsAndWrites) {
  core::Machine machine{{.host_supervisor = true}};
  machine.state().guards.at(0x800) = 0;  // opens the block that holds the operands
  for (const core::Opcode& opcode : core::opcodes()) {
    if (opcode.privileged || opcode.has_hidden_work() || opcode.mnemonic == "SPM" ||
        opcode.mnemonic == "STCK")
      continue;
    Random random{opcode.code};
    bool sets_code = false;
    bool says_so = false;
    for (int i = 0; i < 60; ++i) {
      Case each = random_case(random, opcode);
      each.registers.psw = each.registers.psw.with_address(0x2000);
      core::Executed executed;
      const auto run = [&] {
        machine.write(each.area_address, each.area);
        machine.write(0x2000, each.instruction);
        machine.set_registers(each.registers);
        const core::Work work = work_at(machine, machine.instruction_at(0x2000));
        const bool completed = machine.step(executed).reason == core::Stop::Reason::budget;
        Bytes stored;
        for (const auto& store : executed.stores)
          put(stored, stored.size(), machine.read(store.address, store.before.size()));
        return std::tuple{work, completed, machine.registers(), stored};
      };
      const core::Registers before = each.registers;
      const auto [work, completed, after, stored] = run();
      if (!completed) continue;
      SCOPED_TRACE(disassemble(executed.instruction));
      const core::Usage usage = usage_of(work);
      sets_code = sets_code || value_of(after, 20) != value_of(before, 20);
      says_so = says_so || (usage.writes & core::condition_code_set) != 0;
      const auto within = [&, &work = work](std::uint32_t address, int operand) {
        return ((address - work.operands[operand] + work.lead(operand)) & core::address_mask) <
               work.lengths[operand];
      };
      for (const auto& store : executed.stores) {
        ASSERT_TRUE(usage.stores && within(store.address, 0) &&
                    within(store.address + static_cast<std::uint32_t>(store.before.size()) - 1, 0));
      }

      const core::RegisterSet kept = usage.reads | usage.at_issue;
      for (unsigned r = 0; r < 16; ++r)
        each.registers.gpr[r] ^= (kept >> r & 1) != 0 ? 0 : 0x13579BDF;
      for (unsigned r = 0; r < 4; ++r)
        each.registers.fpr[r] ^= (kept >> (16 + r) & 1) != 0 ? 0 : 0x1234567800000000;
      if ((kept & core::condition_code_set) == 0)
        each.registers.psw =
            each.registers.psw.with_condition_code(before.psw.condition_code() ^ 1);
      for (std::uint32_t at = 0; at < each.area.size(); ++at) {
        const std::uint32_t address = each.area_address + at;
        if (!(usage.fetches[0] && within(address, 0)) && !(usage.fetches[1] && within(address, 1)))
          each.area[at] ^= 0x5A;
      }
      const auto [same_work, completed_again, again, stored_again] = run();
      ASSERT_TRUE(completed_again && again.psw.address() == after.psw.address() &&
                  stored_again == stored);
      for (unsigned r = 0; r <= 20; ++r) {
        ASSERT_EQ(value_of(after, r), value_of((usage.writes >> r & 1) != 0 ? again : before, r))
            << r;
      }
    }
    EXPECT_EQ(sets_code, says_so) << opcode.mnemonic;
  }
}

}  // namespace
}  // namespace s370::test
