// s370 bench, as a user calls it.
#include <string>

#include <nlohmann/json.hpp>

#include "tests/support/expect.hpp"
#include "tests/support/timed_command.hpp"

namespace s370::test {
namespace {

TEST_F(TimedCommand, BenchRunsKernelsOrPrograms) {
  EXPECT_TRUE(holds(folder.s370("bench --max-instructions 2000").out,
                    {"daxpy", "360-50", "MFLOPS", "Host MIPS"}));
  for (const char* arguments : {"a.obj --json", "--json a.obj", "a.obj --json -"}) {
    const nlohmann::json runs = nlohmann::json::parse(
        folder.s370(std::string{"bench "} + arguments).out)["programs"][0]["runs"];
    EXPECT_EQ(runs[1]["cycles"], state("")["cycles"]) << arguments;
  }
}

}  // namespace
}  // namespace s370::test
