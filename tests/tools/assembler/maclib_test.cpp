// The operands of the built-in macros, and the services behind them.
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

Finished run_whole(const std::string& source, std::string_view input = {}) {
  const Scratch folder;
  folder.write("p.asm", source + "\n END\n");
  return folder.s370("run -q p.asm", input);
}

/// The code is followed by a line with R2 in hex, and then come the data and other sections.
Finished run_framed(std::string_view code, std::string_view data = {}) {
  return run_whole(fmt::format("MAIN PROLOG\n{}\n XHEXO 2,HEX\n WTO HEX\n EPILOG\n LTORG\n"
                               "HEX DS CL8\nW DC 4F'-1'\nTEXT DS CL45\n{}",
                               code, data),
                   "yes please\n");
}

struct MacroCase {
  std::string_view code;
  std::string_view printed;
  std::string_view data{};
};

void expect_printed(std::initializer_list<MacroCase> cases) {
  for (const auto& [code, printed, data] : cases) {
    const Finished result = run_framed(code, data);
    EXPECT_EQ(result.out + result.err, std::string{printed} + "\n") << code;
  }
}

TEST(Macros, CallFindsEveryKindOfArgument) {
  // ADD gives the sum of two words in R2; LAST gives the second word of the list.
  constexpr std::string_view more =
      "NEAR DC F'40'\nTWO DC F'2'\nLIST CALL ,(NEAR,FAR),VL,MF=L\n DS XL5000\nFAR DC F'3'\n"
      "MAP DSECT\n DS F\nFIELD DS F\nBIG EQU 70000\n"
      "ADD CSECT\n LM 3,4,0(1)\n L 2,0(,3)\n A 2,0(,4)\n BR 14\nLAST CSECT\n L 2,4(,1)\n BR 14";
  expect_printed({
      {" CALL ADD,(NEAR,FAR),VL", "0000002B", more},
      {" LA 5,NEAR\n USING MAP,5\n CALL ADD,(FIELD,=F'7')", "00000009", more},
      {" LA 14,NEAR\n CALL ADD,(0(14),4(14))", "0000002A", more},
      {" LA 14,TWO\n CALL ADD,(NEAR,(14))", "0000002A", more},
      {" L 5,=X'7F000123'\n CALL LAST,(NEAR,(5)),VL", "80000123", more},
      {" CALL LAST,(,5000)", "00001388", more},
      {" CALL LAST,(,BIG)", "00011170", more},
      {" CALL LAST,(,ADD)\n S 2,=V(ADD)", "00000000", more},
      {" WXTRN OUT\n CALL LAST,(,OUT),VL", "80000000", more},
      {" L 14,=V(ADD)\n CALL (14),(NEAR,TWO)", "0000002A", more},
      {" CALL ADD,MF=(E,LIST)", "0000002B", more},
      {" CALL ADD,(TWO),MF=(E,LIST)", "00000005", more},
  });
}

TEST(Macros, SaveAndReturn) {
  expect_printed({
      {" CALL SUB\n L 2,=V(SUB)\n L 2,4(,2)", "03E2E4C2",
       "SUB CSECT\n SAVE (14,12),,*\n RETURN (14,12)"},
      {" LA 0,9\n CALL SUB\n L 2,20(,13)", "00000009", "SUB CSECT\n SAVE (2,12),T\n RETURN"},
      {" LA 0,9\n CALL SUB\n L 2,20(,13)", "00000000", "SUB CSECT\n SAVE (3,12),T,'A B'\n RETURN"},
      {" CALL SUB\n LR 2,15", "0000000C", "SUB CSECT\n RETURN RC=(1+2)*(4)"},
  });
  EXPECT_TRUE(holds(run_framed(" L 3,=X'00001007'\n ABEND (3),,,USER").err, {"U0007"}));
  EXPECT_TRUE(holds(run_framed(" abend X'123',dump,step,System").err, {"S123"}));
}

TEST(Macros, GetmainAndFreemain) {
  expect_printed({
      {" LA 4,W\n GETMAIN EU,LV=256,A=(4)\n FREEMAIN EU,LV=256,A=(4)\n"
       " FREEMAIN EC,LV=256,A=W\n LR 2,15",
       "00000004"},
      {" LA 6,9\n GETMAIN R,LV=64,SP=(6)\n LR 7,1\n FREEMAIN R,SP=6\n"
       " FREEMAIN RC,LV=64,A=(7),SP=(6)\n LA 2,1(,15)",
       "00000001"},
      {" LA 6,9\n GETMAIN RC,LV=64,SP=(6)\n LR 7,1\n FREEMAIN RU,SP=9\n"
       " FREEMAIN RC,LV=64,A=(7)\n LR 2,15",
       "00000004"},
      {" GETMAIN RC,LV=64,SP=100\n FREEMAIN RC,LV=64,A=(1),SP=100\n LA 2,1(,15)", "00000001"},
      {" GETMAIN EC,LV=16777208,A=W\n L 2,W\n AR 2,15", "00000003"},
      {" GETMAIN EC,LV=20000000,A=W\n LR 2,15", "00000004"},
      {" GETMAIN RU,LV=24\n GETMAIN RU,LV=8,BNDRY=PAGE\n LR 2,1", "00002000"},
      {" GETMAIN EU,LV=8,A=W,BNDRY=PAGE\n GETMAIN R,LV=(4+4)*(2)\n LR 2,1", "00001050"},
      {" GETMAIN EU,LV=8,A=W,BNDRY=PAGE\n L 2,W", "00002000"},
      {" GETMAIN VU,LA=SIZES,A=W\n L 2,W+4\n FREEMAIN V,A=W", "00000100", "SIZES DC F'8,256'"},
      {" GETMAIN LU,LA=SIZES,A=W\n L 2,W+4\n S 2,W\n FREEMAIN L,LA=SIZES,A=W", "00000018",
       "SIZES DC F'24',X'80000008'"},
      {" GETMAIN MF=(E,G)\n GETMAIN LV=8,A=W+4,MF=(E,G)\n L 2,W+4\n S 2,W", "00000028",
       "G GETMAIN EU,LV=40,A=W,MF=L"},
  });
  EXPECT_TRUE(holds(run_framed(" GETMAIN EU,LV=16777208,A=W").err, {"S804"}));
  EXPECT_TRUE(holds(run_framed(" GETMAIN RU,LV=16777224").err, {"S878"}));
  EXPECT_EQ(run_whole(" USING *,15\n GETMAIN RU,LV=8\n FREEMAIN RU,LV=8,A=(1)\n WTO 'kept'\n"
                      " RETURN RC=0")
                .out,
            "kept\n");
}

TEST(Macros, TheConsoleAndEvents) {
  expect_printed({
      {" WTO 'a',MF=I\n WTO ('b',C),('c',L),('d',D),(,E)", "a\nb\nc\nd\n00000000"},
      {" WTO ('a'),('b',DE),ROUTCDE=(2,11),DESC=7", "a\nb\n00000000"},
      {" WTO ,MF=(E,M)\n L 2,M+6", "ab\n02004020", "M WTO 'ab',ROUTCDE=(2,11),DESC=7,MF=L"},
      {" WTO MF=(E,M)", "hi\n00000000", "M DC H'6',C'  hi',F'-1'"},
      {" CNOP 0,4\n MVI M+8,C'x'\n NOPR 0\nM WTO 'ab'", "xb\n00000000"},
      {" WTO F\n WTO F+1\n WTO F,2\n LA 3,F\n LA 4,1\n WTO (3),(4)\n WTO =C'lit',3",
       "abc\nbcd\nab\na\nlit\n00000000", "F DC C'abc',C'd'"},
      {" WTOR 'Go?',TEXT,3,E\n WAIT ECB=E\n WTO TEXT,3", "Go?\nyes\n00000000", "E DC F'0'"},
      {" WTOR ,TEXT,,E,MF=(E,Q)\n WTO TEXT,2\n L 2,E", "Go?\nye\n40000000",
       "E DC F'0'\nQ WTOR 'Go?',,2,MF=L"},
      {" POST B,5\n WAIT 1,ECBLIST=L\n L 2,B", "40000005",
       "L DC A(A),X'80',AL3(B)\nA DC F'0'\nB DC F'0'"},
  });
  constexpr std::string_view events = "L DC A(A),X'80',AL3(W)\nA DC F'0'";
  EXPECT_TRUE(holds(run_framed(" WAIT 2,ECBLIST=L", events).err, {"S522"}));
  EXPECT_TRUE(holds(run_framed(" WAIT 3,ECBLIST=L", events).err, {"S101"}));
}

TEST(Macros, Spie) {
  constexpr std::string_view exit =
      "TRAP MVC 30(2,1),6(1)\n BR 14\nPICA SPIE TRAP,(8,(13,15)),MF=L";
  expect_printed({
      {" SPIE TRAP,(15)\n DD 0,=D'0'", "0000000F", exit},
      {" LA 3,TRAP\n SPIE (3),((1,15))\n LD 0,=D'1E-60'\n MDR 0,0", "0000000D", exit},
      {" ICM 2,8,PICA\n ICM 2,3,PICA+4", "0B000087", exit},
      {" SPIE TRAP,(1)\n SPIE\n SPIE MF=(E,(1))\n DC H'0'", "00000001", exit},
      {" SPIE ,(9),MF=(E,PICA)\n D 4,=F'0'", "00000009", exit},
  });
  EXPECT_TRUE(holds(run_framed(" SPIE TRAP,(15)\n SPIE\n DD 0,=D'0'", exit).err, {"S0CF"}));
}

TEST(Macros, Pc370) {
  for (const char* options : {"", "BASES=2", "SAVE=NO"}) {
    const Finished result = run_whole(
        fmt::format(" START 0\nBEGIN BEGIN {}\n WTO LINE\n RETURN RC=0\n DS {}F\nLINE DC C'one'",
                    options, options[0] == 'B' ? 1500 : 1));
    EXPECT_EQ(result.out + result.err, "one\n") << options;
    EXPECT_EQ(result.status, 0) << options;
  }
}

TEST(Macros, AssistLinkage) {
  expect_printed({
      {" CALL SUB\n LR 2,15", "\n*** SUB ENTERED ***\n\n*** SUB EXITED ***\n00000004",
       "SUB CSECT\n XSAVE\n XRETURN SA=*,RC=4"},
      {" CALL SUB\n AR 2,15", "\nin\n00000007",
       " XSET XRETURN=OFF\nSUB XSAVE OPT=CSECT,BR=(11,12),SA=AREA,TR='in'\n L 2,FAR\n"
       " XRETURN SA=AREA,RC=(2)\n DS 1500F\nFAR DC F'7'"},
      {" CALL SUB", "00000005",
       "SUB CSECT\n XSAVE BR=13,TR=NO\n L 2,N\n XRETURN RGS=(14-1,3-12),TR=NO\nN DC F'5'"},
      {" CALL SUB\n LA 2,1\n AR 2,15", "00000006",
       "SUB CSECT\n XSAVE REEN=8,AD=SUB,TR=NO\n L 3,N\n XRETURN REEN=8,RC=(3),RP=4,TR=NO\n"
       "N DC F'6'"},
      {" EQUREGS L=F,DO=(0,6,2)\n EQUREGS L=Q,DO=(7,8),SYM=(W)\n EQUREGS TYPE=HEX\n"
       " L R2,=AL1(F6,QW,Q8,RC)",
       "0607080C"},
  });
}

TEST(Macros, NumbersToDecimal) {
  const std::pair<const char*, const char*> cases[] = {
      {"EH,IN==E'0.1'", "0.1"},
      {"EH,IN==X'80000000'", "0"},
      {"EH,IN==X'43000100'", "0.0625"},
      {"DH,IN==D'-1200'", "-1200"},
      {"DH,IN==D'3.0414E64'", "3.0414E64"},
      {"LH,IN==L'-1.2345678901234567890123456789E-70'", "-1.2345678901234567890123456789E-70"},
  };
  for (const auto& [operands, text] : cases) {
    const Finished result =
        run_framed(fmt::format(" CTD CTD_{},OUT=TEXT\n LR 2,15\n XPNCH TEXT,45", operands));
    EXPECT_EQ(result.out + result.err, std::string{text} + "\n00000000\n");
  }
  expect_printed({
      {" LD 4,=D'2.5'\n LA 3,CTD_LH\n LA 1,TEXT\n CTD (3),IN=4,OUT=(1)\n WTO TEXT,3",
       "2.5\n00000000"},
      {" CTD CTD_LH,IN=2,OUT=TEXT\n LR 2,15", "00000008"},
      {" LA 3,11\n CTD (3),IN=W,OUT=TEXT\n LR 2,15", "00000008"},
  });
  EXPECT_TRUE(holds(run_framed(" LA 3,5\n CTD (3),IN=W,OUT=TEXT").err, {"SFAA", "type 5"}));
}

TEST(Macros, NumbersFromDecimal) {
  expect_printed({
      {" CFD CFD_EH,IN==CL45'  +0.1',OUT=W\n L 2,W", "4019999A"},
      {" CFD CFD_DH,IN==CL45'-1e-1',OUT=W\n L 2,W+4", "9999999A"},
      {" CFD CFD_LH,IN==CL45'.1',OUT=4\n STE 6,W\n L 2,W", "32999999"},
      {" LD 2,W\n CFD CFD_EH,IN==CL45'1',OUT=2\n STD 2,W\n L 2,W+1", "100000FF"},
      {" CFD CFD_EH,IN==CL45'1',OUT=1\n LR 2,15", "00000008"},
  });
  for (const char* text : {" ", "1 2", "x", "1E", "1E76", "1E-80"}) {
    EXPECT_EQ(run_framed(fmt::format(" CFD CFD_DH,IN==CL45'{}',OUT=W\n L 2,W\n AR 2,15", text)).out,
              "0000000B\n")
        << text;
  }
}

TEST(Macros, TheExamplesReadAndPrintDecimal) {
  EXPECT_EQ(Scratch{}.s370("run \"$SOURCE/examples/decimal.asm\"", "16777217\nten\n").out,
            "short     16777220\nlong      16777217\nextended  16777217\n"
            "not a number, or out of range\n");
  EXPECT_TRUE(
      holds(Scratch{}.s370("run \"$SOURCE/examples/newton.asm\"").out, {"\n1.414213562373095\n"}));
}

TEST(Macros, AnOperandThatIsNotUnderstoodIsAnError) {
  const std::pair<const char*, const char*> cases[] = {
      {"ABEND", "completion code"},
      {"ABEND 1,DUMB", "DUMB"},
      {"ABEND 1,,,,DUMPOPT=W", "DUMPOPT=W"},
      {"CALL MAIN,(W),LV", "LV"},
      {"CALL ,((2)),MF=L", "(2)"},
      {"SAVE (14,12),X", "X"},
      {"SAVE (14,2,12)", "(14,2,12)"},
      {"RETURN (14,12),CODE=4", "CODE=4"},
      {"GETMAIN Q,LV=8", "Q"},
      {"GETMAIN R,LV=8,BNDRY=PAGE", "BNDRY"},
      {"GETMAIN RU,LV=8,BRANCH=YES", "BRANCH=YES"},
      {"GETMAIN VU,LV=8,A=W", "LV="},
      {"GETMAIN R,LV=8,MF=L", "list"},
      {"FREEMAIN R,A=(1)", "LV="},
      {"FREEMAIN EU,LV=8", "A="},
      {"WTO 'a',5", "5"},
      {"WTO 'a',MF=X", "X"},
      {"WTO ('a',DE),('b',D)", "DE"},
      {"WTO 'a',DESC=17", "17"},
      {"WTO (1)", "a field"},
      {"WTOR 'a',W", "length"},
      {"WAIT 1", "ECB="},
      {"SPIE W,(16)", "16"},
      {"CTD CTD_DB,IN=W,OUT=TEXT", "CTD_DB"},
      {"CFD 4,IN=TEXT,OUT=W", "type 4"},
      {"EPILOG RC=4", "RC=4"},
      {"YREGS PREFIX=Q", "PREFIX=Q"},
      {"EQUREGS REGS=CR", "CR"},
      {"XRETURN TR=SNAP", "SNAP"},
      {"BEGIN BASES=3", "3"},
  };
  for (const auto& [statement, named] : cases) {
    const Finished result = run_framed(fmt::format(" {}", statement));
    EXPECT_EQ(result.status, 2) << statement;
    const std::string note = result.err.substr(result.err.find("MNOTE") + 1);
    EXPECT_TRUE(holds(note.substr(0, note.find('\n')), {"NOTE: ", named})) << statement;
  }
  EXPECT_EQ(run_framed(" YREGS the registers\n WTO 'a', a remark").out, "a\n00000000\n");
}

}  // namespace
}  // namespace s370::test
