// STIMER's exit after instructions that take long.
#include <string>

#include <fmt/format.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

// Once its own clock shows that the interval is over, the program counts its passes. Each has ten
// instructions, so the exit must come before the fifth.
TEST(Interval, TheExitIsNeverMoreThan32InstructionsLate) {
  const Scratch folder;
  folder.write("slow.toml", R"(format = 1
name = "slow"
engine = "serial"
cycle_nanoseconds = { assumed = 1000 }
default = { assumed = 1 }
interruption = { assumed = 1 }
index = { assumed = 0 }
[instructions]
"XC MVCL" = { assumed = 1, per_byte = 4 }
)");
  for (const char* work : {"MVCL 2,4", "EX 0,MOVE", "XC 0(256,2),0(2)"}) {
    folder.write("p.asm", fmt::format(R"(MAIN CSECT
 LR 12,15
 USING MAIN,12
 L 0,=A(X'10000000'+EXIT)
 LA 1,=F'100'
 SVC 47
 STCK OVER
 LM 0,1,OVER
 AL 1,=X'F4240000' A second
 BC 12,*+8
 AL 0,=F'1'
 STM 0,1,OVER
LOOP LM 2,5,=A(X'100000',65536,0,0)
 {}
 LA 7,1(,7)
 STCK NOW
 CLC NOW,OVER
 BL LOOP
 LA 6,1(,6)
 NOPR 0
 NOPR 0
 B LOOP
EXIT XDECO 6,LINE+1
 XDECO 7,LINE+13
 XPRNT LINE,25
 ABEND 1
MOVE MVCL 2,4
NOW DS D
OVER DS D
LINE DC CL25' '
 END
)",
                                      work));
    for (const char* model : {"370-195", "360-50", "slow.toml"}) {
      SCOPED_TRACE(fmt::format("{} on {}", work, model));
      const std::string options = fmt::format(" p.asm --model {} ", model);
      const std::string out = folder.s370("run" + options + "--engine interpret").out;
      ASSERT_FALSE(out.empty());
      EXPECT_LE(std::stoi(out), 4);
      EXPECT_EQ(folder.s370("run" + options + "--engine translate").out, out);
      const std::string replayed =
          folder.s370("debug" + options, "continue\nback 50\nstep 20\ncontinue\n").out;
      EXPECT_TRUE(holds(replayed, {out}));
    }
  }
}

}  // namespace
}  // namespace s370::test
