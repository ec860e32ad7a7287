// Modules that a program fetches, its timer, and what else compilers ask of the system.
#include <string>
#include <string_view>

#include "tests/support/container_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

class Contents : public testing::Test {
 protected:
  void member(const std::string& name, const std::string& body) {
    folder.write("m.asm", name + " CSECT\n USING *,15\n" + body + "\n END\n");
    const Finished made = folder.shell("mkdir -p lib && \"$S370\" asm m.asm -o lib/" + name);
    ASSERT_EQ(made.status, 0) << made.err;
    libraries = " --library lib ";
  }

  /// SHOW prints a register.
  Finished run(const std::string& body, const std::string& data = "",
               const std::string& options = "", std::string_view input = {}) {
    folder.write("p.asm", " MACRO\n SHOW &R\n XDECO &R,LINE+1\n XPRNT LINE,13\n MEND\n" +
                              std::string{macros} + "MAIN PROLOG\n" + body +
                              "\n EPILOG\n LTORG\nLINE DC CL13' '\n" + data + "\n END\n");
    Finished finished = folder.s370(command + " p.asm" + libraries + options, input);
    std::erase(finished.out, ' ');
    return finished;
  }

  /// What IBM's READ, WRITE and CHECK do, with the DECB and the DCB that `blocks` lays down.
  static constexpr const char* macros =
      " MACRO\n MOVE &TYPE\n LA 1,DECB\n MVI 5(1),&TYPE\n L 15,D+48\n BALR 14,15\n"
      " LA 1,DECB\n L 15,D+52\n BALR 14,15\n MEND\n";
  static std::string blocks(const std::string& operands) {
    return "DECB DC F'0',X'8000',H'0',A(D,AREA,0)\nAREA DC CL200' '\nD DCB MACRF=W," + operands +
           "\n ORG D+50\n DC X'2020'\n ORG\n";
  }

  Scratch folder;
  std::string libraries = " ";
  std::string command = "run";
};

constexpr const char* counting_module = " L 1,N\n LA 1,1(,1)\n ST 1,N\n LR 15,1\n BR 14\nN DC F'0'";

TEST_F(Contents, AModuleStaysUntilEveryLoadIsUndone) {
  member("COUNT", counting_module);
  const std::string call = " LINK EP=COUNT\n SHOW 15\n";
  const std::string drop = " DELETE EPLOC==CL8'COUNT'\n SHOW 15\n";
  EXPECT_EQ(run(" LOAD EP=COUNT\n SHOW 1\n LOAD EP=COUNT\n LR 15,0\n BALR 14,15\n" + drop + call +
                drop + call + call + drop)
                .out,
            "3\n0\n2\n0\n1\n1\n4\n");
}

TEST_F(Contents, GoingBackUndoesLoadAndLink) {
  member("COUNT", counting_module);
  command = "debug";
  const std::string body = " LOAD EP=COUNT\n LINK EP=COUNT\n LINK EP=COUNT\n LR 1,15\n SVC 13";
  for (const std::string steps : {"8", "17", "24"}) {
    const Finished finished = run(body, "", "", "step 28\nback " + steps + "\ncontinue\n");
    EXPECT_TRUE(holds(finished.out + finished.err, {"U0002"})) << steps;
  }
}

TEST_F(Contents, GoingBackNamesTheModuleThatWasThere) {
  member("OLD", " LA 1,111\n BR 14");
  member("NEW", " LA 1,222\n BR 14");
  command = "debug";
  std::string backwards = "step 99\n";
  for (int i = 0; i != 20; ++i) backwards += "back 1\n";
  const std::string back = run(" LINK EP=OLD\n LINK EP=NEW\n DC H'0'", "", "", backwards).out;
  EXPECT_NE(back.find("OLD+04110006F"), back.rfind("OLD+04110006F"));
  EXPECT_EQ(back.find("NEW+04110006F"), std::string::npos);
}

TEST_F(Contents, DeleteGivesTheStorageBack) {
  member("BIG", " BR 14\n DS 100XL60000");
  EXPECT_EQ(run(" LA 2,5\nAGAIN LOAD EP=BIG\n DELETE EP=BIG\n BCT 2,AGAIN").status, 0);
  EXPECT_TRUE(holds(run(" LOAD EP=BIG", "", "--storage 1M").err, {"S106", "LOAD of BIG", "free"}));
}

TEST_F(Contents, LinkNestsAndKeepsTheCallersRegisters) {
  member("INNER", " L 1,0(,1)\n L 0,0(,1)\n LA 15,7\n SR 2,2\n SR 13,13\n SVC 3");
  member("PASS", " XCTL EP=INNER");
  member("OUTER", " LINK EP=PASS\n LA 15,1(,15)\n SR 2,2\n BR 14");
  EXPECT_EQ(
      run(" LA 2,5\n LINK EP=OUTER,PARAM=(X),VL=1\n SHOW 15\n SHOW 0\n SHOW 2", "X DC F'42'").out,
      "8\n42\n5\n");
}

TEST_F(Contents, ALinkedModulesSpieEndsWithIt) {
  member("TRAP", " SPIE EXIT,(9)\nEXIT BR 14");
  EXPECT_TRUE(holds(run(" LINK EP=TRAP\n SR 2,2\n DR 2,2").err, {"S0C9"}));
}

TEST_F(Contents, BldlMarksWhatIsMissing) {
  member("COUNT", counting_module);
  EXPECT_EQ(run(" BLDL 0,LIST\n SHOW 15\n SR 2,2\n IC 2,A+10\n SHOW 2\n IC 2,B+10\n SHOW 2\n"
                " LOAD DE=A\n LINK DE=A\n LINK DE=A\n SHOW 15\n DELETE DE=A\n SHOW 15\n"
                " MVI LIST+1,1\n BLDL 0,LIST\n SHOW 15",
                "LIST DC H'2,14'\nA DC CL14'COUNT'\nB DC CL14'NONE'")
                .out,
            "4\n1\n0\n2\n0\n0\n");
}

TEST_F(Contents, AFailureNamesTheModule) {
  EXPECT_TRUE(holds(run(" LOAD EP=NONE").err, {"S806", "NONE", "--library"}));
  member("NEEDY", " DC V(ABSENT)");
  member("SELF", " LINK EP=SELF");
  EXPECT_TRUE(holds(run(" LINK EP=NEEDY").err, {"S106", "NEEDY", "ABSENT"}));
  EXPECT_TRUE(holds(run(" LINK EP=SELF").err, {"S906", "SELF"}));
  for (const char* wrong :
       {" LOAD", " LOAD EP=A,DE=B", " LINK EP=NINELETTS", " DELETE A", " BLDL 0"})
    EXPECT_EQ(run(wrong).status, 2) << wrong;
}

TEST_F(Contents, AssistsCodesGoToAnExitForOperationExceptions) {
  // The exit sums the lengths of the instructions and the interruption codes.
  folder.write("p.asm",
               "MAIN PROLOG\n SPIE EXIT,(1)\n SR 3,3\n LA 4,300\nLOOP DC X'E020D0000001'\n"
               " DC X'E16000000000,5200D000,5300D000,6100D000,6200D000'\n EX 0,LOOP\n BCT 4,LOOP\n"
               " LR 1,3\n SVC 13\nEXIT AH 3,6(,1)\n SR 5,5\n IC 5,8(,1)\n SRL 5,6\n AR 3,5\n"
               " N 3,=F'2047'\n BR 14\n END\n");
  for (const std::string engine : {"interpret", "auto"})  // 300 * (7 + 16) modulo 2048
    EXPECT_TRUE(holds(folder.s370("run p.asm --engine " + engine).err, {"U0756"})) << engine;
  EXPECT_EQ(run(" SPIE EXIT,(1)\n LA 2,9\n SHOW 2", "EXIT ABEND 1").out, "9\n");
}

TEST_F(Contents, TheTimerInterruptsAtOnePlace) {
  const std::string body =
      " LA 0,EXIT\n LA 1,=F'384'\n SVC 47\n SR 2,2\n LA 15,3\nSPIN LA 2,1(,2)\n CLI OVER,0\n"
      " BE SPIN\n SHOW 15\n SHOW 2";
  const std::string exit = " USING EXIT,15\nEXIT MVI OVER,1\n LM 0,13,0(13)\n BR 14\nOVER DC X'00'";
  // With no model, a hundredth of a second is 10,000 instructions.
  const std::string out = run(body, exit, "--model none").out;
  ASSERT_TRUE(out.starts_with("3\n")) << out;
  EXPECT_NEAR(std::stoi(out.substr(2)), 3339, 7);
  const std::string timed = run(body, exit).out;
  EXPECT_EQ(run(body, exit, "--engine interpret").out, timed);
  command = "debug";
  EXPECT_TRUE(holds(run(body, exit, "--model none", "continue\n").out, {out}));
}

TEST_F(Contents, TtimerTellsWhatIsLeftAndCancels) {
  EXPECT_EQ(run(" LA 0,EXIT\n O 0,=X'10000000'\n LA 1,=F'1'\n SVC 47\n LA 2,2590\n BCT 2,*\n"
                " LA 1,1\n SVC 46\n SHOW 0\n L 2,=F'20000'\n BCT 2,*\n SR 1,1\n SVC 46\n SHOW 0",
                "EXIT ABEND 1", "--model none")
                .out,
            "284\n0\n");
}

TEST_F(Contents, TheTiotListsTheDdNames) {
  EXPECT_EQ(run(" LA 1,LIST\n SVC 40\n L 2,TIOT\n LA 2,24(,2)\nNEXT MVC LINE+1(8),4(2)\n"
                " XPRNT LINE,9\n SR 3,3\n IC 3,0(,2)\n AR 2,3\n CLI 0(2),0\n BNE NEXT",
                "LIST DC A(TIOT,0),X'0200'\nTIOT DS A", "--dd MINE=mine")
                .out,
            "FT05F001\nFT06F001\nMINE\nSYSIN\nSYSLIB\nSYSOUT\nSYSPRINT\nWATLIB\n");
}

TEST_F(Contents, ReadMakesBlocksOfRecords) {
  folder.write("in", "a\nb\nc\n");
  EXPECT_EQ(run(" OPEN D\nNEXT DS 0H\n MOVE X'80'\n MVC LINE+1(4),AREA\n XPRNT LINE,5\n"
                " L 2,DECB+16\n LH 2,14(,2)\n SHOW 2\n B NEXT\nDONE DS 0H",
                blocks("DDNAME=IN,RECFM=FB,LRECL=2,BLKSIZE=4,EODAD=DONE"), "--dd IN=in")
                .out,
            "ab\n0\ncb\n2\n");
}

TEST_F(Contents, WriteThenBackspaceThenRead) {
  const std::string body =
      " LA 1,=A(X'87000000'+D)\n SVC 19\n MVC AREA(9),=X'0009000000050000C1'\n MOVE X'20'\n"
      " MVI AREA+8,C'B'\n MOVE X'20'\n LA 1,=A(X'B0000000'+D)\n SVC 23\n MVI AREA+8,0\n"
      " LA 1,D\n SVC 69\n MOVE X'80'\n XPRNT AREA+8,1\n"
      " LA 1,=A(X'80000000'+D)\n SVC 23\n MOVE X'80'\n XPRNT AREA+8,1";
  EXPECT_EQ(run(body, blocks("DDNAME=F,RECFM=VS,BLKSIZE=20"), "--dd F=spanned").out, "B\nA\n");
  EXPECT_EQ(run(body, blocks("DDNAME=F,RECFM=V,BLKSIZE=20"), "--dd F=lines").out, "B\nA\n");
  EXPECT_EQ(folder.text("lines"), "A\nB\n");
  EXPECT_TRUE(holds(run(" OPEN (D,OUTPUT)\n MVC AREA(6),=H'8,0,9'\n MOVE X'20'",
                        blocks("DDNAME=F,RECFM=V"), "--dd F=lines")
                        .err,
                    {"S001", "WRITE to F", "wrong length"}));
}

TEST_F(Contents, MembersOfAContainerAreFoundAndRead) {
  const auto text = [](const std::string& name, const std::string& line) {
    return vmarc_member(name, "FORTRAN", 0x40,
                        joined({big_endian(line.size(), 2), ebcdic(line), Bytes(2)}));
  };
  folder.write("c", joined({text("ONE", "first"), text("TWO", "second")}));
  const std::string body =
      " MVI D+26,2\n OPEN D\n SHOW 15\n BLDL D,LIST\n SHOW 15\n"
      " LA 0,TWO+8\n LA 1,D\n L 15,84(,1)\n BAL 14,4(,15)\n MOVE X'80'\n MVC LINE+1(8),AREA\n "
      "XPRNT LINE,9\n"
      " LA 0,=CL8'ONE'\n LA 1,D\n LCR 1,1\n SVC 18\nNEXT DS 0H\n MOVE X'80'\n MVC LINE+1(8),AREA\n "
      "XPRNT LINE,9\n"
      " B NEXT\nDONE DS 0H";
  const std::string data = "LIST DC H'2,12'\nTWO DC CL12'TWO',CL12'NONE'\n";
  EXPECT_EQ(run(body, data + blocks("DDNAME=LIB,EODAD=DONE"), "--dd LIB=c").out,
            "0\n4\nsecond\nfirst\n");
  EXPECT_EQ(run(body, data + blocks("DDNAME=SYSLIB,EODAD=DONE"), "--library c").out,
            "0\n4\nsecond\nfirst\n");
  EXPECT_TRUE(holds(run(" MVI D+26,2\n OPEN D", blocks("DDNAME=LIB"), "--dd LIB=m").err,
                    {"LIB cannot be opened as a library", "m is no container"}));
}

TEST_F(Contents, NoteAndPointEndTheRunByName) {
  const std::string open = " OPEN (D,OUTPUT)\n LA 1,D\n L 15,84(,1)\n";
  EXPECT_TRUE(holds(run(open + " BALR 14,15", blocks("DDNAME=SYSOUT")).err, {"NOTE of SYSOUT"}));
  EXPECT_TRUE(
      holds(run(open + " BAL 14,4(,15)", blocks("DDNAME=SYSOUT")).err, {"POINT of SYSOUT"}));
}

TEST_F(Contents, GetpoolChainsBuffersThatFreepoolFrees) {
  EXPECT_EQ(run(" MVC D+22(4),=H'2,20'\n LA 1,D\n LCR 1,1\n LINK EP=IECQBFG1\n L 2,D+20\n"
                " L 2,0(,2)\n L 3,0(,2)\n SR 3,2\n SHOW 3\n FREEPOOL D\n SHOW 15",
                blocks("DDNAME=F"))
                .out,
            "24\n0\n");
}

}  // namespace
}  // namespace s370::test
