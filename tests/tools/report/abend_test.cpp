// The report of an abend.
#include <string>

#include <fmt/format.h>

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

TEST(AbendReport, MoveInverseAddressesTheLastByteOfOperand2) {
  const Scratch folder;
  folder.write("p.asm", R"(M CSECT
 USING M,15
 MVCIN 16(4,0),SRC+3
 BR 14
SRC DC C'ABCDWXYZ'
 END
)");
  const Finished result = folder.s370("run p.asm");
  EXPECT_EQ(result.status, 3);
  EXPECT_TRUE(holds(result.err, {"ABEND S0C4", "operand 2 at 010008 (M+8) = C1C2C3C4\n"}));
}

TEST(AbendReport, StoreMultipleHasAWordForEachRegister) {
  const Scratch folder;
  folder.write("p.asm", R"(M CSECT
 USING M,15
 STM 0,15,16
 BR 14
 END
)");
  const Finished result = folder.s370("run p.asm");
  EXPECT_EQ(result.status, 3);
  EXPECT_TRUE(
      holds(result.err, {"ABEND S0C4", "operand 2 at 000010 = 00000000", "... (64 bytes)\n"}));
}

TEST(AbendReport, LongOperandsAreGivenByTheirRegisters) {
  const Scratch folder;
  for (const char* mnemonic : {"MVCL", "CLCL"}) {
    folder.write("p.asm", fmt::format(R"(M CSECT
 USING M,15
 LM 2,5,=A(X'200000',12,M,8)
 {} 2,4
 END
)",
                                      mnemonic));
    EXPECT_TRUE(
        holds(folder.s370("run p.asm --storage 1M").err,
              {"ABEND S0C5", "R2 = 00200000", "R3 = 0000000C", "R4 = 00010000", "R5 = 00000008"}));
  }
}

}  // namespace
}  // namespace s370::test
