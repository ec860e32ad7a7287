// What IBM's FORTRAN library needs, each tried with a small program that stands in for it.
#include <string>
#include <string_view>

#include <nlohmann/json.hpp>

#include "tests/support/container_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

/// IO makes one request of FIOCS#. An error return goes to FAILED, which prints that word.
constexpr std::string_view frame = R"( MACRO
 IO &REQUEST,&UNIT
 AIF ('&UNIT' EQ '').GO
 LA 2,=A(&UNIT)
.GO L 1,=V(FIOCS#)
 BALR 0,1
 DC X'&REQUEST'
 B FAILED
 MEND
 MACRO
 PUT &TEXT
 MVC 0(K'&TEXT-2,2),=C&TEXT
 LA 2,K'&TEXT-2
 IO 0200
 MEND
MAIN PROLOG
)";

class Fortran : public testing::Test {
 protected:
  Finished run(const std::string& body, const std::string& options = {},
               std::string_view input = {}, const std::string& more = {}) {
    folder.write("p.asm", std::string{frame} + body +
                              "\n EPILOG\nFAILED WTO 'failed'\n EPILOG\n LTORG\n" + more +
                              "\n END\n");
    return folder.s370("run p.asm " + options, input);
  }

  Scratch folder;
};

TEST_F(Fortran, CopiesTheReaderToThePrinter) {
  const Finished result =
      run(" IO 00F0,5\n MVC CARD,0(2)\n IO 00FF,X'04000002'\n MVC 1(8,2),CARD\n LA 2,9\n IO 0200\n "
          "PUT '0double'\n"
          " IO 00F0,5\n IO 0100",
          "", "first\nsecond\n", "CARD DS CL8");
  EXPECT_EQ(result.out, "first\n\ndouble\nfailed\n");
}

TEST_F(Fortran, ComesBeforeALibrarysFiocs) {
  folder.write("theirs.asm", "FIOCS# CSECT\n SVC 0\n END\n");
  folder.s370("asm theirs.asm");
  EXPECT_EQ(run(" IO 00FF,6\n PUT ' ours'", "--library theirs.obj").out, "ours\n");
  EXPECT_TRUE(
      holds(run(" IO 00FF,6", "theirs.obj").err, {"SVC 0 (EXCP) is not supplied", "FIOCS#+0"}));
}

TEST_F(Fortran, TakesTheEndExitOrCallsTheErrorMonitor) {
  const std::string library =
      "EXIT DC A(ENDED)\nENDED WTO 'end'\n EPILOG\n DROP\n"
      "IBCOM# CSECT\n DS 68F\n"
      "IHCERRM CSECT\n L 3,0(,1)\n L 4,0(,3)\n XPRNT 4(,3),(4)\n SR 15,15\n SVC 3";
  const std::string start = " L 9,=V(IBCOM#)\n STM 14,13,124(9)\n";
  EXPECT_EQ(run(start + " MVC 268(4,9),=A(EXIT)\n IO 00F0,5", "", "", library).out, "end\n");
  EXPECT_EQ(run(start + " IO 00F0,5", "", "", library).out,
            "IHC217I FIOCS - END OF DATA SET ON UNIT 05\n");
}

TEST_F(Fortran, AFileIsWrittenRewoundAndBackspaced) {
  const Finished result =
      run(" IO 00FF,8\n PUT ' one'\n PUT ' two'\n PUT ' three'\n IO 0300,8\n IO 0300,8\n IO "
          "00F0,8\n XPRNT 0(2),8\n"
          " IO 0302,8\n IO 0301,8\n IO 00F0,8\n XPRNT 0(2),8\n IO 0100\n IO 0100",
          "--unit 8=out.txt");
  EXPECT_EQ(result.out, "two\none\nfailed\n");
  EXPECT_EQ(folder.text("out.txt"), " one\n two\n");
}

TEST_F(Fortran, UnformattedSegmentsMakeOneRecord) {
  run(" IO 000F,1\n LR 4,2\n S 4,=F'2'\n OI 0(4),1\n PUT 'AB'\n PUT 'C'", "--unit 1=data");
  EXPECT_EQ(folder.bytes("data"), from_hex("00000003 C1C2C3 00000003"));
  EXPECT_EQ(run(" IO 0000,1\n XPRNT 0(2),(3)\n IO 0100", "--unit 1=data").out, "ABC\nfailed\n");
  folder.write("data", from_hex("00000009 C1C2C3 00000003"));
  EXPECT_TRUE(holds(run(" IO 0000,1", "--unit 1=data").err,
                    {"data: there is no whole unformatted record at byte 0"}));
}

TEST_F(Fortran, ReachesOnlyTheFilesThatWereNamed) {
  const Finished unnamed = run(" IO 00FF,8\n PUT ' x'");
  EXPECT_EQ(unnamed.status, 3);
  EXPECT_TRUE(holds(unnamed.err, {"--unit 8=FILE"}));
  const Finished probe = run(" IO 00F0,9");
  EXPECT_EQ(probe.out, "failed\n");
  EXPECT_TRUE(holds(probe.err, {"unit 9 is not attached"}));
  EXPECT_TRUE(holds(run(" IO 00F0,9", "--unit 9=missing").err, {"missing: there is no such file"}));
  EXPECT_FALSE(folder.has("missing"));
  EXPECT_TRUE(holds(run(" IO 00FF,8\n PUT ' x'", "--unit 8=p.asm").err, {"will not write over"}));
  const Finished full = run(" IO 00FF,8\n PUT ' x'", "--unit 8=/dev/full");
  EXPECT_EQ(full.status, 2);
  EXPECT_TRUE(holds(full.err, {"/dev/full: cannot write"}));
}

TEST_F(Fortran, AMemberIsReadAndNeverWritten) {
  folder.write("t.aws", tape_file({padded_ebcdic(" DC C'A\a'", 80), padded_ebcdic(" END", 80)}));
  EXPECT_EQ(run(" IO 00F0,9\n L 4,6(,2)\n XHEXO 4,1(13)\n MVI 0(13),64\n XPRNT 0(13),9",
                "--unit '9=t.aws(1)'")
                .out,
            "C12F7D40\n");
  EXPECT_TRUE(
      holds(run(" IO 00FF,9\n PUT ' x'", "--unit '9=t.aws(1)'").err, {"cannot be written"}));
  EXPECT_TRUE(holds(folder.s370("compile 't.aws(1)'").err, {"-o must name the deck"}));
  EXPECT_FALSE(folder.has("t.aws(1)"));
}

TEST_F(Fortran, EndlessReadingAtTheEndIsStopped) {
  EXPECT_TRUE(holds(run("AGAIN XREAD 0(13),4\n B AGAIN").err, {"keeps reading after the end"}));
}

// The exit shows the code, and adds one to the R2 that the program gets back.
TEST_F(Fortran, SpieGivesTheProgramItsOwnExit) {
  const std::string exit =
      "PICA DC 0F'0',X'02',AL3(EXIT),X'000D'\nLINE DS CL8\n"
      "EXIT LH 3,6(,1)\n XHEXO 3,LINE\n XPRNT LINE+7,1\n L 3,28(,1)\n LA 3,1(,3)\n ST 3,28(,1)\n "
      "BR 14";
  const std::string faults =
      " LA 1,PICA\n SVC 14\n LE 0,=E'1E70'\n MER 0,0\n LE 0,=E'1E-70'\n MER 0,0\n DER 0,2\n";
  for (const char* options : {"--json -", "--json - --trace"}) {
    const Finished result = run(faults + " LR 15,2\n SVC 3", options, "", exit);
    ASSERT_TRUE(result.out.starts_with("C\nD\nF\n")) << result.out << result.err;
    EXPECT_EQ(nlohmann::json::parse(result.out.substr(6))["return_code"], 3);
  }
  EXPECT_TRUE(holds(run(faults + " DR 2,4", "", "", exit).err, {"0C9"})) << "not in the PICA";
  EXPECT_TRUE(
      holds(run(faults + " SR 1,1\n SVC 14\n DER 0,2", "", "", exit).err, {"0CF", "mask=0"}))
      << "cancelled";
}

TEST_F(Fortran, PauseAsksTheOperator) {
  const Finished result =
      run(" SVC 60\n LA 1,LIST\n SVC 35\n LA 0,1\n LA 1,ECB\n SVC 1\n XPRNT REPLY,2", "", "GO\n",
          "LIST DC 0F'0',AL1(2),AL3(REPLY),A(ECB),H'9,0',C'PAUSE'\nECB DC F'0'\nREPLY DS CL2");
  EXPECT_EQ(result.out, "PAUSE\nGO\n");
  EXPECT_TRUE(holds(run(" LA 0,1\n LA 1,=F'0'\n SVC 1").err, {"S522"}));
}

TEST_F(Fortran, CallsOneRoutine) {
  folder.write("lib/s.asm",
               "SCALE CSECT\n LM 2,3,0(1)\n LD 0,0(,2)\n MD 0,0(,3)\n STD 0,0(,3)\n LR 0,3\n SRL "
               "0,31\n BR 14\n END\n");
  folder.s370("asm lib/s.asm");
  const std::string call = R"(call SCALE "D'1.5'" "X'4120000000000000'" --library lib )";
  const Finished result = folder.s370(call + "--json out.json");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(holds(result.out, {"F0  4130000000000000  3", "R0  00000001",
                                 "Argument 2 is now 4130000000000000", " cycles on 370-195"}));
  EXPECT_EQ(result.out.find("Argument 1"), std::string::npos);
  EXPECT_EQ(nlohmann::json::parse(folder.text("out.json"))["arguments"][1], "4130000000000000");
  EXPECT_TRUE(holds(folder.s370(call + "--trace").err, {"SCALE+8"}));
  EXPECT_TRUE(holds(folder.s370(call + "--timeline").out, {"MD    0,0(,3)"}));
  EXPECT_EQ(folder.s370(call + "--debug", "step 3\nassert f0=4130000000000000\n").status, 0);
  EXPECT_EQ(folder.s370("call NONE --library lib").status, 2);
  EXPECT_EQ(folder.s370("call SCALE 1.5 --library lib").status, 2);
}

// IBCOM# is started at offset 64, and here only notes that it was.
TEST_F(Fortran, CallStartsTheRuntimeUncounted) {
  const std::string routine =
      "F CSECT\n L 1,12(,15)\n L 0,0(,1)\n BR 14\n DC V(IBCOM#)\nIBCOM# CSECT\n DS 16F\n";
  folder.write("f.asm", routine + " MVI 3(15),7\n LA 2,9\n BR 14\n END\n");
  const auto json = nlohmann::json::parse(folder.s370("call F --library f.asm --json -").out);
  EXPECT_EQ(json["gpr"][0], "00000007");
  EXPECT_EQ(json["gpr"][2], "00000000");
  EXPECT_EQ(json["instructions"], 3);
  folder.write("f.asm", routine + " MVI 3(15),7\n DC H'0'\n END\n");
  const auto unstarted = nlohmann::json::parse(folder.s370("call F --library f.asm --json -").out);
  EXPECT_EQ(unstarted["gpr"][0], "00000000");
  EXPECT_EQ(unstarted["cycles"], json["cycles"]);
}

TEST_F(Fortran, TheOptionTableChoosesTheErrorHandling) {
  const auto add = [&](const std::string& name, const std::string& body) {
    folder.write("lib/" + name + ".asm", name + " CSECT\n" + body + "\n END\n");
    folder.s370("asm lib/" + name + ".asm");
  };
  for (const char* name : {"IHCECOMH", "IHCFCOME", "IHCFCOMH"})
    add(name, " ENTRY IBCOM#\nIBCOM# BR 14");
  add("IHCUOPT", " DS 8X");
  EXPECT_TRUE(holds(run(" L 1,=V(IBCOM#)", "--library lib --map").err, {"IHCFCOMH"}));
  add("IHCUOPT", " DS 768X");
  EXPECT_TRUE(holds(run(" L 1,=V(IBCOM#)", "--library lib --map").err, {"IHCECOMH"}));
}

}  // namespace
}  // namespace s370::test
