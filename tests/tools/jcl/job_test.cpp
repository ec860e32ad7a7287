// Source inside JCL, PARM, ASSIST's conventions and the size of storage.
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

const std::string echo_cards =
    "A CSECT\n USING A,15\nN XREAD C,80\n BNZ E\n XPNCH C,80\n B N\nE SR 15,15\n BR 14\n"
    "C DS CL80\n END A\n";
const std::string echo_parm =
    "A CSECT\n L 3,0(,1)\n LH 2,0(,3)\n SR 15,15\n LTR 2,2\n BZR 14\n XPNCH 2(3),(2)\n BR 14\n"
    " END A\n";

Finished submit(const std::string& job, const std::string& options = {}) {
  const Scratch folder;
  folder.write("j.jcl", job);
  folder.write("OTHER", "other\n");
  return folder.s370("run j.jcl " + options, "typed\n");
}

std::string numbered_card(std::string text) {
  text.resize(72, ' ');
  return text + "00010000\n";
}

TEST(Jobs, InStreamDataReachesTheProgram) {
  const std::pair<std::string, std::string> cases[] = {
      {"//J JOB 1\n//S EXEC PGM=ASSIST\n//SYSIN DD *\n" + echo_cards +
           "/*\n//* note\n//FT05F001 DD *\na\nb\n/*\n//\n",
       "a\nb\n"},
      {"//S EXEC ASMFCLG\n//ASM.SYSIN DD *\n" + echo_cards + "//GO.SYSIN DD *\na\n// DD *\nb\n",
       "a\nb\n"},
      {"//S EXEC PROC=ASMACLG\n//G.SYSIN DD DATA\n//a\n/*\n//C.SYSIN DD *\n" + echo_cards, "//a\n"},
      {"//s exec asmfcg\n//sysin dd *\n" + echo_cards +
           "//go.sysin dd data,\n// dlm='$$'\n/*\n$$\n",
       "/*\n"},
      {numbered_card("//A EXEC PGM=ASMA90") + numbered_card("//SYSIN DD *") + echo_cards +
           "//L EXEC PGM=HEWL,COND=(0,LT)\n//G EXEC PGM=A\n" + numbered_card("//SYSIN DD *") +
           numbered_card("a") + numbered_card("//"),
       numbered_card("a")},
      {"* note\n//J JOB 1\n//S EXEC ASMFC\n//SYSIN DD *\n" + echo_cards, "typed\n"},
      {"$JOB\n" + echo_cards + "$ENTRY\n\na\n \n\n", "\na\n"},
      {"$JOB ASSIST\n" + echo_cards + "$ENTRY\na\n$STOP\n", "a\n"},
      {"//S EXEC PGM=ASSIST\n//SYSIN DD *\n$ENTRY DSECT\n" + echo_cards + "a\n", "a\n"},
      {"//S EXEC PGM=ASSIST\n//SYSIN DD *\n" + echo_cards + "//FT05F001 DD DUMMY\n", ""},
      {"//J JOB 1\n TITLE 'T'\n//* note\n//\n" + echo_cards + "/*\n", "typed\n"},
  };
  for (const auto& [job, printed] : cases) {
    const Finished result = submit(job);
    EXPECT_EQ(result.status, 0) << job << result.err;
    EXPECT_EQ(result.out, printed) << job;
    EXPECT_EQ(result.err.find("j.jcl:"), std::string::npos) << job << result.err;
  }
}

TEST(Jobs, TheDdStatementGivesTheFormat) {
  const Finished result = submit(
      "//S EXEC ASMFCG\n//ASM.SYSIN DD *\nA CSECT\n LR 12,15\n USING A,12\n OPEN (O,OUTPUT)\n"
      " PUT O,L\n SR 15,15\n SVC 3\nO DCB DSORG=PS,MACRF=PM,DDNAME=P\nL DC C'0abcdef'\n END\n"
      "//GO.P DD SYSOUT=*,DCB=(RECFM=FBA,\n//  LRECL=4)\n");
  EXPECT_EQ(result.out, "\nabc\n") << result.err;
}

TEST(Jobs, ParmLosesItsPunctuation) {
  const std::pair<std::string, std::string> cases[] = {
      {"ASMFCLG,PARM.GO='it''s a/b && c'", "it's a/b & c\n"},
      {"ASMFCLG,PARM.GO=(A,  remark\n//  'B=1')", "A,B=1\n"},
      {"ASMFCLG,PARM=NODECK", ""},
      {"ASMFCG,PARM.GO='MAP/1000'", "1000\n"},
      {"ASMFCG,PARM.GO='MAP,LET'", ""},
      {"ASMFCLG,PARM.GO='" + std::string(45, 'x') + "\n//             y'",
       std::string(45, 'x') + "y\n"},
  };
  for (const auto& [operands, printed] : cases)
    EXPECT_EQ(submit(fmt::format("//S EXEC {}\n//ASM.SYSIN DD *\n{}", operands, echo_parm)).out,
              printed);
  EXPECT_EQ(submit(echo_parm, "--parm 'LIST,Width=60'").out, "LIST,Width=60\n");
  EXPECT_TRUE(holds(submit(echo_parm, "--parm a€").err, {"--parm: character 2"}));
}

TEST(Jobs, OnlyTheCommandLineBindsAFileAndItWins) {
  const std::string head = "//S EXEC ASMFCLG,PARM.GO=JOB\n//ASM.SYSIN DD *\n";
  EXPECT_EQ(submit(head + echo_parm, "--parm mine").out, "mine\n");
  EXPECT_EQ(submit(head + echo_parm, "--parm ''").out, "");
  EXPECT_EQ(submit(head + echo_cards + "//GO.SYSIN DD *\na\n", "--dd SYSIN=OTHER").out, "other\n");
  const Finished named = submit(head + echo_cards + "//GO.SYSIN DD DSN=OTHER,DISP=SHR\n");
  EXPECT_EQ(named.out, "typed\n");
  EXPECT_TRUE(holds(named.err, {"j.jcl:13: the data set OTHER is not opened; --dd SYSIN=FILE"}));
}

TEST(Jobs, AssembliesAreLinkedAndShareMacros) {
  const Scratch folder;
  folder.write("j.jcl",
               "//M EXEC PGM=IEBUPDTE\n//SYSIN DD *\n./ ADD NAME=CODE\n MACRO\n CODE &N\n"
               " LA 15,&N\n BR 14\n MEND\n./ ENDUP\n//A EXEC ASMFCL\n//ASM.SYSIN DD *\n"
               "SUB CSECT\n CODE 7\n END SUB\n//B EXEC ASMFCLG\n//ASM.SYSIN DD *\n"
               "MAIN CSECT\n USING *,15\n L 15,=V(SUB)\n LA 2,9\n BR 15\n END MAIN\n");
  for (const char* command : {"run j.jcl --json -", "asm j.jcl && \"$S370\" run j.obj --json -"})
    EXPECT_TRUE(holds(folder.s370(command).out, {"\"00000007\"", "\"00000009\""})) << command;
}

TEST(Jobs, WhatIsDroppedIsNamedWithItsLine) {
  const Finished result = submit(
      "//J JOB 1\n// SET A=B\n//S EXEC PGM=SORT\n//SORTIN DD *\nx\n//T EXEC ASMFCLG\n"
      "//ASM.SYSIN DD *\n" +
      echo_parm + "//LKED.SYSIN DD *\n INCLUDE X(Y)\n//GO.IN DD *\nx\n//U EXEC PGM=A\n//K JOB 2\n");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(holds(
      result.err,
      {"j.jcl:2: the statement SET", "j.jcl:3: the step SORT", "j.jcl:4: the in-stream data",
       "j.jcl:18: the linkage editor's statement INCLUDE", "j.jcl:19: the program did not read",
       "j.jcl:21: the step A", "j.jcl:22: this line and the rest"}));
}

TEST(Jobs, FaultsKeepTheLinesOfTheJob) {
  const std::pair<std::string, std::string_view> cases[] = {
      {"//S EXEC ASMFCG\n//SYSIN DD *\nA CSECT\n L 1,NONE\n END\n", "j.jcl:4:"},
      {"//S EXEC ASMFCG,PARM.GO='a\n//SYSIN DD *\n", "j.jcl:1: a string"},
      {"//S EXEC ASMFCG\n//SYSIN DD DATA,DLM=ZZ\n END\n", "j.jcl:2: no card"},
      {"//S EXEC ASMFCG\n//GO.A DD DUMMY,LRECL=99999\n", "j.jcl:2: LRECL=99999"},
      {"//S EXEC ASMFCG\n//SYSIN DD DSN=OTHER\n", "no in-stream source"},
  };
  for (const auto& [job, message] : cases) {
    const Finished result = submit(job);
    EXPECT_EQ(result.status, 2) << job;
    EXPECT_TRUE(holds(result.err, {message}));
  }
}

TEST(AssistConventions, WhatIsUnsetShowsAndAnyReturnIsNormal) {
  const Finished result =
      submit("A CSECT\n USING A,15\n L 2,U\n L 3,U+400\n L 4,Z\n BR 14\nZ DC F'0'\nU DS F\n END\n",
             "--assist --json - | tr -d ' \\n'");
  EXPECT_TRUE(holds(result.out, {R"("return_code":0)", R"("fpr":["F4F4F4F4F4F4F4F4")",
                                 R"(["F4F4F4F4","F4F4F4F4","F5F5F5F5","F5F5F5F5","00000000")"}));
}

TEST(AssistConventions, AlignmentIsChecked) {
  const std::string source = "\n//SYSIN DD *\nA CSECT\n L 2,2(,15)\n BR 14\n END\n";
  EXPECT_TRUE(holds(submit("//S EXEC PGM=ASSIST" + source).err, {"S0C6"}));
  EXPECT_EQ(submit("//S EXEC PGM=ASSIST,PARM=NOALGN" + source).status, 0);
}

TEST(StorageOption, BoundsTheProgramAndWhatIsSaved) {
  const Scratch folder;
  folder.write("p.asm", "A CSECT\n USING A,15\n L 2,=A(X'20000')\n L 15,0(,2)\n BR 14\n END\n");
  EXPECT_EQ(folder.s370("run p.asm --storage 130k --save-storage s").status, 0);
  EXPECT_EQ(folder.bytes("s").size(), 130U * 1024);
  EXPECT_TRUE(holds(folder.s370("run p.asm --storage 131072").err, {"S0C5"}));
  EXPECT_TRUE(holds(folder.s370("run p.asm --storage 64K").err, {"64 KiB", "--origin 1000"}));
  EXPECT_TRUE(holds(folder.s370("run --image s --storage 2K").err, {"fit in 2 KiB"}));
  for (const std::string size : {"0", "3K", "17M", "1G", "K", "18014398509481986K"})
    EXPECT_TRUE(holds(folder.s370("run p.asm --storage " + size).err, {"multiple of 2K"}));
}

}  // namespace
}  // namespace s370::test
