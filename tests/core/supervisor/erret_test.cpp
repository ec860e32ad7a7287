// ERRET, with the flags that the macros of OS/VS2 set.
#include <string>
#include <string_view>

#include <fmt/format.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

/// Prints R1 and R15 at SHOW, or else gives the abend. The library has only GOOD.
std::string after_request(std::string_view request) {
  const Scratch folder;
  folder.write("good.asm", R"(GOOD CSECT
 BR 14
 END
)");
  folder.write("p.asm", fmt::format(R"(MAIN CSECT
 LR 12,15
 USING MAIN,12
{}
SHOW XDECO 1,LINE+1
 XDECO 15,LINE+13
 XPRNT LINE,25
 SR 15,15
 SVC 3
LINE DC CL25' '
ABSENT DC CL8'ABSENT'
GOOD DC CL8'GOOD'
 END
)",
                                    request));
  const Finished finished = folder.shell(
      R"(mkdir lib && "$S370" asm good.asm -o lib/GOOD && "$S370" run p.asm --library lib)");
  return finished.out.empty() ? finished.err : finished.out;
}

std::string codes(int r1, int r15) { return fmt::format("{:12}{:12}\n", r1, r15); }

TEST(Erret, LoadReturnsTheCodeAndTheReason) {
  const auto load = [](const char* name, const char* r1) {
    return after_request(fmt::format(R"( LA 0,{}
 L 1,=X'{}'
 SVC 8)",
                                     name, r1));
  };
  EXPECT_EQ(load("ABSENT", "80000000"), codes(0x806, 4));
  EXPECT_EQ(load("GOOD", "80000000"), codes(1, 0));
  for (const char* r1 : {"00000000", "FFFFFFFF", "80010008"}) {
    EXPECT_TRUE(holds(load("ABSENT", r1), {"806", "LOAD finds no module"})) << r1;
    EXPECT_EQ(load("GOOD", r1), codes(1, 0));
  }
}

TEST(Erret, LinkAndXctlGoToTheRoutine) {
  for (const int svc : {6, 7}) {
    const auto call = [&](const char* flag) {
      return after_request(fmt::format(R"( CNOP 0,4
 BAL 15,*+16
 DC A(ABSENT),X'{}',AL3(0),A(SHOW)
 SVC {}
 ABEND 1)",
                                       flag, svc));
    };
    EXPECT_EQ(call("80"), codes(0x806, 4));
    for (const char* flag : {"00", "FF"})
      EXPECT_TRUE(holds(call(flag), {"806", "finds no module"})) << flag;
  }
}

TEST(Erret, TheTimerReturnsZero) {
  const auto call = [](const char* r0, const char* r1, int svc) {
    return after_request(fmt::format(R"( L 0,=X'{}'
 LA 1,{}
 LA 15,7
 SVC {}
 SR 1,1)",
                                     r0, r1, svc));
  };
  EXPECT_EQ(call("18000000", "=F'100'", 47), codes(0, 0));
  EXPECT_EQ(call("1B000000", "=F'100'", 47), codes(0, 0));
  EXPECT_EQ(call("90000000", "=F'100'", 47), codes(0, 7));
  EXPECT_EQ(call("00000000", "5", 46), codes(0, 0));
}

}  // namespace
}  // namespace s370::test
