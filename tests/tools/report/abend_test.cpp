// The report of an abend.
#include <string>

#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

TEST(AbendReport, ShowsTheLastTenInstructions) {
  const Scratch folder;
  folder.write("a.obj", program("41200064 1A32 4620F004 0000").bytes());
  const std::string dump = folder.s370("run a.obj --model none").err;
  EXPECT_TRUE(holds(dump, {"The last 10 instructions", "BCT   2,4(,15)\n  01000A MAIN+A"}));
  EXPECT_EQ(dump.find("LA "), std::string::npos);
}

}  // namespace
}  // namespace s370::test
