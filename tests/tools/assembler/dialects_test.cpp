// Forms that programs written for other assemblers, or for earlier releases, rely on.
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tools/assembler/assembler.hpp"
#include "tools/program/assist_fill.hpp"

namespace s370::test {
namespace {

class Dialects : public testing::Test {
 protected:
  Finished run(const std::string& source, const std::string& options = "") {
    folder.write("p.asm", source + "\n END\n");
    return folder.s370("run p.asm " + options);
  }

  /// All that a program says, which must return 0.
  std::string output(const std::string& source, const std::string& options = "") {
    const Finished result = run(source, "-q " + options);
    EXPECT_EQ(result.status, 0) << source;
    return result.out + result.err;
  }

  /// In hex.
  std::string assembled(const std::string& source) {
    folder.write("p.asm", source + "\n END\n");
    const Finished result = folder.s370("asm p.asm --image p.bin");
    if (result.status != 0) return result.err;
    std::string hex;
    for (const auto byte : folder.bytes("p.bin")) hex += fmt::format("{:02X}", byte);
    return hex;
  }

  Scratch folder;
};

TEST_F(Dialects, NewerNamesOfInstructions) {
  EXPECT_EQ(assembled(R"(
 MDER 0,2
 MDE 4,8(1)
 LEDR 0,2
 LDXR 2,4)"),
            "3C027C41000835022524");
}

TEST_F(Dialects, AFolderMayHaveItsOwnMacroForAnOperationThatOtherAssemblersLack) {
  for (const char* name : {"CCW", "MDE", "PUNCH", "XPUT"}) {
    folder.write(fmt::format("{}.mac", name), fmt::format(R"( MACRO
 {}
 DC X'AB'
 MEND
)",
                                                          name));
    EXPECT_EQ(assembled(fmt::format(" {}", name)), "AB");
  }
}

TEST_F(Dialects, ABoxOfCommentsTakesNoIndentedInstruction) {
  for (const char fill : {' ', '*'})
    EXPECT_EQ(assembled(fmt::format("*{}*\n{:15}SR 1,2", std::string(70, fill), "")), "1B12");
}

TEST_F(Dialects, AttributesOutsideConditionalAssembly) {
  EXPECT_EQ(assembled(R"(
N EQU I'PRICE
 LA 2,S'GAUGE
 DC AL1(I'GAUGE,S'PRICE,N,T'GAUGE,T'PRICE,S'=FS4'1',I'=E'1')
 DC (S'PRICE)X'FF'
GAUGE DS 0DS3
PRICE DS 0PL3'1.25')")
                .substr(0, 26),
            "412000030B0203C4D70406FFFF");
  EXPECT_TRUE(holds(assembled("A LA 2,S'A"), {"no attribute S"}));
  EXPECT_TRUE(holds(assembled("A LA 2,K'A"), {"L, S, I and T"}));
  EXPECT_TRUE(holds(assembled(" LA 2,I'B"), {"undefined symbol B"}));
}

TEST_F(Dialects, AssistLeavesAlignmentUnset) {
  const std::string_view source = R"(
 DC X'01'
 LR 1,1
 DC X'02',H'3'
 DC X'04'
 LTORG
 DC X'05'
 END
)";
  loader::File deck{"p.asm", {source.begin(), source.end()}};
  deck.bytes = tools::assembler::assemble(deck, {.gaps_unset = true}).deck;
  tools::fill_sections(deck);
  std::vector<std::uint8_t> bytes = loader::link({&deck, 1}, {}).bytes;
  bytes.resize(17);
  EXPECT_EQ(bytes, (std::vector<std::uint8_t>{1, 0xF5, 0x18, 0x11, 2, 0xF5, 0, 3, 4, 0xF5, 0xF5,
                                              0xF5, 0xF5, 0xF5, 0xF5, 0xF5, 5}));
}

TEST_F(Dialects, SaveAwayFromTheEntry) {
  EXPECT_EQ(output(R"(
P CSECT
 LR 3,3
 SAVE (14,12),*
 SAVE (14,12),,*
 RETURN (14,12),RC=0)"),
            "");
  for (const char* place : {"", "SUB CSECT", " ENTRY SUB"}) {
    EXPECT_EQ(output(fmt::format(R"(
P PROLOG
 L 3,=A(SUB)
 BALR 14,3
 EPILOG
 LTORG
{}
{} SAVE (14,12),T,'a name'
 RETURN (14,12))",
                                 place, place[0] == 'S' ? "" : "SUB")),
              "");
  }
}

TEST_F(Dialects, SaveHasItsIdentifierWhereR15AddressesIt) {
  for (const char* mention : {" ENTRY SUB", " LA 15,SUB", " L 15,=A(SUB)"}) {
    EXPECT_TRUE(holds(assembled(fmt::format(R"(
 USING *,12
 LR 1,1
SUB SAVE (14,12),,*
{})",
                                            mention)),
                      {"47F0F00803E2E4C2"}));
  }
}

TEST_F(Dialects, OperandsThatChangeNothing) {
  EXPECT_EQ(output(R"(
P PROLOG
 WTO 'a',ROUTCDE=(1-5,11),DESC=0,LINKAGE=SVC
 YREGS 16 names
 WTO MF=(E,M),ROUTCDE=11,DESC=7
 GETMAIN EU,LV=8,A=W,SP=3
 FREEMAIN EU,SP=3
 CALL SUB,(W),VL,LINKINST=BALR
 CALL SUB,(W),VL=1
 EPILOG RC=0
M WTO 'b',MF=L
W DS F
SUB CSECT
 BR 14)"),
            "a\nb\n");
}

TEST_F(Dialects, StorageWithItsLengthInARegisterNeedsNoBase) {
  for (const char* type : {"R", "RU", "RC"}) {
    EXPECT_EQ(output(fmt::format(R"(
 LA 3,64
 GETMAIN RC,LV=(3)
 LR 4,1
 FREEMAIN {},LV=(3),A=(4)
 BR 14)",
                                 type)),
              "");
  }
}

TEST_F(Dialects, ErretTakesAnAbsentModule) {
  EXPECT_EQ(output(R"(
P SUBENTRY
 LOAD EP=NONE,ERRET=A
 ABEND 1
A LA 3,B
 LINK EP=NONE,ERRET=(3)
 ABEND 2
B XCTL EP=NONE,ERRET=C
 ABEND 3
C SUBEXIT)"),
            "");
}

TEST_F(Dialects, SubentryAndItsKin) {
  EXPECT_EQ(output(R"(
MAIN SUBENTRY BASES=(R13,R12)
 LA 14,5
 PERFORM TWICE
 PM TWICE
 LR 0,14
 CALL SUB
 AR 15,0
 XHEXO 15,FAR
 WTO FAR
 SUBEXIT
TWICE PENTRY
 AR 14,14
 PEXIT
 DS 5000X
FAR DS CL8
 DROP
 ENTRY SUB
SUB SUBENTRY CSECT=NO,BASES=(11),RENT=YES,RWA=WORK,RWALNG=4,SP=1
 ST 0,KEPT
 L 4,KEPT
 LA 0,256
 SUBEXIT RC=(4)
WORK DSECT
KEPT DS F
 EQUREGS)"),
            "00000114\n");
  EXPECT_EQ(run("A SUBENTRY\n SUBEXIT RC=4").status, 1);
  EXPECT_TRUE(holds(run("A SUBENTRY RENT=YES").err, {"BASES="}));
  EXPECT_TRUE(holds(run("A SUBENTRY STACK=4").err, {"does not understand STACK=4"}));
}

TEST_F(Dialects, ExtendedLoadAndStore) {
  EXPECT_EQ(output(R"(
P SUBENTRY
 LX 0,=L'0.1'
 LA 5,X
 STX 0,0(5)
 LX 4,X
 STX 4,Y
 L 2,Y+12
 XHEXO 2,TEXT
 WTO TEXT
 SUBEXIT
X DS L
Y DS L
TEXT DS CL8)"),
            "9999999A\n");
}

TEST_F(Dialects, GetAndPutWithMacrfRAndW) {
  folder.write("in", "weir\nford\n");
  output(R"(
P SUBENTRY
 OPEN (IN,INPUT,OUT,OUTPUT)
NEXT GET IN,LINE
 PUT OUT,LINE
 B NEXT
DONE CLOSE (IN,,OUT)
 SUBEXIT
LINE DS CL12
IN DCB DDNAME=IN,RECFM=FT,LRECL=12,MACRF=R,EODAD=DONE
OUT DCB DDNAME=OUT,RECFM=FT,LRECL=12,MACRF=W)",
         "--dd IN=in --dd OUT=out");
  EXPECT_EQ(folder.text("out"), "weir\nford\n");
}

TEST_F(Dialects, ANumberAfterAHeadingIsNotLostInSilence) {
  for (const std::string number : {"-0.5", "0.25", "1200", "+3"}) {
    EXPECT_TRUE(holds(run(fmt::format(R"(
P SUBENTRY
 XPRNT =CL8'1Title',8
 XPRNT =CL8' Head',8
 XPRNT =CL8'{}',8
 SUBEXIT)",
                                      number))
                          .err,
                      {"starts with " + number.substr(0, 1), "--no-carriage-control"}));
  }
}

}  // namespace
}  // namespace s370::test
