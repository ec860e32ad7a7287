#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "core/cpu/state.hpp"
#include "core/debug/step.hpp"
#include "core/timing/timer.hpp"
#include "tests/core/timing/timed.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/random_program.hpp"

namespace s370::test {
namespace {

using core::Machine;

// The fast loop with remembered runs, single steps, and no timing at all must agree.
TEST(Timing, NeitherThePathNorTheModelChangesAnything) {
  for (unsigned round = 0; round < 60; ++round) {
    Random random{round};
    const Bytes image = random_program(random, random.pick({0x20U, 0x600U}));
    const auto started = [&](std::shared_ptr<const core::Profile> profile) {
      Machine machine{{.profile = std::move(profile)}};
      machine.write(0, image);
      machine.restart();
      return machine;
    };
    const auto profile = core::built_in_profile(round % 4 == 0   ? "360-50"
                                                : round % 4 == 1 ? "360-91"
                                                                 : "370-195");
    Machine plain = started(nullptr);
    Machine fast = started(profile);
    Machine stepped = started(profile);
    for (Machine* each : {&fast, &stepped}) start_tallies(*each);
    core::Executed executed;
    std::vector<core::Instruction> ran;
    for (int part = 0; part < 4; ++part) {
      const unsigned budget = 1 + random.below(5000);
      plain.run(budget);
      fast.run(budget / 2);
      fast.run(budget - budget / 2);
      for (unsigned i = 0; i < budget; ++i) {
        stepped.step(executed);
        if (executed.began) ran.push_back(executed.instruction);
      }
      SCOPED_TRACE(fmt::format("seed {} round {}", seed(), round));
      ASSERT_EQ(fast.cycles(), stepped.cycles());
      ASSERT_EQ(totals_of(fast).operations, totals_of(stepped).operations);
      ASSERT_EQ(totals_of(fast).defaulted, totals_of(stepped).defaulted);
      ASSERT_TRUE(tallies_of(fast) == tallies_of(stepped));
      for (const Machine* other : {&plain, &fast}) {
        ASSERT_TRUE(other->registers() == stepped.registers());
        ASSERT_TRUE(other->read(0, image.size()) == stepped.read(0, image.size()));
        ASSERT_TRUE(
            core::recent_instructions(other->state()) ==
            std::vector(ran.end() - std::min<std::ptrdiff_t>(std::ssize(ran), 10), ran.end()));
      }
    }
  }
}

TEST(Timing, TheClockFollowsTheModel) {
  Machine machine = machine_for("360-50", "B205C800 1800 1800 B205C808");
  machine.run(4);
  const Bytes clocks = machine.read(0x1800, 16);
  EXPECT_EQ(get(clocks, 8, 8) - get(clocks, 0, 8), (40U + 5 + 5) * 2048)
      << "half a microsecond a cycle";
}

TEST(Profile, TheNewerSettingsHaveDefaults) {
  const auto profile = core::parse_profile(R"(format = 1
name = "old"
engine = "overlapped"
cycle_nanoseconds = { assumed = 60 }
operation_stack = { assumed = 8 }
operand_buffers = { assumed = 6 }
store_buffers = { assumed = 64 }
add_stations = { assumed = 3 }
multiply_stations = { assumed = 2 }
fetch = { assumed = 6 }
store = { assumed = 6 }
interruption = { assumed = 30 }
default = { assumed = 12 }
[instructions]
BCR = { assumed = 1, taken = 8 }
)",
                                           "old.toml");
  EXPECT_EQ(model_of(*profile).rests_on(), "assumptions");
  Machine machine{{.profile = profile}};
  machine.write(0x1000, from_hex("07FC"));
  core::Registers registers{.psw = {0x1000}};
  registers.gpr[12] = 0x1000;
  machine.set_registers(registers);
  machine.run(10);
  EXPECT_EQ(machine.cycles(), 90U) << "no loop mode";
}

TEST(Profile, ErrorsNameTheLine) {
  const std::string good{core::built_in_profiles()[1].text};
  const std::tuple<const char*, const char*, const char*> cases[] = {
      {"format = 1", "format = 2", "only format = 1"},
      {"\"overlapped\"", "\"parallel\"", "engine must be"},
      {"add_stations = { sourced = 3 }", "add_stations = 3", "needs just one mark"},
      {"add_stations = { sourced = 3 }", "add_stations = { sourced = 0 }", "from 1 to 64"},
      {"add_stations = { sourced = 3 }", "add_stations = { sourced = 2.5 }", "whole number"},
      {"add_stations = { sourced = 3 }", "add_stations = { sourced = nan }", "must be a number"},
      {"add_stations", "add_station", "add_stations is missing"},
      {"add_stations =", "add_stations = =", "Error while parsing"},
      {"format = 1", "colour = 3\nformat = 1", "\"colour\" is not a setting"},
      {"\"DR D\"", "\"DR DX\"", "\"DX\" is not a machine mnemonic"},
      {"\"assumptions\"", "\"faith\"", "rests_on must be"},
      {"fixed_stack = { assumed = 6 }", "fixed_stack = { assumed = 0 }", "from 1 to 64"},
      {"conditional_issue = { assumed = 1 }", "conditional_issue = true", "needs just one mark"},
      {"loop_branch =", "loop_brunch =", "\"loop_brunch\" is not a setting"},
      {"per_byte = 2", "carry = 2", "\"carry\" is not a term"},
  };
  for (const auto& [from, to, cause] : cases) {
    std::string text = good;
    const std::size_t at = text.find(from);
    const auto line =
        1 + std::count(text.begin(), text.begin() + static_cast<std::ptrdiff_t>(at), '\n');
    try {
      core::parse_profile(text.replace(at, std::string_view{from}.size(), to), "my.toml");
      ADD_FAILURE() << "accepted " << to;
    } catch (const core::ProfileError& error) {
      EXPECT_TRUE(holds(error.what(), {fmt::format("my.toml:{}: ", line), cause}));
    }
  }
}

}  // namespace
}  // namespace s370::test
