// Running source: the built-in macros, ASSIST, the examples and the workloads.
#include <filesystem>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "s370/loader/link.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

Finished run(const std::string& body, const std::string& data = {}, std::string_view input = {}) {
  const Scratch folder;
  folder.write("p.asm", "MAIN PROLOG\n" + body + R"(
 EPILOG
LINE DC CL40' '
 LTORG
)" + data + "\n YREGS\n END\n");
  return folder.s370("run -q p.asm", input);
}

/// What the code leaves in R2, which starts as 0.
std::string r2_after(const std::string& body, const std::string& data = {}) {
  const Finished result = run(body + "\n XDECO R2,LINE\n XPRNT LINE,12", data);
  return result.status == 0 ? result.out.substr(result.out.find_first_not_of(' ')) : result.err;
}

TEST(BuiltInMacros, StructuredCodeTakesTheRightPath) {
  const std::pair<const char*, const char*> cases[] = {
      {R"(
 IF C,R2,GT,=F'0' THEN
 LA R2,1
 ELSE ,
 LA R2,2
 ENDIF)",
       "2"},
      {R"(
 IF (LTR,R2,R2,NZ),OR,(CLI,LINE,EQ,C' ') THEN
 LA R2,1
 ENDIF)",
       "1"},
      {R"(
 IF LTR,R2,Z,R2,AND,TM,LINE,X'80',O
 LA R2,1
 ELSEIF (Z)
 LA R2,2
 ELSE
 LA R2,3
 ENDIF)",
       "2"},
      {R"(
 IF (CR,R2,NE,R2),AND,(CR,R2,NE,R2),ORIF,(CR,R2,EQ,R2)
 LA R2,1
 ENDIF)",
       "1"},
      {R"(
 DO WHILE=(C,R2,LT,=F'10')
 LA R2,3(R2)
 ENDDO)",
       "12"},
      {R"(
 DO UNTIL=(CH,R2,GE,=H'0')
 LA R2,3(R2)
 ENDDO)",
       "3"},
      {R"(
 DO FROM=(R3,4)
 DO FROM=(R4,5000)
 LA R2,1(R2)
 ENDDO
 ENDDO)",
       "20000"},
      {R"(
 DO FROM=(R3,1),TO=(R5,9),BY=(R4,2)
 AR R2,R3
 ENDDO)",
       "25"},
      {R"(
 DO FROM=(R3,1),TO=(R4,10)
 IF C,R3,EQ,=F'5'
 ITERATE
 ENDIF
 AR R2,R3
 ENDDO)",
       "50"},
      {R"(
 DO INF
 LA R2,1(R2)
 DOEXIT (C,R2,EQ,=F'7')
 ENDDO)",
       "7"},
      {R"(
 GETMAIN RU,LV=100000
 MVI 0(R1),9
 IC R2,0(,R1)
 FREEMAIN R,LV=100000,A=(R1))",
       "9"},
      {R"(
 GETMAIN RC,LV=64
 FREEMAIN RC,LV=64,A=(R1)
 LA R2,1(,R15))",
       "1"},
      {" FREEMAIN RC,LV=64,A=(R13)\n LR R2,R15", "4"},
  };
  for (const auto& [body, value] : cases)
    EXPECT_EQ(r2_after(body), std::string{value} + "\n") << body;
}

TEST(BuiltInMacros, CallSaveAndReturn) {
  const char* sub =
      R"(
X DC F'40'
 DROP
SUB CSECT
 SAVE (14,12)
 LM R2,R3,0(R1)
 L R4,0(,R2)
 SRL R3,31
 AR R4,R3
 LR R15,R4
 RETURN (14,12),RC=(15))";
  EXPECT_EQ(r2_after(" CALL SUB,(X,(R2)),VL\n AR R2,R15", sub), "41\n");
  EXPECT_TRUE(holds(run(" ABEND 42,DUMP").err, {"ABEND U0042", "p.asm:2: ABEND 42,DUMP"}));
}

TEST(BuiltInMacros, WtoKeepsABaseInR15) {
  const Scratch folder;
  folder.write("p.asm",
               R"(
 USING *,15
 WTO 'It''s'
 WTO MF=(E,M)
 RETURN RC=0
M WTO 'two',MF=L
 END
)");
  const Finished result = folder.s370("run p.asm");
  EXPECT_EQ(result.out, "It's\ntwo\n");
  EXPECT_EQ(result.status, 0);
}

TEST(Assist, ReadsConvertsAndPrints) {
  const char* sum =
      R"(
NEXT XREAD LINE,39
 BNZ DONE
 LA R1,LINE
SCAN XDECI R3,0(R1)
 BO NEXT
 AR R2,R3
 B SCAN
DONE XDECO R2,LINE
 XHEXI R4,=C' 1f '
 XHEXO R4,LINE+12
 XPRNT LINE,20)";
  EXPECT_EQ(run(sum, "", "1 +20\t-300\r\n4000 1234567890 5\n7x").out, "       37280000001F\n");
  EXPECT_EQ(run(R"(
 XPRNT =C'Text',4
 XPRNT =C'0two',4
 XPRNT =C'1page',5
 LA R5,2
 XPRNT =C' ab',(R5))")
                .out,
            "Text\n\ntwo\n\fpage\na\n");
  EXPECT_TRUE(holds(run(R"(
 LD 2,=D'1.5'
 XDUMP
 XDUMP LINE,4)")
                        .out,
                    {"F2  4118000000000000  1.5", "R13 00010000", " 40404040"}));
  EXPECT_TRUE(holds(run(" XDECO R1,0").err, {"0C4"}));
}

TEST(Source, TheDebuggerKnowsLabelsAndRereadsInput) {
  const Scratch folder;
  folder.write("p.asm", R"(P PROLOG
READ XREAD CARD,2
AFTER EPILOG
CARD DS CL2
 END
)");
  const Finished result = folder.s370(
      "debug p.asm", "b after\ng\nAB\nback\nassert card=0000\nstep\nassert CARD=C1C2\n");
  EXPECT_EQ(result.status, 0) << result.out;
  EXPECT_TRUE(holds(result.out, {"| p.asm:2: READ XREAD CARD,2"}));
  EXPECT_TRUE(holds(folder.s370("timeline p.asm --at AFTER").out, {"AFTER    L"}));
}

TEST(Source, AFaultyAssemblyLeavesTheOldDeck) {
  const Scratch folder;
  folder.write("p.asm", R"(
 COPY part
 OWN
 END
)");
  folder.write("lib/PART.cpy", " DC X'01'\n");
  folder.write("lib/own.mac", R"(
 MACRO
 OWN
 DC X'02'
 MEND
)");
  ASSERT_EQ(folder.s370("asm p.asm -I lib").status, 0);
  const Bytes deck = folder.bytes("p.obj");
  EXPECT_EQ(get(deck, 96, 2), 0x0102U);
  EXPECT_EQ(folder.s370("asm p.asm -o p.obj").status, 2);
  EXPECT_EQ(folder.bytes("p.obj"), deck);
  EXPECT_EQ(folder.s370("asm p.asm -I lib -o p.asm").status, 2);
  EXPECT_EQ(folder.s370("asm p.asm -I lib -o lib/own.mac").status, 2);
  EXPECT_EQ(folder.s370("hfp encode -", "E'1'\nE'x'\n\nD'2'\n").out.substr(0, 15),
            "41100000\nerror:");
}

TEST(Source, AnImageHoldsEachByteAtItsAssembledAddress) {
  const Scratch folder;
  folder.write("p.asm",
               R"(
P START 8
 USING P-8,0
 L 2,X
X DC A(Q)
Q CSECT
 DC C'&SYSPARM'
 END
)");
  ASSERT_EQ(folder.s370("asm p.asm --image p.bin --sysparm AB").status, 0);
  EXPECT_EQ(folder.bytes("p.bin"), from_hex("0000000000000000 5820000C 00000010 C1C2"));
  EXPECT_FALSE(folder.has("p.obj"));
  folder.write("q.asm", " DC V(ABSENT)\n END\n");
  EXPECT_TRUE(holds(folder.s370("asm q.asm --image q.bin").err, {"unresolved", "ABSENT"}));
  EXPECT_FALSE(folder.has("q.bin"));
}

TEST(Source, AnUnresolvedNameHasTheLineThatFirstUsesIt) {
  const Scratch folder;
  folder.write("p.asm", R"( USING *,15
 LR 1,2 ONE is only a remark here
 L 15,=V(ONE)
 DC V(ONE,TWO)
 END
)");
  EXPECT_TRUE(holds(folder.s370("run p.asm").err,
                    {"unresolved external names: ONE (p.asm:3), TWO (p.asm:4)"}));
}

TEST(Source, FindsMacroFilesAndKnowsTheDate) {
  const Scratch folder;
  folder.write("ONE.macro", R"(
 MACRO
 ONE
 WTO '&SYSDATE &SYSTIME &SYSDATC'
 MEND
)");
  folder.write("two", R"(
* A member with no type
 MACRO
 TWO
 ONE
 MEND
)");
  folder.write("wto.txt", "Notes\n");
  folder.write("p.asm", R"(
P PROLOG
 TWO
 EPILOG
 END
)");
  EXPECT_EQ(folder.shell("SOURCE_DATE_EPOCH=1000000000 \"$S370\" run p.asm").out,
            "09/09/01 01.46 20010909\n");
}

TEST(Source, TheExamplesPrintTheirResults) {
  const std::tuple<const char*, const char*, int> cases[] = {
      {"guard", "3B100000\n1 - 3FFFFFFF, a digit lost          40F00001\n", 0},
      {"cancel", "44100019\n0.1 + 4096 - 4096                   40190000\n", 0},
      {"range", "1E-40 squared                       00000000 00000000\n", 3},
      {"newton", "4116A09E 667F3BCC\n", 0},
      {"extended", "refined                        40555555 55555555 32555555 55555555\n", 0},
  };
  for (const auto& [name, text, status] : cases) {
    const Finished result = Scratch{}.s370(fmt::format("run \"$SOURCE/examples/{}.asm\"", name));
    EXPECT_TRUE(holds(result.out, {text}));
    EXPECT_EQ(result.status, status) << name;
  }
}

// z390 made the workloads' decks.
TEST(Source, GivesTheSameImageAsTheDecksBesideIt) {
  const Scratch folder;
  const auto image_of = [](const std::filesystem::path& path) {
    return loader::link(std::vector{loader::read_file(path)}).bytes;
  };
  for (const char* name :
       {"examples/hello", "bench/workloads/addmix", "bench/workloads/daxpy",
        "bench/workloads/extdot", "bench/workloads/horner", "bench/workloads/mulmix",
        "bench/workloads/newton", "bench/workloads/sdot"}) {
    const std::string path = fmt::format("{}/{}", S370_SOURCE_DIR, name);
    ASSERT_EQ(folder.s370(fmt::format("asm '{}.asm' -o own.obj", path)).status, 0) << name;
    Bytes own = image_of(folder.path() / "own.obj");
    const Bytes theirs = image_of(path + ".obj");
    own.resize(theirs.size());
    EXPECT_TRUE(own == theirs) << name;
  }
}

}  // namespace
}  // namespace s370::test
