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
    R"(A CSECT
 USING A,15
N XREAD C,80
 BNZ E
 XPNCH C,80
 B N
E SR 15,15
 BR 14
C DS CL80
 END A
)";
const std::string echo_parm =
    R"(A CSECT
 L 3,0(,1)
 LH 2,0(,3)
 SR 15,15
 LTR 2,2
 BZR 14
 XPNCH 2(3),(2)
 BR 14
 END A
)";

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
  // In each job, {} stands for the lines of echo_cards.
  const std::pair<std::string, std::string> cases[] = {
      {R"(//J JOB 1
//S EXEC PGM=ASSIST
//SYSIN DD *
{}/*
//* note
//FT05F001 DD *
a
b
/*
//
)",
       "a\nb\n"},
      {R"(//S EXEC ASMFCLG
//ASM.SYSIN DD *
{}//GO.SYSIN DD *
a
// DD *
b
)",
       "a\nb\n"},
      {R"(//S EXEC PROC=ASMACLG
//G.SYSIN DD DATA
//a
/*
//C.SYSIN DD *
{})",
       "//a\n"},
      {R"(//s exec asmfcg
//sysin dd *
{}//go.sysin dd data,
// dlm='$$'
/*
$$
)",
       "/*\n"},
      {numbered_card("//A EXEC PGM=ASMA90") + numbered_card("//SYSIN DD *") +
           R"({}//L EXEC PGM=HEWL,COND=(0,LT)
//G EXEC PGM=A
)" + numbered_card("//SYSIN DD *") +
           numbered_card("a") + numbered_card("//"),
       numbered_card("a")},
      {R"(* note
//J JOB 1
//S EXEC ASMFC
//SYSIN DD *
{})",
       "typed\n"},
      {"$JOB\n{}$ENTRY\n\na\n \n\n",
       "\na\n"},  // a line of one blank would not show in a raw string
      {R"($JOB ASSIST
{}$ENTRY
a
$STOP
)",
       "a\n"},
      {R"(//S EXEC PGM=ASSIST
//SYSIN DD *
$ENTRY DSECT
{}a
)",
       "a\n"},
      {R"(//S EXEC PGM=ASSIST
//SYSIN DD *
{}//FT05F001 DD DUMMY
)",
       ""},
      {R"(//J JOB 1
 TITLE 'T'
//* note
//
{}/*
)",
       "typed\n"},
  };
  for (const auto& [pattern, printed] : cases) {
    const std::string job = fmt::format(fmt::runtime(pattern), echo_cards);
    const Finished result = submit(job);
    EXPECT_EQ(result.status, 0) << job << result.err;
    EXPECT_EQ(result.out, printed) << job;
    EXPECT_EQ(result.err.find("j.jcl:"), std::string::npos) << job << result.err;
  }
}

TEST(Jobs, SourceThatNoStepTakesStillRuns) {
  for (const std::string start :
       {"//A EXEC PGM=FOO\n//IN DD *\n", "//A EXEC ASMFCLG\n//SYSIN DD DSN=A\n"}) {
    const Finished result = submit(start + "A CSECT\n LA 15,7\n BR 14\n END\n");
    EXPECT_TRUE(holds(result.err, {"no step has source", "Returned with code 7"}));
  }
}

TEST(AssistConventions, AlignmentIsUnset) {
  const std::string source = "A CSECT\n USING A,15\n ICM 2,15,W\n BR 14\nW DC X'01',H'2'\n END\n";
  EXPECT_TRUE(holds(submit(source, "--assist --json -").out, {"F50002"}));
}

TEST(Jobs, TheDdStatementGivesTheFormat) {
  const Finished result = submit(
      R"(//S EXEC ASMFCG
//ASM.SYSIN DD *
A CSECT
 LR 12,15
 USING A,12
 OPEN (O,OUTPUT)
 PUT O,L
 SR 15,15
 SVC 3
O DCB DSORG=PS,MACRF=PM,DDNAME=P
L DC C'0abcdef'
 END
//GO.P DD SYSOUT=*,DCB=(RECFM=FBA,
//  LRECL=4)
)");
  EXPECT_EQ(result.out, "\nabc\n") << result.err;
}

TEST(Jobs, ParmLosesItsPunctuation) {
  const std::pair<std::string, std::string> cases[] = {
      {"ASMFCLG,PARM.GO='it''s a/b && c'", "it's a/b & c\n"},
      {R"(ASMFCLG,PARM.GO=(A,  remark
//  'B=1'))",
       "A,B=1\n"},
      {"ASMFCLG,PARM=NODECK", ""},
      {"ASMFCG,PARM.GO='MAP/1000'", "1000\n"},
      {"ASMFCG,PARM.GO='MAP,LET'", ""},
      {"ASMFCLG,PARM.GO='" + std::string(45, 'x') + "\n//             y'",
       std::string(45, 'x') + "y\n"},
  };
  for (const auto& [operands, printed] : cases)
    EXPECT_EQ(submit(fmt::format(R"(//S EXEC {}
//ASM.SYSIN DD *
{})",
                                 operands, echo_parm))
                  .out,
              printed);
  EXPECT_EQ(submit(echo_parm, "--parm 'LIST,Width=60'").out, "LIST,Width=60\n");
  EXPECT_TRUE(holds(submit(echo_parm, "--parm a€").err, {"--parm: character 2"}));
}

TEST(Jobs, OnlyTheCommandLineBindsAFileAndItWins) {
  const std::string head = R"(//S EXEC ASMFCLG,PARM.GO=JOB
//ASM.SYSIN DD *
)";
  EXPECT_EQ(submit(head + echo_parm, "--parm mine").out, "mine\n");
  EXPECT_EQ(submit(head + echo_parm, "--parm ''").out, "");
  EXPECT_EQ(submit(head + echo_cards + R"(//GO.SYSIN DD *
a
)",
                   "--dd SYSIN=OTHER")
                .out,
            "other\n");
  const Finished named = submit(head + echo_cards + "//GO.SYSIN DD DSN=OTHER,DISP=SHR\n");
  EXPECT_EQ(named.out, "typed\n");
  EXPECT_TRUE(holds(named.err, {"j.jcl:13: the data set OTHER is not opened; --dd SYSIN=FILE"}));
}

TEST(Jobs, AssembliesAreLinkedAndShareMacros) {
  const Scratch folder;
  folder.write("j.jcl",
               R"(//M EXEC PGM=IEBUPDTE
//SYSIN DD *
./ ADD NAME=CODE
 MACRO
 CODE &N
 LA 15,&N
 BR 14
 MEND
./ ENDUP
//A EXEC ASMFCL
//ASM.SYSIN DD *
SUB CSECT
 CODE 7
 END SUB
//B EXEC ASMFCLG
//ASM.SYSIN DD *
MAIN CSECT
 USING *,15
 L 15,=V(SUB)
 LA 2,9
 BR 15
 END MAIN
)");
  for (const char* command : {"run j.jcl --json -", "asm j.jcl && \"$S370\" run j.obj --json -"})
    EXPECT_TRUE(holds(folder.s370(command).out, {"\"00000007\"", "\"00000009\""})) << command;
}

TEST(Jobs, WhatIsDroppedIsNamedWithItsLine) {
  const Finished result = submit(
      R"(//J JOB 1
// SET A=B
//S EXEC PGM=SORT
//SORTIN DD *
x
//T EXEC ASMFCLG
//ASM.SYSIN DD *
)" + echo_parm +
      R"(//LKED.SYSIN DD *
 INCLUDE X(Y)
//GO.IN DD *
x
//U EXEC PGM=A
//K JOB 2
)");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(holds(
      result.err,
      {"j.jcl:2: the statement SET", "j.jcl:3: the step SORT", "j.jcl:4: the in-stream data",
       "j.jcl:18: the linkage editor's statement INCLUDE", "j.jcl:19: the program did not read",
       "j.jcl:21: the step A", "j.jcl:22: this line and the rest"}));
}

TEST(Jobs, FaultsKeepTheLinesOfTheJob) {
  const std::pair<std::string, std::string_view> cases[] = {
      {R"(//S EXEC ASMFCG
//SYSIN DD *
A CSECT
 L 1,NONE
 END
)",
       "j.jcl:4:"},
      {R"(//S EXEC ASMFCG,PARM.GO='a
//SYSIN DD *
)",
       "j.jcl:1: a string"},
      {R"(//S EXEC ASMFCG
//SYSIN DD DATA,DLM=ZZ
 END
)",
       "j.jcl:2: no card"},
      {R"(//S EXEC ASMFCG
//GO.A DD DUMMY,LRECL=99999
)",
       "j.jcl:2: LRECL=99999"},
      {R"(//S EXEC ASMFCG
//SYSIN DD DSN=OTHER
)",
       "no in-stream source"},
  };
  for (const auto& [job, message] : cases) {
    const Finished result = submit(job);
    EXPECT_EQ(result.status, 2) << job;
    EXPECT_TRUE(holds(result.err, {message}));
  }
}

TEST(AssistConventions, WhatIsUnsetShowsAndAnyReturnIsNormal) {
  const Finished result = submit(R"(A CSECT
 USING A,15
 L 2,U
 L 3,U+400
 L 4,Z
 BR 14
Z DC F'0'
U DS F
 END
)",
                                 "--assist --json - | tr -d ' \\n'");
  EXPECT_TRUE(holds(result.out, {R"("return_code":0)", R"("fpr":["F4F4F4F4F4F4F4F4")",
                                 R"(["F4F4F4F4","F4F4F4F4","F5F5F5F5","F5F5F5F5","00000000")"}));
}

TEST(AssistConventions, AlignmentIsChecked) {
  const std::string source = R"(
//SYSIN DD *
A CSECT
 L 2,2(,15)
 BR 14
 END
)";
  EXPECT_TRUE(holds(submit("//S EXEC PGM=ASSIST" + source).err, {"S0C6"}));
  EXPECT_EQ(submit("//S EXEC PGM=ASSIST,PARM=NOALGN" + source).status, 0);
}

TEST(StorageOption, BoundsTheProgramAndWhatIsSaved) {
  const Scratch folder;
  folder.write("p.asm", R"(A CSECT
 USING A,15
 L 2,=A(X'20000')
 L 15,0(,2)
 BR 14
 END
)");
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
