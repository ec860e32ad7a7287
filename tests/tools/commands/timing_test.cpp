// Models, profiles, timelines and benchmarks, as a user calls them.
#include <string>
#include <utility>

#include <nlohmann/json.hpp>

#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

using nlohmann::json;

/// LD, LD, DDR, three independent adds, a dependent one, and an AP, which only p390 lists.
class Timed : public testing::Test {
 protected:
  void SetUp() override {
    folder.write(
        "a.obj",
        program("6800F020 6820F020 2D02 2A44 2A66 2A22 2A40 FA00F028F028 1BFF 07FE 00000000"
                "4130000000000000 1C")
            .bytes());
  }
  json state(const std::string& options) {
    return json::parse(folder.s370("run a.obj --json - " + options).out);
  }

  Scratch folder;
};

TEST_F(Timed, TheSummaryGivesCyclesAndRates) {
  EXPECT_TRUE(holds(
      folder.s370("run a.obj").err,
      {"10 instructions, 26 cycles on 370-195: 1.404 µs, 2.60 cycles an instruction, 3.561 MFLOPS",
       "1 instruction with no figure took the default of 12 cycles: AP"}));
  EXPECT_EQ(state("")["model"], "370-195");
  EXPECT_EQ(state("--model none")["cycles"], nullptr);
}

TEST_F(Timed, EveryFigureSaysWhatItRestsOn) {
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
    EXPECT_EQ(json::parse(
                  folder.s370("bench --json -" + option).out)["programs"][0]["runs"][1]["rests_on"],
              evidence);
  }
}

TEST_F(Timed, WaitsNameTheStoreOrTheRegister) {
  // DDR, STD, L of the same doubleword, and an LD that it indexes.
  folder.write("a.obj", program("6800F020 2D00 6000F028 5810F02C 6821F020 1BFF 07FE 00000000 "
                                "00000000 0000 4130000000000000 0000000000000000")
                            .bytes());
  EXPECT_TRUE(holds(folder.s370("timeline a.obj").out,
                    {"fffmmmE  waits for the store at MAIN+6\n", "aaaIDmmB  waits for R1\n",
                     "f  fetch waiting for an earlier store"}));
  EXPECT_TRUE(holds(folder.s370("run a.obj --profile").err,
                    {"address or branch waiting for a register", "waits for the store at MAIN+6\n",
                     "waits for R1\n", "fixed-point unit"}));
  EXPECT_TRUE(
      holds(folder.s370("debug a.obj", "tick 8\n").out,
            {"L 1,44(,15) [waiting for the store at MAIN+6]", "LD 2,32(1,15) [waiting for R1]"}));
}

TEST_F(Timed, TracedCyclesAddUpToTheTotal) {
  for (const std::string model : {"370-195", "360-91", "360-50", "p390"}) {
    const json traced = state("--trace-json t --model " + model);
    const std::string text = folder.text("t");
    int sum = 0;
    for (const auto line : split_lines(text)) sum += json::parse(line)["cycles"].get<int>();
    EXPECT_EQ(traced["cycles"], sum) << model;
    EXPECT_EQ(traced, state("--model " + model));
  }
  EXPECT_TRUE(holds(folder.s370("run a.obj --trace --model p390").err, {"cycles=69 "}));
}

TEST_F(Timed, APrintedProfileCanBeChanged) {
  EXPECT_TRUE(
      holds(folder.s370("models").out, {"370-195", "360-91", "360-50", "p390", "none", "sourced"}));
  folder.shell(
      R"("$S370" models 370-195 >same.toml; sed 's/"DER DE DDR DD" = .*/"DDR" = { assumed = 40 }/' same.toml >slow.toml)");
  EXPECT_EQ(state("--model same.toml"), state(""));
  EXPECT_GT(state("--model slow.toml")["cycles"], 45);
  folder.write("bad.toml", "format = 1\nname = 3\n");
  const Finished bad = folder.s370("run a.obj --model bad.toml");
  EXPECT_EQ(bad.status, 2);
  EXPECT_TRUE(holds(bad.err, {"bad.toml:2: name must be"}));
}

TEST_F(Timed, TheProfileShowsWhereCyclesWent) {
  EXPECT_TRUE(holds(folder.s370("run a.obj --profile").err,
                    {"By instruction", "%  DDR", "Hot addresses", "MAIN+8", "multiplier-divider",
                     "waiting for a register's result"}));
  EXPECT_TRUE(holds(folder.s370("run a.obj --profile --model none").err,
                    {" 4              -  40.0%  ADR"}));
}

TEST_F(Timed, TheTimelineHasThreeForms) {
  const Finished result = folder.s370("timeline a.obj --count 7 --svg t.svg --kanata t.log");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(holds(result.out,
                    {"LD    0,32(,15) IDmmB\n", "DDR   0,2         IDrrEEEEEEEEEEEB  waits for F2",
                     "B  result on the bus"}));
  EXPECT_TRUE(holds(folder.text("t.svg"), {"<svg ", "DDR   0,2", "</svg>"}));
  EXPECT_TRUE(
      folder.text("t.log").starts_with("Kanata\t0004\nC=\t1\nI\t0\t0\t0\nL\t0\t0\tMAIN+0 LD"));
  EXPECT_TRUE(
      holds(folder.s370("timeline a.obj --at main+8 --count 1").out, {"instructions 3 to 3"}));
  EXPECT_EQ(folder.s370("timeline a.obj --skip 99").status, 2);
  EXPECT_EQ(folder.s370("timeline a.obj --model none").status, 2);
}

TEST_F(Timed, BenchRunsKernelsOrPrograms) {
  EXPECT_TRUE(holds(folder.s370("bench --max-instructions 2000").out,
                    {"daxpy", "360-50", "MFLOPS", "Host MIPS"}));
  for (const char* arguments : {"a.obj --json", "--json a.obj", "a.obj --json -"}) {
    const json runs =
        json::parse(folder.s370(std::string{"bench "} + arguments).out)["programs"][0]["runs"];
    EXPECT_EQ(runs[1]["cycles"], state("")["cycles"]) << arguments;
  }
}

}  // namespace
}  // namespace s370::test
