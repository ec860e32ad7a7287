// s370 view as a command. page_test.mjs has the tests in a browser.
#include <string>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tests/support/recording.hpp"

namespace s370::test {
namespace {

TEST(View, SaysHowToNarrowTheWindow) {
  const Scratch folder;
  folder.write("p.asm", R"(LOOP BR 15
 END
)");
  const Finished refused = folder.s370("view p.asm --count 50001 -o p.html");
  EXPECT_EQ(refused.status, 2);
  EXPECT_TRUE(holds(refused.err, {"at most 50,000", "--skip"}));
  EXPECT_FALSE(folder.has("p.html"));
  EXPECT_TRUE(holds(folder.s370("view p.asm --skip 5 --count 7 -o p.html").err,
                    {"6 to 12", "goes on", "--count"}));
  EXPECT_EQ(recording_in(folder.text("p.html"))["steps"].size(), 8U);
  EXPECT_TRUE(holds(folder.s370("view p.asm -o p.asm").err, {"will not write over"}));
}

TEST(View, SaysThatAnAbendBeforeTheWindowLeavesNoPage) {
  const Scratch folder;
  folder.write("p.asm", R"( DC H'0'
 END
)");
  const Finished result = folder.s370("view p.asm --skip 5 -o p.html");
  EXPECT_EQ(result.status, 3);
  EXPECT_TRUE(holds(result.err, {"S0C1", "no page is written", "ran 1 instruction", "--skip"}));
  EXPECT_FALSE(folder.has("p.html"));
}

TEST(View, ListsASourceOfWhichNoInstructionRan) {
  const Scratch folder;
  folder.write("p.asm", R"( DC H'0'
 END
)");
  const auto rows = recording_in(folder.s370("view p.asm -o -").out)["rows"];
  EXPECT_EQ(rows[1][1], " DC H'0'");
  EXPECT_EQ(rows.back()[0], "010000");
}

TEST(View, RecordsEveryKindOfProgram) {
  const Scratch folder;
  folder.write("long.asm",
               R"(A CSECT
 USING A,15
 LM 2,5,=A(A+64,4000,A,8)
 MVCL 2,4
 EX 0,*+6
 DC H'0'
 AXR 0,4
 END
)");
  for (const char* model : {"370-195", "360-65", "none"}) {
    const Finished result = folder.s370(std::string{"view long.asm -o - --model "} + model);
    EXPECT_EQ(result.status, 3);
    const auto recording = recording_in(result.out);
    EXPECT_EQ(recording["abend"], true);
    EXPECT_EQ(recording["steps"][2]["storage"][0][1], 8);
    EXPECT_EQ(recording["steps"][2]["storage"][1][1], 4000);
    EXPECT_EQ(recording["steps"][3]["board"][0][0], "Operand 1");
  }
  const char* source = R"(* remark
 BR 14
 END
)";
  const auto piped = recording_in(folder.s370("view /dev/stdin -o -", source).out);
  EXPECT_EQ(piped["rows"][1][1], "* remark");
  folder.write("wait.bin",
               from_hex("0000000000000010 0000000000000000 8200001800000000 0002000000000000"));
  EXPECT_EQ(recording_in(folder.s370("view --image wait.bin -o -").out)["ending"],
            "Disabled wait\n");
}

}  // namespace
}  // namespace s370::test
