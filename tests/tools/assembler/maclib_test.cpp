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
  return run_whole(fmt::format(R"(
MAIN PROLOG
{}
 XHEXO 2,HEX
 WTO HEX
 EPILOG
 LTORG
HEX DS CL8
W DC 4F'-1'
TEXT DS CL45
{})",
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
      R"(
NEAR DC F'40'
TWO DC F'2'
LIST CALL ,(NEAR,FAR),VL,MF=L
 DS XL5000
FAR DC F'3'
MAP DSECT
 DS F
FIELD DS F
BIG EQU 70000
ADD CSECT
 LM 3,4,0(1)
 L 2,0(,3)
 A 2,0(,4)
 BR 14
LAST CSECT
 L 2,4(,1)
 BR 14)";
  expect_printed({
      {" CALL ADD,(NEAR,FAR),VL", "0000002B", more},
      {R"(
 LA 5,NEAR
 USING MAP,5
 CALL ADD,(FIELD,=F'7'))",
       "00000009", more},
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
      {R"(
 CALL SUB
 L 2,=V(SUB)
 L 2,4(,2))",
       "03E2E4C2",
       R"(
SUB CSECT
 SAVE (14,12),,*
 RETURN (14,12))"},
      {R"(
 LA 0,9
 CALL SUB
 L 2,20(,13))",
       "00000009", R"(
SUB CSECT
 SAVE (2,12),T
 RETURN)"},
      {R"(
 LA 0,9
 CALL SUB
 L 2,20(,13))",
       "00000000", R"(
SUB CSECT
 SAVE (3,12),T,'A B'
 RETURN)"},
      {" CALL SUB\n LR 2,15", "0000000C", "SUB CSECT\n RETURN RC=(1+2)*(4)"},
  });
  EXPECT_TRUE(holds(run_framed(" L 3,=X'00001007'\n ABEND (3),,,USER").err, {"U0007"}));
  EXPECT_TRUE(holds(run_framed(" abend X'123',dump,step,System").err, {"S123"}));
}

TEST(Macros, GetmainAndFreemain) {
  expect_printed({
      {R"(
 LA 4,W
 GETMAIN EU,LV=256,A=(4)
 FREEMAIN EU,LV=256,A=(4)
 FREEMAIN EC,LV=256,A=W
 LR 2,15)",
       "00000004"},
      {R"(
 LA 6,9
 GETMAIN R,LV=64,SP=(6)
 LR 7,1
 FREEMAIN R,SP=6
 FREEMAIN RC,LV=64,A=(7),SP=(6)
 LA 2,1(,15))",
       "00000001"},
      {R"(
 LA 6,9
 GETMAIN RC,LV=64,SP=(6)
 LR 7,1
 FREEMAIN RU,SP=9
 FREEMAIN RC,LV=64,A=(7)
 LR 2,15)",
       "00000004"},
      {R"(
 GETMAIN RC,LV=64,SP=100
 FREEMAIN RC,LV=64,A=(1),SP=100
 LA 2,1(,15))",
       "00000001"},
      {R"(
 GETMAIN EC,LV=16777208,A=W
 L 2,W
 AR 2,15)",
       "00000003"},
      {" GETMAIN EC,LV=20000000,A=W\n LR 2,15", "00000004"},
      {R"(
 GETMAIN RU,LV=24
 GETMAIN RU,LV=8,BNDRY=PAGE
 LR 2,1)",
       "00002000"},
      {R"(
 GETMAIN EU,LV=8,A=W,BNDRY=PAGE
 GETMAIN R,LV=(4+4)*(2)
 LR 2,1)",
       "00001050"},
      {" GETMAIN EU,LV=8,A=W,BNDRY=PAGE\n L 2,W", "00002000"},
      {R"(
 GETMAIN VU,LA=SIZES,A=W
 L 2,W+4
 FREEMAIN V,A=W)",
       "00000100", "SIZES DC F'8,256'"},
      {R"(
 GETMAIN LU,LA=SIZES,A=W
 L 2,W+4
 S 2,W
 FREEMAIN L,LA=SIZES,A=W)",
       "00000018", "SIZES DC F'24',X'80000008'"},
      {R"(
 GETMAIN MF=(E,G)
 GETMAIN LV=8,A=W+4,MF=(E,G)
 L 2,W+4
 S 2,W)",
       "00000028", "G GETMAIN EU,LV=40,A=W,MF=L"},
  });
  EXPECT_TRUE(holds(run_framed(" GETMAIN EU,LV=16777208,A=W").err, {"S804"}));
  EXPECT_TRUE(holds(run_framed(" GETMAIN RU,LV=16777224").err, {"S878"}));
  EXPECT_EQ(run_whole(R"(
 USING *,15
 GETMAIN RU,LV=8
 FREEMAIN RU,LV=8,A=(1)
 WTO 'kept'
 RETURN RC=0)")
                .out,
            "kept\n");
}

TEST(Macros, TheConsoleAndEvents) {
  expect_printed({
      {" WTO 'a',MF=I\n WTO ('b',C),('c',L),('d',D),(,E)", "a\nb\nc\nd\n00000000"},
      {" WTO ('a'),('b',DE),ROUTCDE=(2,11),DESC=7", "a\nb\n00000000"},
      {" WTO ,MF=(E,M)\n L 2,M+6", "ab\n02004020", "M WTO 'ab',ROUTCDE=(2,11),DESC=7,MF=L"},
      {" WTO MF=(E,M)", "hi\n00000000", "M DC H'6',C'  hi',F'-1'"},
      {R"(
 CNOP 0,4
 MVI M+8,C'x'
 NOPR 0
M WTO 'ab')",
       "xb\n00000000"},
      {R"(
 WTO F
 WTO F+1
 WTO F,2
 LA 3,F
 LA 4,1
 WTO (3),(4)
 WTO =C'lit',3)",
       "abc\nbcd\nab\na\nlit\n00000000", "F DC C'abc',C'd'"},
      {R"(
 WTOR 'Go?',TEXT,3,E
 WAIT ECB=E
 WTO TEXT,3)",
       "Go?\nyes\n00000000", "E DC F'0'"},
      {R"(
 WTOR ,TEXT,,E,MF=(E,Q)
 WTO TEXT,2
 L 2,E)",
       "Go?\nye\n40000000", "E DC F'0'\nQ WTOR 'Go?',,2,MF=L"},
      {R"(
 POST B,5
 WAIT 1,ECBLIST=L
 L 2,B)",
       "40000005", R"(
L DC A(A),X'80',AL3(B)
A DC F'0'
B DC F'0')"},
  });
  constexpr std::string_view events = "L DC A(A),X'80',AL3(W)\nA DC F'0'";
  EXPECT_TRUE(holds(run_framed(" WAIT 2,ECBLIST=L", events).err, {"S522"}));
  EXPECT_TRUE(holds(run_framed(" WAIT 3,ECBLIST=L", events).err, {"S101"}));
}

TEST(Macros, Spie) {
  constexpr std::string_view exit =
      R"(
TRAP MVC 30(2,1),6(1)
 BR 14
PICA SPIE TRAP,(8,(13,15)),MF=L)";
  expect_printed({
      {" SPIE TRAP,(15)\n DD 0,=D'0'", "0000000F", exit},
      {R"(
 LA 3,TRAP
 SPIE (3),((1,15))
 LD 0,=D'1E-60'
 MDR 0,0)",
       "0000000D", exit},
      {" ICM 2,8,PICA\n ICM 2,3,PICA+4", "0B000087", exit},
      {R"(
 SPIE TRAP,(1)
 SPIE
 SPIE MF=(E,(1))
 DC H'0')",
       "00000001", exit},
      {" SPIE ,(9),MF=(E,PICA)\n D 4,=F'0'", "00000009", exit},
  });
  EXPECT_TRUE(holds(run_framed(R"(
 SPIE TRAP,(15)
 SPIE
 DD 0,=D'0')",
                               exit)
                        .err,
                    {"S0CF"}));
}

TEST(Macros, Pc370) {
  for (const char* options : {"", "BASES=2", "SAVE=NO"}) {
    const Finished result = run_whole(fmt::format(R"(
 START 0
BEGIN BEGIN {}
 WTO LINE
 RETURN RC=0
 DS {}F
LINE DC C'one')",
                                                  options, options[0] == 'B' ? 1500 : 1));
    EXPECT_EQ(result.out + result.err, "one\n") << options;
    EXPECT_EQ(result.status, 0) << options;
  }
}

TEST(Macros, AssistLinkage) {
  expect_printed({
      {" CALL SUB\n LR 2,15", "\n*** SUB ENTERED ***\n\n*** SUB EXITED ***\n00000004",
       R"(
SUB CSECT
 XSAVE
 XRETURN SA=*,RC=4)"},
      {" CALL SUB\n AR 2,15", "\nin\n00000007",
       R"(
 XSET XRETURN=OFF
SUB XSAVE OPT=CSECT,BR=(11,12),SA=AREA,TR='in'
 L 2,FAR
 XRETURN SA=AREA,RC=(2)
 DS 1500F
FAR DC F'7')"},
      {" CALL SUB", "00000005",
       R"(
SUB CSECT
 XSAVE BR=13,TR=NO
 L 2,N
 XRETURN RGS=(14-1,3-12),TR=NO
N DC F'5')"},
      {R"(
 CALL SUB
 LA 2,1
 AR 2,15)",
       "00000006",
       R"(
SUB CSECT
 XSAVE REEN=8,AD=SUB,TR=NO
 L 3,N
 XRETURN REEN=8,RC=(3),RP=4,TR=NO
N DC F'6')"},
      {R"(
 EQUREGS L=F,DO=(0,6,2)
 EQUREGS L=Q,DO=(7,8),SYM=(W)
 EQUREGS TYPE=HEX
 L R2,=AL1(F6,QW,Q8,RC))",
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
    const Finished result = run_framed(fmt::format(R"(
 CTD CTD_{},OUT=TEXT
 LR 2,15
 XPNCH TEXT,45)",
                                                   operands));
    EXPECT_EQ(result.out + result.err, std::string{text} + "\n00000000\n");
  }
  expect_printed({
      {R"(
 LD 4,=D'2.5'
 LA 3,CTD_LH
 LA 1,TEXT
 CTD (3),IN=4,OUT=(1)
 WTO TEXT,3)",
       "2.5\n00000000"},
      {" CTD CTD_LH,IN=2,OUT=TEXT\n LR 2,15", "00000008"},
      {R"(
 LA 3,11
 CTD (3),IN=W,OUT=TEXT
 LR 2,15)",
       "00000008"},
  });
  EXPECT_TRUE(holds(run_framed(" LA 3,5\n CTD (3),IN=W,OUT=TEXT").err, {"SFAA", "type 5"}));
}

TEST(Macros, NumbersFromDecimal) {
  expect_printed({
      {" CFD CFD_EH,IN==CL45'  +0.1',OUT=W\n L 2,W", "4019999A"},
      {" CFD CFD_DH,IN==CL45'-1e-1',OUT=W\n L 2,W+4", "9999999A"},
      {R"(
 CFD CFD_LH,IN==CL45'.1',OUT=4
 STE 6,W
 L 2,W)",
       "32999999"},
      {R"(
 LD 2,W
 CFD CFD_EH,IN==CL45'1',OUT=2
 STD 2,W
 L 2,W+1)",
       "100000FF"},
      {" CFD CFD_EH,IN==CL45'1',OUT=1\n LR 2,15", "00000008"},
  });
  for (const char* text : {" ", "1 2", "x", "1E", "1E76", "1E-80"}) {
    EXPECT_EQ(run_framed(fmt::format(R"(
 CFD CFD_DH,IN==CL45'{}',OUT=W
 L 2,W
 AR 2,15)",
                                     text))
                  .out,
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
