// What IBM's FORTRAN library needs, each tried with a small program that stands in for it.
#include <string>
#include <string_view>

#include <fmt/format.h>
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
{}
 EPILOG
FAILED WTO 'failed'
 EPILOG
 LTORG
{}
 END
)";

class FortranServices : public testing::Test {
 protected:
  Finished run(const std::string& body, const std::string& options = {},
               std::string_view input = {}, const std::string& more = {}) {
    folder.write("p.asm", fmt::format(frame, body, more));
    return folder.s370("run p.asm " + options, input);
  }

  Scratch folder;
};

TEST_F(FortranServices, CopiesTheReaderToThePrinter) {
  const Finished result = run(R"(
 IO 00F0,5
 MVC CARD,0(2)
 IO 00FF,X'04000002'
 MVC 1(8,2),CARD
 LA 2,9
 IO 0200
 PUT '0double'
 IO 00F0,5
 IO 0100)",
                              "", "first\nsecond\n", "CARD DS CL8");
  EXPECT_EQ(result.out, "first\n\ndouble\nfailed\n");
}

TEST_F(FortranServices, ComesBeforeALibrarysFiocs) {
  folder.write("theirs.asm", R"(
FIOCS# CSECT
 SVC 0
 END
)");
  folder.s370("asm theirs.asm");
  EXPECT_EQ(run(R"(
 IO 00FF,6
 PUT ' ours')",
                "--library theirs.obj")
                .out,
            "ours\n");
  EXPECT_TRUE(
      holds(run(" IO 00FF,6", "theirs.obj").err, {"SVC 0 (EXCP) is not supplied", "FIOCS#+0"}));
}

TEST_F(FortranServices, TakesTheEndExitOrCallsTheErrorMonitor) {
  const std::string library =
      R"(
EXIT DC A(ENDED)
ENDED WTO 'end'
 EPILOG
 DROP
IBCOM# CSECT
 DS 68F
IHCERRM CSECT
 L 3,0(,1)
 L 4,0(,3)
 XPRNT 4(,3),(4)
 SR 15,15
 SVC 3)";
  const std::string start = R"(
 L 9,=V(IBCOM#)
 STM 14,13,124(9)
)";
  EXPECT_EQ(run(start + R"(
 MVC 268(4,9),=A(EXIT)
 IO 00F0,5)",
                "", "", library)
                .out,
            "end\n");
  EXPECT_EQ(run(start + " IO 00F0,5", "", "", library).out,
            "IHC217I FIOCS - END OF DATA SET ON UNIT 05\n");
}

TEST_F(FortranServices, AFileIsWrittenRewoundAndBackspaced) {
  const Finished result = run(R"(
 IO 00FF,8
 PUT ' one'
 PUT ' two'
 PUT ' three'
 IO 0300,8
 IO 0300,8
 IO 00F0,8
 XPRNT 0(2),8
 IO 0302,8
 IO 0301,8
 IO 00F0,8
 XPRNT 0(2),8
 IO 0100
 IO 0100)",
                              "--unit 8=out.txt");
  EXPECT_EQ(result.out, "two\none\nfailed\n");
  EXPECT_EQ(folder.text("out.txt"), " one\n two\n");
}

TEST_F(FortranServices, UnformattedSegmentsMakeOneRecord) {
  run(R"(
 IO 000F,1
 LR 4,2
 S 4,=F'2'
 OI 0(4),1
 PUT 'AB'
 PUT 'C')",
      "--unit 1=data");
  EXPECT_EQ(folder.bytes("data"), from_hex("00000003 C1C2C3 00000003"));
  EXPECT_EQ(run(R"(
 IO 0000,1
 XPRNT 0(2),(3)
 IO 0100)",
                "--unit 1=data")
                .out,
            "ABC\nfailed\n");
  folder.write("data", from_hex("00000009 C1C2C3 00000003"));
  EXPECT_TRUE(holds(run(" IO 0000,1", "--unit 1=data").err,
                    {"data: there is no whole unformatted record at byte 0"}));
}

TEST_F(FortranServices, ReachesOnlyTheFilesThatWereNamed) {
  const Finished unnamed = run(R"(
 IO 00FF,8
 PUT ' x')");
  EXPECT_EQ(unnamed.status, 3);
  EXPECT_TRUE(holds(unnamed.err, {"--unit 8=FILE"}));
  const Finished probe = run(" IO 00F0,9");
  EXPECT_EQ(probe.out, "failed\n");
  EXPECT_TRUE(holds(probe.err, {"unit 9 is not attached"}));
  EXPECT_TRUE(holds(run(" IO 00F0,9", "--unit 9=missing").err, {"missing: there is no such file"}));
  EXPECT_FALSE(folder.has("missing"));
  EXPECT_TRUE(holds(run(R"(
 IO 00FF,8
 PUT ' x')",
                        "--unit 8=p.asm")
                        .err,
                    {"will not write over"}));
  const Finished full = run(R"(
 IO 00FF,8
 PUT ' x')",
                            "--unit 8=/dev/full");
  EXPECT_EQ(full.status, 2);
  EXPECT_TRUE(holds(full.err, {"/dev/full: cannot write"}));
}

TEST_F(FortranServices, AMemberIsReadAndNeverWritten) {
  folder.write("t.aws", tape_file({padded_ebcdic(" DC C'A\a'", 80), padded_ebcdic(" END", 80)}));
  EXPECT_EQ(run(R"(
 IO 00F0,9
 L 4,6(,2)
 XHEXO 4,1(13)
 MVI 0(13),64
 XPRNT 0(13),9)",
                "--unit '9=t.aws(1)'")
                .out,
            "C12F7D40\n");
  EXPECT_TRUE(holds(run(R"(
 IO 00FF,9
 PUT ' x')",
                        "--unit '9=t.aws(1)'")
                        .err,
                    {"cannot be written"}));
  EXPECT_TRUE(holds(folder.s370("compile 't.aws(1)'").err, {"-o must name the deck"}));
  EXPECT_FALSE(folder.has("t.aws(1)"));
}

TEST_F(FortranServices, EndlessReadingAtTheEndIsStopped) {
  EXPECT_TRUE(holds(run(R"(
AGAIN XREAD 0(13),4
 B AGAIN)")
                        .err,
                    {"keeps reading after the end"}));
}

// The exit shows the code, and adds one to the R2 that the program gets back.
TEST_F(FortranServices, SpieGivesTheProgramItsOwnExit) {
  const std::string exit =
      R"(
PICA DC 0F'0',X'02',AL3(EXIT),X'000D'
LINE DS CL8
EXIT LH 3,6(,1)
 XHEXO 3,LINE
 XPRNT LINE+7,1
 L 3,28(,1)
 LA 3,1(,3)
 ST 3,28(,1)
 BR 14)";
  const std::string faults =
      R"(
 LA 1,PICA
 SVC 14
 LE 0,=E'1E70'
 MER 0,0
 LE 0,=E'1E-70'
 MER 0,0
 DER 0,2
)";
  for (const char* options : {"--json -", "--json - --trace"}) {
    const Finished result = run(faults + R"(
 LR 15,2
 SVC 3)",
                                options, "", exit);
    ASSERT_TRUE(result.out.starts_with("C\nD\nF\n")) << result.out << result.err;
    EXPECT_EQ(nlohmann::json::parse(result.out.substr(6))["return_code"], 3);
  }
  EXPECT_TRUE(holds(run(faults + " DR 2,4", "", "", exit).err, {"0C9"})) << "not in the PICA";
  EXPECT_TRUE(holds(run(faults + R"(
 SR 1,1
 SVC 14
 DER 0,2)",
                        "", "", exit)
                        .err,
                    {"0CF", "mask=0"}))
      << "cancelled";
}

TEST_F(FortranServices, PauseAsksTheOperator) {
  const Finished result = run(R"(
 SVC 60
 LA 1,LIST
 SVC 35
 LA 0,1
 LA 1,ECB
 SVC 1
 XPRNT REPLY,2)",
                              "", "GO\n",
                              R"(
LIST DC 0F'0',AL1(2),AL3(REPLY),A(ECB),H'9,0',C'PAUSE'
ECB DC F'0'
REPLY DS CL2)");
  EXPECT_EQ(result.out, "PAUSE\nGO\n");
  EXPECT_TRUE(holds(run(R"(
 LA 0,1
 LA 1,=F'0'
 SVC 1)")
                        .err,
                    {"S522"}));
}

TEST_F(FortranServices, CallsOneRoutine) {
  folder.write("lib/s.asm",
               R"(
SCALE CSECT
 LM 2,3,0(1)
 LD 0,0(,2)
 MD 0,0(,3)
 STD 0,0(,3)
 LR 0,3
 SRL 0,31
 BR 14
 END
)");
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
  EXPECT_EQ(folder
                .s370(call + "--debug", R"(step 3
assert f0=4130000000000000
)")
                .status,
            0);
  EXPECT_EQ(folder.s370("call NONE --library lib").status, 2);
  EXPECT_EQ(folder.s370("call SCALE 1.5 --library lib").status, 2);
}

// IBCOM# is started at offset 64, and here only notes that it was.
TEST_F(FortranServices, CallStartsTheRuntimeUncounted) {
  const std::string routine =
      R"(
F CSECT
 L 1,12(,15)
 L 0,0(,1)
 BR 14
 DC V(IBCOM#)
IBCOM# CSECT
 DS 16F
)";
  folder.write("f.asm", routine + R"(
 MVI 3(15),7
 LA 2,9
 BR 14
 END
)");
  const auto json = nlohmann::json::parse(folder.s370("call F --library f.asm --json -").out);
  EXPECT_EQ(json["gpr"][0], "00000007");
  EXPECT_EQ(json["gpr"][2], "00000000");
  EXPECT_EQ(json["instructions"], 3);
  folder.write("f.asm", routine + R"(
 MVI 3(15),7
 DC H'0'
 END
)");
  const auto unstarted = nlohmann::json::parse(folder.s370("call F --library f.asm --json -").out);
  EXPECT_EQ(unstarted["gpr"][0], "00000000");
  EXPECT_EQ(unstarted["cycles"], json["cycles"]);
}

TEST_F(FortranServices, TheOptionTableChoosesTheErrorHandling) {
  const auto add = [&](const std::string& name, const std::string& body) {
    folder.write("lib/" + name + ".asm", name + " CSECT\n" + body + "\n END\n");
    folder.s370("asm lib/" + name + ".asm");
  };
  for (const char* name : {"IHCECOMH", "IHCFCOME", "IHCFCOMH"})
    add(name, R"(
 ENTRY IBCOM#
IBCOM# BR 14)");
  add("IHCUOPT", " DS 8X");
  EXPECT_TRUE(holds(run(" L 1,=V(IBCOM#)", "--library lib --map").err, {"IHCFCOMH"}));
  add("IHCUOPT", " DS 768X");
  EXPECT_TRUE(holds(run(" L 1,=V(IBCOM#)", "--library lib --map").err, {"IHCECOMH"}));
}

}  // namespace
}  // namespace s370::test
