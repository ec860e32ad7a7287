// s370 models, as a user calls it.
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tests/support/timed_command.hpp"

namespace s370::test {
namespace {

TEST_F(TimedCommand, APrintedProfileCanBeChanged) {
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

}  // namespace
}  // namespace s370::test
