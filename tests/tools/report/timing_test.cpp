// Cycles in the summary, the trace and the profile.
#include <string>
#include <utility>

#include <nlohmann/json.hpp>

#include "tests/support/expect.hpp"
#include "tests/support/timed_command.hpp"

namespace s370::test {
namespace {

TEST_F(TimedCommand, TheSummaryGivesCyclesAndRates) {
  EXPECT_TRUE(holds(
      folder.s370("run a.obj").err,
      {"10 instructions, 26 cycles on 370-195: 1.404 µs, 2.60 cycles an instruction, 3.561 MFLOPS",
       "1 instruction with no figure took the default of 12 cycles: AP"}));
  EXPECT_EQ(state("")["model"], "370-195");
  EXPECT_EQ(state("--model none")["cycles"], nullptr);
}

TEST_F(TimedCommand, EveryFigureSaysWhatItRestsOn) {
  for (const auto& [model, evidence] :
       {std::pair<std::string, std::string>{"370-195", "assumptions"},
        {"360-91", "assumptions"},
        {"360-65", "microcode"},
        {"360-50", "microcode"},
        {"p390", "measurement"}}) {
    const std::string option = " a.obj --model " + model;
    EXPECT_TRUE(holds(folder.s370("run" + option).err, {"the model rests on " + evidence}));
    EXPECT_EQ(state("--model " + model)["rests_on"], evidence);
    EXPECT_TRUE(holds(folder.s370("bench" + option).out, {evidence}));
    EXPECT_EQ(nlohmann::json::parse(
                  folder.s370("bench --json -" + option).out)["programs"][0]["runs"][1]["rests_on"],
              evidence);
  }
}

TEST_F(TimedCommand, TracedCyclesAddUpToTheTotal) {
  for (const std::string model : {"370-195", "360-91", "360-50", "p390"}) {
    const nlohmann::json traced = state("--trace-json t --model " + model);
    const std::string text = folder.text("t");
    int sum = 0;
    for (const auto line : split_lines(text))
      sum += nlohmann::json::parse(line)["cycles"].get<int>();
    EXPECT_EQ(traced["cycles"], sum) << model;
    EXPECT_EQ(traced, state("--model " + model));
  }
  EXPECT_TRUE(holds(folder.s370("run a.obj --trace --model p390").err, {"cycles=69 "}));
}

TEST_F(TimedCommand, TheProfileShowsWhereCyclesWent) {
  EXPECT_TRUE(holds(folder.s370("run a.obj --profile").err,
                    {"By instruction", "%  DDR", "Hot addresses", "MAIN+8", "multiplier-divider",
                     "waiting for a register's result"}));
  EXPECT_TRUE(holds(folder.s370("run a.obj --profile --model none").err,
                    {" 4              -  40.0%  ADR"}));
}

}  // namespace
}  // namespace s370::test
