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
  folder.write("p.asm", "MAIN PROLOG\n" + body + "\n EPILOG\nLINE DC CL40' '\n LTORG\n" + data +
                            "\n YREGS\n END\n");
  return folder.s370("run -q p.asm", input);
}

/// What the code leaves in R2, which starts as 0.
std::string r2_after(const std::string& body, const std::string& data = {}) {
  const Finished result = run(body + "\n XDECO R2,LINE\n XPRNT LINE,12", data);
  return result.status == 0 ? result.out.substr(result.out.find_first_not_of(' ')) : result.err;
}

TEST(BuiltInMacros, StructuredCodeTakesTheRightPath) {
  const std::pair<const char*, const char*> cases[] = {
      {" IF C,R2,GT,=F'0' THEN\n LA R2,1\n ELSE ,\n LA R2,2\n ENDIF", "2"},
      {" IF (LTR,R2,R2,NZ),OR,(CLI,LINE,EQ,C' ') THEN\n LA R2,1\n ENDIF", "1"},
      {" IF LTR,R2,Z,R2,AND,TM,LINE,X'80',O\n LA R2,1\n ELSEIF (Z)\n LA R2,2\n ELSE\n LA R2,3\n "
       "ENDIF",
       "2"},
      {" IF (CR,R2,NE,R2),AND,(CR,R2,NE,R2),ORIF,(CR,R2,EQ,R2)\n LA R2,1\n ENDIF", "1"},
      {" DO WHILE=(C,R2,LT,=F'10')\n LA R2,3(R2)\n ENDDO", "12"},
      {" DO UNTIL=(CH,R2,GE,=H'0')\n LA R2,3(R2)\n ENDDO", "3"},
      {" DO FROM=(R3,4)\n DO FROM=(R4,5000)\n LA R2,1(R2)\n ENDDO\n ENDDO", "20000"},
      {" DO FROM=(R3,1),TO=(R5,9),BY=(R4,2)\n AR R2,R3\n ENDDO", "25"},
      {" DO FROM=(R3,1),TO=(R4,10)\n IF C,R3,EQ,=F'5'\n ITERATE\n ENDIF\n AR R2,R3\n ENDDO", "50"},
      {" DO INF\n LA R2,1(R2)\n DOEXIT (C,R2,EQ,=F'7')\n ENDDO", "7"},
      {" GETMAIN RU,LV=100000\n MVI 0(R1),9\n IC R2,0(,R1)\n FREEMAIN R,LV=100000,A=(R1)", "9"},
      {" GETMAIN RC,LV=64\n FREEMAIN RC,LV=64,A=(R1)\n LA R2,1(,R15)", "1"},
      {" FREEMAIN RC,LV=64,A=(R13)\n LR R2,R15", "4"},
  };
  for (const auto& [body, value] : cases)
    EXPECT_EQ(r2_after(body), std::string{value} + "\n") << body;
}

TEST(BuiltInMacros, CallSaveAndReturn) {
  const char* sub =
      "X DC F'40'\n DROP\nSUB CSECT\n SAVE (14,12)\n LM R2,R3,0(R1)\n L R4,0(,R2)\n SRL R3,31\n AR "
      "R4,R3\n"
      " LR R15,R4\n RETURN (14,12),RC=(15)";
  EXPECT_EQ(r2_after(" CALL SUB,(X,(R2)),VL\n AR R2,R15", sub), "41\n");
  EXPECT_TRUE(holds(run(" ABEND 42,DUMP").err, {"ABEND U0042", "p.asm:2: ABEND 42,DUMP"}));
}

TEST(BuiltInMacros, WtoKeepsABaseInR15) {
  const Scratch folder;
  folder.write("p.asm",
               " USING *,15\n WTO 'It''s'\n WTO MF=(E,M)\n RETURN RC=0\nM WTO 'two',MF=L\n END\n");
  const Finished result = folder.s370("run p.asm");
  EXPECT_EQ(result.out, "It's\ntwo\n");
  EXPECT_EQ(result.status, 0);
}

TEST(Assist, ReadsConvertsAndPrints) {
  const char* sum =
      "NEXT XREAD LINE,39\n BNZ DONE\n LA R1,LINE\nSCAN XDECI R3,0(R1)\n BO NEXT\n AR R2,R3\n B "
      "SCAN\n"
      "DONE XDECO R2,LINE\n XHEXI R4,=C' 1f '\n XHEXO R4,LINE+12\n XPRNT LINE,20";
  EXPECT_EQ(run(sum, "", "1 +20\t-300\r\n4000 1234567890 5\n7x").out, "       37280000001F\n");
  EXPECT_EQ(
      run(" XPRNT =C'Text',4\n XPRNT =C'0two',4\n XPRNT =C'1page',5\n LA R5,2\n XPRNT =C' ab',(R5)")
          .out,
      "Text\n\ntwo\n\fpage\na\n");
  EXPECT_TRUE(holds(run(" LD 2,=D'1.5'\n XDUMP\n XDUMP LINE,4").out,
                    {"F2  4118000000000000  1.5", "R13 00010000", " 40404040"}));
  EXPECT_TRUE(holds(run(" XDECO R1,0").err, {"0C4"}));
}

TEST(Source, TheDebuggerKnowsLabelsAndRereadsInput) {
  const Scratch folder;
  folder.write("p.asm", "P PROLOG\nREAD XREAD CARD,2\nAFTER EPILOG\nCARD DS CL2\n END\n");
  const Finished result = folder.s370(
      "debug p.asm", "b after\ng\nAB\nback\nassert card=0000\nstep\nassert CARD=C1C2\n");
  EXPECT_EQ(result.status, 0) << result.out;
  EXPECT_TRUE(holds(result.out, {"| p.asm:2: READ XREAD CARD,2"}));
  EXPECT_TRUE(holds(folder.s370("timeline p.asm --at AFTER").out, {"AFTER    L"}));
}

TEST(Source, AFaultyAssemblyLeavesTheOldDeck) {
  const Scratch folder;
  folder.write("p.asm", " COPY part\n OWN\n END\n");
  folder.write("lib/PART.cpy", " DC X'01'\n");
  folder.write("lib/own.mac", " MACRO\n OWN\n DC X'02'\n MEND\n");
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
               "P START 8\n USING P-8,0\n L 2,X\nX DC A(Q)\nQ CSECT\n DC C'&SYSPARM'\n END\n");
  ASSERT_EQ(folder.s370("asm p.asm --image p.bin --sysparm AB").status, 0);
  EXPECT_EQ(folder.bytes("p.bin"), from_hex("0000000000000000 5820000C 00000010 C1C2"));
  EXPECT_FALSE(folder.has("p.obj"));
  folder.write("q.asm", " DC V(ABSENT)\n END\n");
  EXPECT_TRUE(holds(folder.s370("asm q.asm --image q.bin").err, {"unresolved", "ABSENT"}));
  EXPECT_FALSE(folder.has("q.bin"));
}

TEST(Source, FindsMacroFilesAndKnowsTheDate) {
  const Scratch folder;
  folder.write("ONE.macro", " MACRO\n ONE\n WTO '&SYSDATE &SYSTIME &SYSDATC'\n MEND\n");
  folder.write("two", "* A member with no type\n MACRO\n TWO\n ONE\n MEND\n");
  folder.write("wto.txt", "Notes\n");
  folder.write("p.asm", "P PROLOG\n TWO\n EPILOG\n END\n");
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
