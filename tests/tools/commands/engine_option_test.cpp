// --engine changes nothing that a user can see.
#include <filesystem>
#include <string>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

/// What `s370 run` shows and writes, which must be the same under each engine.
std::string under_each_engine(const Scratch& folder, const std::string& arguments) {
  const auto outcome = [&](const char* engine) {
    const Finished run =
        folder.s370(fmt::format("run {} --engine {} --json out.json", arguments, engine));
    const std::string json = folder.text("out.json");
    std::filesystem::remove(folder.path() / "out.json");
    return fmt::format("status {}\n{}{}{}", run.status, run.out, run.err, json);
  };
  std::string want = outcome("interpret");
  for (const char* engine : {"auto", "translate"})
    EXPECT_EQ(outcome(engine), want) << arguments << " --engine " << engine;
  return want;
}

TEST(EngineOption, GivesTheSameStateAndProfile) {
  const Scratch folder;
  for (const char* deck : {"compiled/lu", "compiled/fft", "selfcall", "records"}) {
    for (const char* options :
         {"--model none", "--model none --profile", "", "--profile", "--model 360-65 --profile"}) {
      const std::string arguments = fmt::format(
          "\"$SOURCE/bench/workloads/{}.obj\" --max-instructions 200003 {}", deck, options);
      EXPECT_TRUE(holds(under_each_engine(folder, arguments), {"200003"}));
    }
  }
}

TEST(EngineOption, GivesTheSameAbend) {
  const Scratch folder;
  folder.write("a.asm", R"(MAIN CSECT
 USING MAIN,15
 LD 2,=D'3000'
LOOP LA 3,1(,3)
 SD 2,=D'1'
 LD 0,=D'1'
 DDR 0,2
 ADR 4,0
 B LOOP
 END
)");
  for (const char* model : {"none", "370-195", "360-50"}) {
    EXPECT_TRUE(holds(under_each_engine(folder, fmt::format("a.asm --model {}", model)),
                      {"floating-point divide", "ADR", "DDR"}));
  }
}

TEST(EngineOption, RefusesAnUnknownName) {
  const Finished run = Scratch{}.s370("run \"$SOURCE/examples/hello.obj\" --engine turbo");
  EXPECT_EQ(run.status, 2);
  EXPECT_EQ(run.out, "");
  EXPECT_TRUE(holds(run.err, {"--engine", "turbo", "auto", "interpret", "translate"}));
}

}  // namespace
}  // namespace s370::test
