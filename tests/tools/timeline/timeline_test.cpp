// s370 timeline, and the causes of waits that it shares with the profile and the debugger.
#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tests/support/timed_command.hpp"

namespace s370::test {
namespace {

TEST_F(TimedCommand, TheTimelineHasThreeForms) {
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

TEST_F(TimedCommand, WaitsNameTheStoreOrTheRegister) {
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

}  // namespace
}  // namespace s370::test
