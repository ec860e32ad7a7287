// Scripted transcripts, and the properties of stepping.
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tests/support/random_program.hpp"
#include "tools/debugger/undo_log.hpp"

namespace s370::test {
namespace {

/// 0 LD 0,ONE; 4 SE 0,SMALL; 8 BAL 9,SUB; C STD 0,OUT; 10 SR 15,15; 12 BR 14; 14 SUB: HDR 0,0;
/// 16 BR 9; 18 ONE, with a right half; 20 SMALL; 28 OUT.
constexpr const char* sample =
    "6800F018 7B00F020 4590F014 6000F028 1BFF 07FE 2400 07F9"
    "4110000000000123 3FFFFFFF00000000 0000000000000000";

Finished debug(std::string_view script, const char* code = sample,
               const std::string& options = {}) {
  const Scratch folder;
  folder.write("a.obj", program(code).bytes());
  return folder.s370("debug a.obj " + options, script);
}

TEST(Debug, AStepIsOneLineOfWhatChanged) {
  const Finished stepped = debug(R"(step

quit
step
)");
  EXPECT_EQ(stepped.out,
            "010000 MAIN+0        6800F018     LD    0,24(,15)        cc=0 cycles=5   "
            "F0=4110000000000123 (1.0000000000000646)\n"
            "010004 MAIN+4        7B00F020     SE    0,32(,15)        cc=2 cycles=3   F0=40F00001 "
            "(0.93750006)\n");
}

TEST(Debug, ShowsAndSetsState) {
  const Finished result = debug(
      "gpr 3=ff r4=1\r"
      R"(
fpr 2=41200000 4=-0.5
psw cc=3 ia=MAIN+8
r MAIN+28=0102 03
assert r3=FF r4=1 f2=4120000000000000 f4=C0800000 cc=3 10028=010203
regs
r 10018.8
r MAIN+18-MAIN+27 d
u MAIN+14.4
r
)");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(holds(result.out, {"PSW 00010000 30010008", "010018  41100000 00000123",
                                 "010020  3FFFFFFF00000000  0.06249999627470970", "HDR   0,0",
                                 "BR    9", "To run, use g", "0 instructions"}));
}

TEST(Debug, BackUndoesAStepThatBeganWithABadPsw) {
  Bytes image(0x400);
  put(image, 0x000, from_hex("80080000 00000200"));  // EC mode, with a bit that must be zero
  put(image, 0x068, from_hex("00000000 00000300"));
  put(image, 0x300, from_hex("41100005"));  // the handler: LA 1,5
  const Scratch folder;
  folder.write("a.bin", image);
  const Finished result = folder.s370("debug --image a.bin", R"(step
back
assert r1=0 psw=8008000000000200
)");
  EXPECT_EQ(result.status, 0) << result.out;
  EXPECT_TRUE(holds(result.out, {"R1=00000005", "specification exception"}));
}

TEST(Debug, AFailedAssertSetsTheExitStatus) {
  const Finished result = debug(R"(assert r15=0
g
assert r15=0
)");
  EXPECT_EQ(result.status, 1);
  EXPECT_TRUE(holds(result.out, {"assert failed: R15 is 00010000, not 00000000",
                                 "Returned with code 0", "ok: R15"}));
  EXPECT_EQ(debug("assert f3=0\n").status, 1);
  EXPECT_EQ(debug("asert r0=0\n").status, 1);
}

TEST(Debug, AMistakeChangesNothing) {
  const Finished result = debug(
      R"(stpe
step x
gpr 1=5 16=0
r 10000=123
b NOWHERE
assert r1=1048 10000=68 psw=0001000000010000
)");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(holds(result.out, {"did you mean step?", "decimal count", "r0 to r15",
                                 "two to a byte", "neither a name"}));
}

TEST(Debug, StopsWhereAsked) {
  const std::pair<const char*, const char*> cases[] = {
      {R"(b MAIN+C
g)",
       "1000C"},
      {R"(b 10014-10017
g
g)",
       "10016"},
      {R"(b hdr
g)",
       "10014"},
      {R"(b BR
g)",
       "10016"},
      {R"(b 10004
b 10008
b- 1
g)",
       "10008"},
      {R"(b 10004
b-
until 10010)",
       "10010"},
      {R"(watch r9
g)",
       "10014"},
      {R"(watch MAIN+2F.1
g)",
       "10010"},
      {R"(watch cc
g)",
       "10008"},
      {R"(step 2
next)",
       "1000C"},
      {R"(next
next)",
       "10008"},
      {R"(g
back 2)",
       "10010"},
  };
  for (const auto& [script, address] : cases) {
    EXPECT_TRUE(holds(debug(std::string{script} + "\npsw\n").out, {std::string{address} + "  cc="}))
        << script;
  }
}

TEST(Debug, MarksTheTraps) {
  const Finished traced = debug(R"(t+
g
)");
  EXPECT_TRUE(holds(traced.out, {"stale right half 00000123 of F0"}));
  const char* tiny = "7800F00C 3C00 2B00 1BFF 07FE 01100000";
  const Finished masked = debug(R"(b underflow
b significance
g
g
)",
                                tiny);
  EXPECT_TRUE(holds(masked.out, {"masked exponent underflow: true zero\nBreakpoint 1",
                                 "masked loss of significance: true zero\nBreakpoint 2"}));
}

TEST(Debug, AProgramCheckKeepsTheState) {
  const Finished result = debug(R"(g
assert r2=7
step
back
fpr 2=1
g
)",
                                "41200007 2D02 1BFF 07FE");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(holds(result.out, {"ABEND S0CF", "has ended", "Returned with code 0"}));
}

TEST(Debug, TicksExplainsAndRemembers) {
  EXPECT_TRUE(
      holds(debug("tick 5\n").out, {"Cycle 5", "common data bus    1/1  LD 0,24(,15)",
                                    "SE 0,32(,15) [pending result of the other precision]"}));
  const Finished explained = debug(R"(step 2
explain
)");
  EXPECT_TRUE(holds(explained.out, {"guard digit F, digits lost F", "40F00001"}));
  const Finished remembered = debug(R"(g
history 2
)");
  EXPECT_TRUE(holds(remembered.out, {"MAIN+10       1BFF"}));
}

TEST(Debug, BackUndoesTheSupervisorToo) {
  // GETMAIN gives the same address again.
  const Finished again = debug(R"(step 3
assert r1=1050
back 3
step 3
assert r1=1050
)",
                               "41000008 4510F008 0A0A");
  EXPECT_EQ(again.status, 0);
}

struct Whole {
  core::Registers registers;
  Bytes storage;
  std::uint64_t instructions;
  std::uint64_t cycles;

  explicit Whole(const core::Machine& machine)
      : registers(machine.registers()),
        storage(machine.read(0, 0x2000)),
        instructions(machine.instructions()),
        cycles(machine.cycles()) {}
  friend bool operator==(const Whole&, const Whole&) = default;
};

TEST(Debug, SteppingEqualsRunningAndBackRestoresEverything) {
  const Scratch folder;
  for (unsigned round = 0; round < 20; ++round) {
    SCOPED_TRACE(fmt::format("seed {} round {}", seed(), round));
    Random random{round};
    folder.write("image", random_program(random));
    const tools::LoadOptions options{.storage_image = folder.path() / "image",
                                     .model = round % 3 == 1 ? "360-50" : "370-195"};
    tools::Frontend nobody;
    tools::Session stepped{options, nobody};
    tools::Session ran{options, nobody};
    tools::UndoLog recorder{stepped};
    const unsigned count = round == 0 ? 100'000 : 1 + random.below(3000);
    ran.run({.count = 50});
    for (int i = 0; i < 50; ++i) recorder.step();
    const Whole start{ran.machine()};
    ran.run({.count = count});
    for (int time = 0; time < 2; ++time) {
      for (unsigned i = 0; i < count; ++i) recorder.step();
      ASSERT_TRUE(Whole{stepped.machine()} == Whole{ran.machine()});
      for (unsigned i = 0; i < count; ++i) ASSERT_TRUE(recorder.back());
      ASSERT_TRUE(Whole{stepped.machine()} == start);
    }
  }
}

}  // namespace
}  // namespace s370::test
