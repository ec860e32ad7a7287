// Modules that a program fetches, its timer, and what else compilers ask of the system.
#include <string>
#include <string_view>

#include <fmt/format.h>

#include "tests/support/container_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

class SystemServices : public testing::Test {
 protected:
  void member(const std::string& name, const std::string& body) {
    folder.write("m.asm", fmt::format(R"({} CSECT
 USING *,15
{}
 END
)",
                                      name, body));
    const Finished made = folder.shell("mkdir -p lib && \"$S370\" asm m.asm -o lib/" + name);
    ASSERT_EQ(made.status, 0) << made.err;
    libraries = " --library lib ";
  }

  /// SHOW prints a register. MOVE does what IBM's READ or WRITE and then CHECK do, with the DECB
  /// and the DCB of blocks().
  Finished run(const std::string& body, const std::string& data = "",
               const std::string& options = "", std::string_view input = {}) {
    folder.write("p.asm", fmt::format(R"( MACRO
 SHOW &R
 XDECO &R,LINE+1
 XPRNT LINE,13
 MEND
 MACRO
 MOVE &TYPE
 LA 1,DECB
 MVI 5(1),&TYPE
 L 15,D+48
 BALR 14,15
 LA 1,DECB
 L 15,D+52
 BALR 14,15
 MEND
MAIN PROLOG
{}
 EPILOG
 LTORG
LINE DC CL13' '
{}
 END
)",
                                      body, data));
    Finished finished = folder.s370(command + " p.asm" + libraries + options, input);
    std::erase(finished.out, ' ');
    return finished;
  }

  static std::string blocks(const std::string& operands) {
    return fmt::format(R"(
DECB DC F'0',X'8000',H'0',A(D,AREA,0)
AREA DC CL200' '
D DCB MACRF=W,{}
 ORG D+50
 DC X'2020'
 ORG
)",
                       operands);
  }

  Scratch folder;
  std::string libraries = " ";
  std::string command = "run";
};

constexpr const char* counting_module = R"(
 L 1,N
 LA 1,1(,1)
 ST 1,N
 LR 15,1
 BR 14
N DC F'0')";

TEST_F(SystemServices, AModuleStaysUntilEveryLoadIsUndone) {
  member("COUNT", counting_module);
  const std::string call = R"(
 LINK EP=COUNT
 SHOW 15
)";
  const std::string drop = R"(
 DELETE EPLOC==CL8'COUNT'
 SHOW 15
)";
  EXPECT_EQ(run(R"(
 LOAD EP=COUNT
 SHOW 1
 LOAD EP=COUNT
 LR 15,0
 BALR 14,15
)" + drop + call +
                drop + call + call + drop)
                .out,
            "3\n0\n2\n0\n1\n1\n4\n");
}

TEST_F(SystemServices, GoingBackUndoesLoadAndLink) {
  member("COUNT", counting_module);
  command = "debug";
  const std::string body = R"(
 LOAD EP=COUNT
 LINK EP=COUNT
 LINK EP=COUNT
 LR 1,15
 SVC 13)";
  for (const std::string steps : {"8", "17", "24"}) {
    const Finished finished = run(body, "", "", R"(step 28
back )" + steps + "\ncontinue\n");
    EXPECT_TRUE(holds(finished.out + finished.err, {"U0002"})) << steps;
  }
}

TEST_F(SystemServices, GoingBackNamesTheModuleThatWasThere) {
  member("OLD", R"(
 LA 1,111
 BR 14)");
  member("NEW", R"(
 LA 1,222
 BR 14)");
  command = "debug";
  std::string backwards = "step 99\n";
  for (int i = 0; i != 20; ++i) backwards += "back 1\n";
  const std::string back = run(R"(
 LINK EP=OLD
 LINK EP=NEW
 DC H'0')",
                               "", "", backwards)
                               .out;
  EXPECT_NE(back.find("OLD+04110006F"), back.rfind("OLD+04110006F"));
  EXPECT_EQ(back.find("NEW+04110006F"), std::string::npos);
}

TEST_F(SystemServices, DeleteGivesTheStorageBack) {
  member("BIG", R"(
 BR 14
 DS 100XL60000)");
  EXPECT_EQ(run(R"(
 LA 2,5
AGAIN LOAD EP=BIG
 DELETE EP=BIG
 BCT 2,AGAIN)")
                .status,
            0);
  EXPECT_TRUE(holds(run(" LOAD EP=BIG", "", "--storage 1M").err, {"S106", "LOAD of BIG", "free"}));
}

TEST_F(SystemServices, LinkNestsAndKeepsTheCallersRegisters) {
  member("INNER", R"(
 L 1,0(,1)
 L 0,0(,1)
 LA 15,7
 SR 2,2
 SR 13,13
 SVC 3)");
  member("PASS", " XCTL EP=INNER");
  member("OUTER", R"(
 LINK EP=PASS
 LA 15,1(,15)
 SR 2,2
 BR 14)");
  EXPECT_EQ(run(R"(
 LA 2,5
 LINK EP=OUTER,PARAM=(X),VL=1
 SHOW 15
 SHOW 0
 SHOW 2)",
                "X DC F'42'")
                .out,
            "8\n42\n5\n");
}

TEST_F(SystemServices, ALinkedModulesSpieEndsWithIt) {
  member("TRAP", R"(
 SPIE EXIT,(9)
EXIT BR 14)");
  EXPECT_TRUE(holds(run(R"(
 LINK EP=TRAP
 SR 2,2
 DR 2,2)")
                        .err,
                    {"S0C9"}));
}

TEST_F(SystemServices, BldlMarksWhatIsMissing) {
  member("COUNT", counting_module);
  EXPECT_EQ(run(R"(
 BLDL 0,LIST
 SHOW 15
 SR 2,2
 IC 2,A+10
 SHOW 2
 IC 2,B+10
 SHOW 2
 LOAD DE=A
 LINK DE=A
 LINK DE=A
 SHOW 15
 DELETE DE=A
 SHOW 15
 MVI LIST+1,1
 BLDL 0,LIST
 SHOW 15)",
                R"(
LIST DC H'2,14'
A DC CL14'COUNT'
B DC CL14'NONE')")
                .out,
            "4\n1\n0\n2\n0\n0\n");
}

TEST_F(SystemServices, AFailureNamesTheModule) {
  EXPECT_TRUE(holds(run(" LOAD EP=NONE").err, {"S806", "NONE", "--library"}));
  member("NEEDY", " DC V(ABSENT)");
  member("SELF", " LINK EP=SELF");
  EXPECT_TRUE(holds(run(" LINK EP=NEEDY").err, {"S106", "NEEDY", "ABSENT"}));
  EXPECT_TRUE(holds(run(" LINK EP=SELF").err, {"S906", "SELF"}));
  for (const char* wrong :
       {" LOAD", " LOAD EP=A,DE=B", " LINK EP=NINELETTS", " DELETE A", " BLDL 0"})
    EXPECT_EQ(run(wrong).status, 2) << wrong;
}

TEST_F(SystemServices, AssistsCodesGoToAnExitForOperationExceptions) {
  // The exit sums the lengths of the instructions and the interruption codes.
  folder.write("p.asm",
               R"(
MAIN PROLOG
 SPIE EXIT,(1)
 SR 3,3
 LA 4,300
LOOP DC X'E020D0000001'
 DC X'E16000000000,5200D000,5300D000,6100D000,6200D000'
 EX 0,LOOP
 BCT 4,LOOP
 LR 1,3
 SVC 13
EXIT AH 3,6(,1)
 SR 5,5
 IC 5,8(,1)
 SRL 5,6
 AR 3,5
 N 3,=F'2047'
 BR 14
 END
)");
  for (const std::string engine : {"interpret", "auto"})  // 300 * (7 + 16) modulo 2048
    EXPECT_TRUE(holds(folder.s370("run p.asm --engine " + engine).err, {"U0756"})) << engine;
  EXPECT_EQ(run(R"(
 SPIE EXIT,(1)
 LA 2,9
 SHOW 2)",
                "EXIT ABEND 1")
                .out,
            "9\n");
}

TEST_F(SystemServices, TheTimerInterruptsAtOnePlace) {
  const std::string body =
      R"(
 LA 0,EXIT
 LA 1,=F'384'
 SVC 47
 SR 2,2
 LA 15,3
SPIN LA 2,1(,2)
 CLI OVER,0
 BE SPIN
 SHOW 15
 SHOW 2)";
  const std::string exit = R"(
 USING EXIT,15
EXIT MVI OVER,1
 LM 0,13,0(13)
 BR 14
OVER DC X'00')";
  // With no model, a hundredth of a second is 10,000 instructions.
  const std::string out = run(body, exit, "--model none").out;
  ASSERT_TRUE(out.starts_with("3\n")) << out;
  EXPECT_NEAR(std::stoi(out.substr(2)), 3339, 7);
  const std::string timed = run(body, exit).out;
  EXPECT_EQ(run(body, exit, "--engine interpret").out, timed);
  command = "debug";
  EXPECT_TRUE(holds(run(body, exit, "--model none", "continue\n").out, {out}));
}

TEST_F(SystemServices, TtimerTellsWhatIsLeftAndCancels) {
  EXPECT_EQ(run(R"(
 LA 0,EXIT
 O 0,=X'10000000'
 LA 1,=F'1'
 SVC 47
 LA 2,2590
 BCT 2,*
 LA 1,1
 SVC 46
 SHOW 0
 L 2,=F'20000'
 BCT 2,*
 SR 1,1
 SVC 46
 SHOW 0)",
                "EXIT ABEND 1", "--model none")
                .out,
            "284\n0\n");
}

TEST_F(SystemServices, TheTiotListsTheDdNames) {
  EXPECT_EQ(run(R"(
 LA 1,LIST
 SVC 40
 L 2,TIOT
 LA 2,24(,2)
NEXT MVC LINE+1(8),4(2)
 XPRNT LINE,9
 SR 3,3
 IC 3,0(,2)
 AR 2,3
 CLI 0(2),0
 BNE NEXT)",
                R"(
LIST DC A(TIOT,0),X'0200'
TIOT DS A)",
                "--dd MINE=mine")
                .out,
            "FT05F001\nFT06F001\nMINE\nSYSIN\nSYSLIB\nSYSOUT\nSYSPRINT\nWATLIB\n");
}

TEST_F(SystemServices, ReadMakesBlocksOfRecords) {
  folder.write("in", "a\nb\nc\n");
  EXPECT_EQ(run(R"(
 OPEN D
NEXT DS 0H
 MOVE X'80'
 MVC LINE+1(4),AREA
 XPRNT LINE,5
 L 2,DECB+16
 LH 2,14(,2)
 SHOW 2
 B NEXT
DONE DS 0H)",
                blocks("DDNAME=IN,RECFM=FB,LRECL=2,BLKSIZE=4,EODAD=DONE"), "--dd IN=in")
                .out,
            "ab\n0\ncb\n2\n");
}

TEST_F(SystemServices, WriteThenBackspaceThenRead) {
  const std::string body =
      R"(
 LA 1,=A(X'87000000'+D)
 SVC 19
 MVC AREA(9),=X'0009000000050000C1'
 MOVE X'20'
 MVI AREA+8,C'B'
 MOVE X'20'
 LA 1,=A(X'B0000000'+D)
 SVC 23
 MVI AREA+8,0
 LA 1,D
 SVC 69
 MOVE X'80'
 XPRNT AREA+8,1
 LA 1,=A(X'80000000'+D)
 SVC 23
 MOVE X'80'
 XPRNT AREA+8,1)";
  EXPECT_EQ(run(body, blocks("DDNAME=F,RECFM=VS,BLKSIZE=20"), "--dd F=spanned").out, "B\nA\n");
  EXPECT_EQ(run(body, blocks("DDNAME=F,RECFM=V,BLKSIZE=20"), "--dd F=lines").out, "B\nA\n");
  EXPECT_EQ(folder.text("lines"), "A\nB\n");
  EXPECT_TRUE(holds(run(R"(
 OPEN (D,OUTPUT)
 MVC AREA(6),=H'8,0,9'
 MOVE X'20')",
                        blocks("DDNAME=F,RECFM=V"), "--dd F=lines")
                        .err,
                    {"S001", "WRITE to F", "wrong length"}));
}

TEST_F(SystemServices, MembersOfAContainerAreFoundAndRead) {
  const auto text = [](const std::string& name, const std::string& line) {
    return vmarc_member(name, "FORTRAN", 0x40,
                        joined({big_endian(line.size(), 2), ebcdic(line), Bytes(2)}));
  };
  folder.write("c", joined({text("ONE", "first"), text("TWO", "second")}));
  const std::string body =
      R"(
 MVI D+26,2
 OPEN D
 SHOW 15
 BLDL D,LIST
 SHOW 15
 LA 0,TWO+8
 LA 1,D
 L 15,84(,1)
 BAL 14,4(,15)
 MOVE X'80'
 MVC LINE+1(8),AREA
 XPRNT LINE,9
 LA 0,=CL8'ONE'
 LA 1,D
 LCR 1,1
 SVC 18
NEXT DS 0H
 MOVE X'80'
 MVC LINE+1(8),AREA
 XPRNT LINE,9
 B NEXT
DONE DS 0H)";
  const std::string data = R"(
LIST DC H'2,12'
TWO DC CL12'TWO',CL12'NONE'
)";
  EXPECT_EQ(run(body, data + blocks("DDNAME=LIB,EODAD=DONE"), "--dd LIB=c").out,
            "0\n4\nsecond\nfirst\n");
  EXPECT_EQ(run(body, data + blocks("DDNAME=SYSLIB,EODAD=DONE"), "--library c").out,
            "0\n4\nsecond\nfirst\n");
  EXPECT_TRUE(holds(run(R"(
 MVI D+26,2
 OPEN D)",
                        blocks("DDNAME=LIB"), "--dd LIB=m")
                        .err,
                    {"LIB cannot be opened as a library", "m is no container"}));
}

TEST_F(SystemServices, NoteAndPointEndTheRunByName) {
  const std::string open = R"(
 OPEN (D,OUTPUT)
 LA 1,D
 L 15,84(,1)
)";
  EXPECT_TRUE(holds(run(open + " BALR 14,15", blocks("DDNAME=SYSOUT")).err, {"NOTE of SYSOUT"}));
  EXPECT_TRUE(
      holds(run(open + " BAL 14,4(,15)", blocks("DDNAME=SYSOUT")).err, {"POINT of SYSOUT"}));
}

TEST_F(SystemServices, GetpoolChainsBuffersThatFreepoolFrees) {
  EXPECT_EQ(run(R"(
 MVC D+22(4),=H'2,20'
 LA 1,D
 LCR 1,1
 LINK EP=IECQBFG1
 L 2,D+20
 L 2,0(,2)
 L 3,0(,2)
 SR 3,2
 SHOW 3
 FREEPOOL D
 SHOW 15)",
                blocks("DDNAME=F"))
                .out,
            "24\n0\n");
}

}  // namespace
}  // namespace s370::test
