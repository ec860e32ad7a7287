// The overlapped engine on random programs: against the machine's own flow of data, and against a
// unit that ticks.
#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include <fmt/format.h>

#include "core/cpu/step.hpp"
#include "core/timing/timer.hpp"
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
std::vector<core::TimedInstruction> random_instructions(Random& random) {
  std::vector<const core::Opcode*> choices;
  for (int count = random.pick({4, 12, 100}); count > 0; --count) {
    const core::Opcode& row = core::opcodes()[random.below(core::opcodes().size())];
    if (!row.privileged && row.extension == 0) choices.push_back(&row);
  }
  for (const char* name : {"BC", "STD", "MD"}) choices.push_back(core::find_opcode(name));
  std::vector<core::TimedInstruction> instructions;
  for (int i = 0; i < 120; ++i) {
    const core::Opcode& row = *choices[random.below(choices.size())];
    const unsigned length = core::instruction_length(row.code);
    const auto field = [&](int mask) { return static_cast<std::uint8_t>(random.byte() & mask); };
    const std::array<std::uint8_t, 6> bytes{row.code,
                                            field(0x77 & ~row.reserved & ~row.extension_mask),
                                            field(length > 2 ? 0x90 : 0),
                                            0,
                                            field(length > 4 ? 0x90 : 0),
                                            0};
    core::TimedInstruction& timed = instructions.emplace_back(
        core::TimedInstruction::of({0x1000 + 24 * random.below(3), bytes}));
    if (usage_of(timed).branches && random.one_in(2))
      timed.branch_to(0x1000 + 20 * random.below(3));
    for (std::uint32_t& operand : timed.operands)
      operand = (random.below(40) - 16) & core::address_mask;
  }
  return instructions;
}

TEST(Overlapped, EqualsTheCycleByCycleUnit) {
  for (unsigned round = 0; round < 400; ++round) {
    Random random{round};
    const auto profile = random_profile(random);
    const std::vector<core::TimedInstruction> program = random_instructions(random);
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
    for (const core::TimedInstruction& timed : program) {
      direct.emplace_back();
      timer.add(timed);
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

/// The next instruction, or its subject.
core::TimedInstruction next_instruction(const core::Machine& machine) {
  core::State& state = machine.state();
  const core::Instruction next = machine.instruction_at(state.address);
  core::TimedInstruction timed = core::TimedInstruction::of(subject_of(state, next).value_or(next));
  if (timed.opcode != nullptr) timed.note_operands(state.gpr);
  return timed;
}

/// When each value could exist at the earliest, on a machine with no limit but the flow of data.
class CriticalPath {
 public:
  explicit CriticalPath(const core::Profile& profile) : profile_(profile) {}

  void add(const core::TimedInstruction& timed, const core::Executed& executed) {
    const core::Usage usage = usage_of(timed);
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
      for (const std::uint32_t each : doublewords_of(timed, operand))
        cycle = std::max(cycle, std::max(issued, storage_[each]) + profile_.fetch);
    }
    if (usage.unit != core::ExecutionUnit::copy && usage.unit != core::ExecutionUnit::store)
      cycle += usage.branches || usage.unit == core::ExecutionUnit::load
                   ? 1
                   : core::whole_cycles(timed.plain_cycles(profile_.cost_of(timed.opcode)));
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
        const core::TimedInstruction next = next_instruction(watched);
        watched.step(executed);
        if (executed.began) path.add(next, executed);
      }
      timed.run(60);
      ASSERT_GE(timed.cycles(), path.length) << "seed " << seed() << " round " << round;
    }
    closest =
        std::max(closest, static_cast<double>(path.length) / static_cast<double>(timed.cycles()));
  }
  EXPECT_GT(closest, 0.9) << "some programs are bound by their data, so the bound has teeth";
}

}  // namespace
}  // namespace s370::test
