// FORTRAN source. IBM's compiler is the user's to supply, so a small program stands in for it: it
// lists the cards in FORTRAN G's layout, and then gives the lines and the deck of the test.
#include <cstdlib>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "tests/support/container_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tools/fortran/listing.hpp"
#include "tools/fortran/source.hpp"

namespace s370::test {
namespace {

constexpr std::string_view stand_in = R"(IEYFORT PROLOG
 L 2,0(,1)
 LH 3,0(,2)
 BCTR 3,0
 EX 3,TAKE
 OPEN (IN,,OUT,(OUTPUT),LIN,(OUTPUT))
 PUT OUT,PARM
NEXT GET IN,LINE+16
 MVC LINE+4(4),=CL4' '
 IF CLI,LINE+16,C'C',NE,AND,CLI,LINE+21,C' ',EQ
 MVC LINE+4(4),=C'0000'
 ENDIF
 PUT OUT,LINE
 IF CLC,LINE+22(3),=C'BAD',EQ
 PUT OUT,MARK
 PUT OUT,ERROR
 ENDIF
 B NEXT
TAKE MVC PARM+1(0),2(2)
LISTED LM 2,5,=A(LINES,DECK,DECK,LAST)
 DO WHILE=(CR,2,3,L)
 PUT OUT,(2)
 LA 2,120(,2)
 ENDDO
 DO WHILE=(CR,4,5,L)
 PUT LIN,(4)
 LA 4,80(,4)
 ENDDO
 CLOSE (IN,,OUT,,LIN)
 EPILOG
 LTORG
IN DCB DDNAME=SYSIN,MACRF=GM,DSORG=PS,RECFM=F,LRECL=80,EODAD=LISTED
OUT DCB DDNAME=SYSPRINT,MACRF=PM,DSORG=PS,RECFM=FA,LRECL=120
LIN DCB DDNAME=SYSLIN,MACRF=PM,DSORG=PS,RECFM=F,LRECL=80
PARM DC CL120' '
LINE DC CL120' '
MARK DC CL25' ',CL95'$'
ERROR DC 12C'*',C'01)  IEY013I SYNTAX',89C'*'
LINES EQU *
)";

constexpr std::string_view no_diagnostics = "     *STATISTICS*  NO DIAGNOSTICS GENERATED";

class Compile : public testing::Test {
 protected:
  /// The deck is that of the assembler source `code`.
  void supply(const std::vector<std::string>& lines, const std::string& code) {
    folder.write("code.asm", code);
    ASSERT_EQ(folder.s370("asm code.asm").status, 0);
    std::string source{stand_in};
    for (const std::string& line : lines) {
      const std::string padded = fmt::format("{:120}", line);
      source += fmt::format(" DC C'{}'\n DC C'{}'\n", padded.substr(0, 60), padded.substr(60));
    }
    source += "DECK EQU *\n";
    for (const auto byte : folder.bytes("code.obj")) source += fmt::format(" DC X'{:02X}'\n", byte);
    folder.write("g/g.asm", source + "LAST EQU *\n END\n");
    const Finished made = folder.s370("asm g/g.asm");
    ASSERT_EQ(made.status, 0) << made.err;
  }

  /// Its second statement divides by Y, and its third calls SUB.
  void supply_program(const std::string& y) {
    folder.write("p.f",
                 "c two lines\r\n\r\n\tx = 3\r\n\tx = x /\r\n\t1 y\r\n10\tcall sub\r\n\tend\r\n");
    supply({"1  FORTRAN IV G LEVEL  20.7               MAIN              PAGE 0002",
            "                                SCALAR MAP",
            "  SYMBOL    LOCATION      SYMBOL    LOCATION",
            "  X             24        Y             28",
            "0  LOCATION   STA NUM     LABEL   OP         OPERAND",
            "    000000                        LR         12,15",
            "    000002        1               LE         0,36(0,12)",
            "    000006        2               DE         0,40(0,12)",
            "    00000A                        STE        0,36(0,12)",
            "    00000E        3       10      L          15,44(0,12)",
            "     *OPTIONS IN EFFECT*  NAME = MAIN", std::string{no_diagnostics}},
           fmt::format(R"(
MAIN CSECT
 USING MAIN,12
 LR 12,15
 LE 0,X
 DE 0,Y
 STE 0,X
 L 15,SUB
 ST 14,BACK
 BALR 14,15
 L 14,BACK
 SR 15,15
 BR 14
 ORG MAIN+36
X DC E'3'
Y DC E'{}'
SUB DC V(SUB)
BACK DS F
 END MAIN
)",
                       y));
    folder.write("sub.asm", R"(
SUB CSECT
 BR 14
 END
)");
  }

  Scratch folder;
};

TEST_F(Compile, ARoutineThatIsTooLargeIsAnErrorWhateverTheStatisticsSay) {
  folder.write("p.f", "      X = 1\n      END\n");
  supply({"     IEY031I ROLL SIZE EXCEEDED COMPILATION TERMINATED", std::string{no_diagnostics}},
         " BR 14\n END\n");
  const Finished result = folder.s370("-q run p.f --library g");
  EXPECT_EQ(result.status, 2);
  EXPECT_TRUE(holds(result.err, {"p.f:2: IEY031I ROLL SIZE", "too large"}));
}

TEST_F(Compile, RunsWithAssemblerAndCountsOnlyTheProgram) {
  supply_program("2");
  const Finished result = folder.s370("run sub.asm p.f --library g --json -");
  ASSERT_EQ(result.status, 0) << result.err;
  const auto state = nlohmann::json::parse(result.out);
  EXPECT_EQ(state["fpr"][0], "4118000000000000");
  EXPECT_EQ(state["instructions"], 11);
  EXPECT_EQ(state, nlohmann::json::parse(folder.s370("run sub.asm code.obj --json -").out));
}

TEST_F(Compile, NamesLinesAndVariables) {
  supply_program("2");
  const std::string files = " p.f sub.asm --library g";
  EXPECT_TRUE(
      holds(folder.s370("run --profile" + files).err, {"Hot statements", "p.f:6: 10    call sub"}));
  const Finished stepped = folder.s370("debug" + files, "b p.f:5\ng\nr X.4\nr MAIN:Y.4\n");
  EXPECT_TRUE(
      holds(stepped.out, {"Breakpoint 1 at 01000E", "010024  41180000", "010028  41200000"}));
  EXPECT_TRUE(
      holds(folder.s370("run p.f --library g").err, {"unresolved external name: SUB (p.f:6)"}));
  supply_program("0");
  EXPECT_TRUE(holds(folder.s370("run" + files).err, {"S0CF", "p.f:4: x = x /"}));
}

TEST_F(Compile, NamesTheLineThatARuntimeMessageIsFor) {
  supply_program("2");
  folder.write("sub.asm",
               R"(
SUB CSECT
 USING SUB,15
 XPRNT ONE,30
 XPRNT ROW,30
 BR 14
ONE DC CL30'0IHC251I SQRT NEGATIVE'
ROW DC CL30'0  SQRT  42010018  00000000'
 END
)");
  EXPECT_TRUE(holds(folder.s370("run p.f sub.asm --library g").err, {"p.f:6: IHC251I arose at"}));
  folder.write("sub.asm", R"(
SUB CSECT
 STM 14,12,12(13)
 DC H'0'
 END
)");
  EXPECT_TRUE(holds(folder.s370("run p.f sub.asm --library g").err, {"called from p.f:6"}));
  folder.write("sub.asm",
               R"(
IBCOM# CSECT
 ENTRY SUB
 USING IBCOM#,15
SUB STM 14,13,IBCOM#+124
 LA 2,=A(9)
 L 1,=V(FIOCS#)
 BALR 0,1
 DC X'00FF'
 NOP 0
 LA 2,1
 L 1,=V(FIOCS#)
 BALR 0,1
 DC X'0200'
 LTORG
 DS 68F
 END
)");
  EXPECT_TRUE(
      holds(folder.s370("run p.f sub.asm --library g").err, {"unit 9", "called from p.f:6"}));
}

TEST_F(Compile, KeepsTheDeckAndTheListingAndPassesOptions) {
  supply_program("2");
  const Finished result =
      folder.s370("compile p.f --library g --listing p.lst --fortran-options id,name=x");
  EXPECT_EQ(result.err, "");
  EXPECT_EQ(folder.bytes("p.obj"), folder.bytes("code.obj"));
  EXPECT_TRUE(holds(folder.text("p.lst"),
                    {"SOURCE,ID,NAME=X,LOAD,NODECK\n", "   10    CALL SUB\n", "\f  FORTRAN IV"}));
  EXPECT_TRUE(holds(folder.s370("compile p.f --library g --fortran-options OPT=2").err,
                    {"no option \"OPT=2\""}));
  EXPECT_TRUE(holds(folder.s370("asm p.f").err, {"s370 compile"}));
}

TEST_F(Compile, OptionsCannotSpoilTheListingThatIsRead) {
  supply_program("2");
  folder.write("g/g.asm", R"(
IEYFORT CSECT
 L 2,0(,1)
 LH 15,0(,2)
 BR 14
 END
)");
  folder.s370("asm g/g.asm");
  const std::string command = "compile p.f --library g --fortran-options ";
  // It returns the length of its PARM.
  EXPECT_TRUE(holds(folder.s370(command + "nosource,nolist,nomap,linecnt=9,id").err,
                    {fmt::format("returned {},", sizeof "ID,SOURCE,LIST,MAP,LOAD,NODECK" - 1)}));
  for (const std::string wrong : {"LINECNT=3", "LINECNT=100", "LINECNT=X", "NAME=", "NAME=1A"})
    EXPECT_TRUE(holds(folder.s370(command + wrong).err, {wrong + "\", give"}));
}

TEST_F(Compile, FindsPhasesThatWereLinkedIntoTheRoot) {
  folder.write("p.f", "      x = 1\n      end\n");
  // LOAD IEYPAR and go there; it returns 77.
  folder.write("g",
               xmit_of(unload_of(
                   {{{{"IEYFORT", 0}},
                     load_module_of({cesd_item("IEYFORT", 0, 0, 24), cesd_item("IEYPAR", 0, 24, 8)},
                                    "4100F010 0A08 18F0 07FF 000000000000 C9C5E8D7C1D94040"
                                    "41F0004D 07FE 0000",
                                    "")}})));
  EXPECT_TRUE(holds(folder.s370("run p.f --library g").err, {"the compiler returned 77"}));
}

TEST_F(Compile, NeverStartsAtASubprogram) {
  supply_program("2");
  folder.write("sub.asm", R"(
SUB CSECT
 BR 14
 END SUB
)");
  EXPECT_TRUE(holds(folder.s370("run sub.asm p.f --library g").err, {"11 instructions"}));
  folder.write("own.asm", R"(
OWN CSECT
 LA 15,9
 BR 14
 END OWN
)");
  EXPECT_TRUE(holds(folder.s370("run own.asm p.f sub.asm --library g").err, {"code 9"}));
  supply({std::string{no_diagnostics}}, R"(
SUB CSECT
 BR 14
 END
)");
  folder.write("own.asm", R"(
OWN CSECT
 LA 15,9
 BR 14
 END
)");
  EXPECT_TRUE(holds(folder.s370("run p.f own.asm --library g").err, {"code 9"}));
}

TEST(FortranListing, StatementNumbersGoOnPast9999) {
  std::string listing;
  std::string code = "0  LOCATION   STA NUM\n";
  constexpr std::size_t cards = 20'002;
  for (std::size_t i = 0; i != cards; ++i) {
    listing += fmt::format("    {:04}{:80}{:08}\n", (i + 1) % 10'000, "", i);
    code += fmt::format("    {:06X} {:8}\n", 4 * i, (i + 1) % 10'000);
  }
  const auto units = tools::fortran::read_listing(listing + code, cards);
  ASSERT_EQ(units.at(0).code.size(), cards);
  for (const auto& [offset, card] : units[0].code) ASSERT_EQ(card, offset / 4);
}

TEST_F(Compile, GivesMessagesWithFileAndLine) {
  folder.write("p.f", R"(      dimension a(99)

      bad = (
      goto 99
      end
)");
  const auto listing = [](int severity) -> std::vector<std::string> {
    return {"                                IEY022I     UNDEFINED LABEL", "      99",
            "     *OPTIONS IN EFFECT*  NAME = MAIN",
            fmt::format("     *STATISTICS* 002 DIAGNOSTICS GENERATED, HIGHEST SEVERITY CODE IS {}",
                        severity)};
  };
  supply(listing(8), R"(
MAIN CSECT
 SR 15,15
 BR 14
 END MAIN
)");
  const Finished failed = folder.s370("run p.f --library g");
  EXPECT_EQ(failed.status, 2);
  EXPECT_TRUE(holds(failed.err, {"p.f:3: IEY013I SYNTAX\n      bad = (\n         ^\n",
                                 "p.f:4: IEY022I UNDEFINED LABEL 99\n", "2 errors"}));
  EXPECT_EQ(folder.s370("compile p.f --library g").status, 2);
  EXPECT_FALSE(folder.has("p.obj"));
  supply(listing(4), R"(
MAIN CSECT
 SR 15,15
 BR 14
 END MAIN
)");
  const Finished warned = folder.s370("run p.f --library g");
  EXPECT_EQ(warned.status, 0);
  EXPECT_TRUE(holds(warned.err, {"p.f:3: IEY013I SYNTAX (a warning)"}));
}

TEST_F(Compile, SaysWhatIsMissing) {
  folder.write("p.f", "      x = 1\n      end\n");
  const Finished absent = folder.s370("run p.f");
  EXPECT_EQ(absent.status, 2);
  EXPECT_TRUE(holds(absent.err, {"p.f: ", "FORTRAN G", "--library", "IEYFORT"}));
  const std::vector<std::string> lines{std::string{no_diagnostics}};
  supply(lines, R"(
MAIN CSECT
 DC V(IBCOM#)
 END MAIN
)");
  EXPECT_TRUE(holds(folder.s370("run p.f --library g").err, {"IBM's FORTRAN library"}));
  supply(lines, R"(
SUB CSECT
 BR 14
 END
)");
  EXPECT_TRUE(holds(folder.s370("run p.f --library g").err, {"no main program"}));
  EXPECT_EQ(folder.s370("call SUB --library p.f --library g").status, 0);
  folder.write("g/g.asm", R"(
IEYFORT CSECT
 DC H'0'
 END
)");
  folder.s370("asm g/g.asm");
  EXPECT_TRUE(
      holds(folder.s370("run p.f --library g").err, {"p.f:1: the compiler ended with abend 0C1"}));
}

TEST_F(Compile, TakesSourceFromAJob) {
  supply({std::string{no_diagnostics}},
         R"(
MAIN PROLOG
 XREAD 0(13),2
 XPRNT 0(13),2
 EPILOG
 END MAIN
)");
  folder.write("j.jcl",
               R"(//J JOB
// EXEC FORTGCLG
//FORT.SYSIN DD *
      X=1
      END
/*
//GO.SYSIN DD *
 7
)");
  EXPECT_EQ(folder.s370("run j.jcl --library g").out, "7\n");
}

/// With IBM's own compiler and library, which cannot be part of the project.
class IbmFortran : public testing::Test {
 protected:
  void SetUp() override {
    const char* tape = std::getenv("S370_TEST_LIBRARY");
    if (tape == nullptr || *tape == 0)
      GTEST_SKIP() << "S370_TEST_LIBRARY does not name a tape of FORTRAN G and its library";
    library_ = fmt::format(" --library '{}'", std::filesystem::absolute(tape).string());
  }

  Finished s370(const std::string& arguments) const { return folder_.s370(arguments + library_); }

  /// The line end after the raw string's opening is line 1.
  Finished run(std::string_view source) const {
    folder_.write("p.f", source);
    return s370("run p.f");
  }

 private:
  Scratch folder_;
  std::string library_;
};

TEST_F(IbmFortran, PrintsAResult) {
  const Finished result = run(R"(
      DOUBLE PRECISION X
      X = DSQRT(2D0)
      WRITE (6,10) X
   10 FORMAT (' ROOT',F16.12)
      STOP
      END
)");
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_EQ(result.out, "ROOT  1.414213562373\n");
}

TEST_F(IbmFortran, GivesTheLineOfACompileError) {
  const Finished result = run(R"(
      X = 1
      Y = (X +
      STOP
      END
)");
  EXPECT_EQ(result.status, 2);
  EXPECT_TRUE(holds(result.err, {"p.f:3: IEY013I SYNTAX\n      Y = (X +\n", "p.f: 1 error"}));
}

TEST_F(IbmFortran, GivesTheLineOfARuntimeMessage) {
  const Finished result = run(R"(
      X = -1
      Y = SQRT(X)
      STOP
      END
)");
  EXPECT_TRUE(holds(result.out, {"IHC251I"}));
  EXPECT_TRUE(holds(result.err, {"p.f:3: IHC251I arose at: Y = SQRT(X)"}));
}

TEST_F(IbmFortran, GivesTheLineThatUsesAnUnresolvedName) {
  const Finished result = run(R"(
      X = 1
      X = X +
     1    ABSENT(2)
      STOP
      END
)");
  EXPECT_TRUE(holds(result.err, {"unresolved external name: ABSENT (p.f:4)"}));
}

TEST_F(IbmFortran, StartsTheRuntimeForACall) {
  EXPECT_TRUE(holds(s370("call DSQRT \"D'-2'\"").out, {"IHC261I"}));
}

loader::File file_of(std::string_view text, const char* name = "source") {
  return {name, {text.begin(), text.end()}};
}

TEST(FortranSource, IsToldFromAssemblerByContent) {
  for (const char* text : {"      x(1, 2) = 3\n      end\n", "\tsubroutine s\n\treturn\n\tend\n",
                           R"(
C LA 1,2
   10 CONTINUE
      L = 1
      B = 2
      END
)"})
    EXPECT_TRUE(tools::fortran::is_fortran(file_of(text))) << text;
  for (const char* text :
       {"         L 1,=F'1'\n         BR 14\n", "A CSECT\n         DCB DDNAME=X\n",
        R"(
         STOP
         SR 15,15
         BR 14
)",
        " BR 14\n"})
    EXPECT_FALSE(tools::fortran::is_fortran(file_of(text, "a.f"))) << text;
  EXPECT_TRUE(tools::fortran::is_fortran(file_of("      call a\n      end\n", "a.for")));
  EXPECT_FALSE(tools::fortran::is_fortran(file_of("      call a\n      end\n", "a.asm")));
}

TEST(FortranSource, KeywordOperandsAreNoAssignments) {
  const std::string cards[] = {
      fmt::format("{:71}X\n{:15}LRECL=80\n", "         DCB   DSORG=PS,   a remark", ""),
      "         OPTION A=1,\n               B=2\n", "               A=1,B=(2,3)\n",
      "P        PROLOG\n         STOP\n", "1\n"};
  for (const std::string& text : cards)
    EXPECT_FALSE(tools::fortran::is_fortran(file_of(text))) << text;
  for (const char* text : {"      x = f(1,2)\n      end\n1 2 3\n", "      print *,1\n      end\n"})
    EXPECT_TRUE(tools::fortran::is_fortran(file_of(text))) << text;
}

TEST(FortranSource, BecomesCardsWithLiteralsAsWritten) {
  const std::pair<std::string, std::string> cases[] = {
      {"\tx=y ! it's", "      X=Y|"},
      {"1\tformat(1x3ha!b,'it''s',i2,2hok)", "1     FORMAT(1X3Ha!b,'it''s',I2,2Hok)|"},
      {"      real*8 h1,a\n      do 10 h=1,n", "      REAL*8 H1,A|      DO 10 H=1,N|"},
      {"      data a,b/2*4habcd/,c/1hz/", "      DATA A,B/2*4Habcd/,C/1Hz/|"},
      {"      data bell/1h\a/", "      DATA BELL/1H\a/|"},
      {"      read(8'k) a", "      READ(8'K) A|"},
      {"      call s('a\n* within\n     &b',x)", "      CALL S('a|     &b',X)|"},
      {"! note\n\n\tx=\n\t2y", "C note|      X=|     2Y|"},
      {fmt::format("{:>72}\n     1bc,e)", "call s(3ha"),
       fmt::format("{:>72}|     1bc,E)|", "CALL S(3Ha")},
  };
  for (const auto& [text, expected] : cases) {
    std::string cards;
    for (const auto& card : tools::fortran::read_source(file_of(text)).cards)
      cards.append(card.text, 0, card.text.find_last_not_of(' ') + 1).push_back('|');
    EXPECT_EQ(cards, expected);
  }
}

TEST(FortranSource, WarnsOfConstantsOutOfRange) {
  const auto source =
      tools::fortran::read_source(file_of(R"(      x = 7.2e75 + a1e99 + 0d-99 + 5.4d-79
      x = 1.e99
    1 format(1e99.1)
      if (x.lt.1d-80) x = 0
)"));
  ASSERT_EQ(source.warnings.size(), 2U);
  EXPECT_TRUE(holds(to_string(source.warnings[0]), {"source:2: warning: 1.E99 is outside"}));
  EXPECT_TRUE(holds(to_string(source.warnings[1]), {"source:4: warning: 1D-80 is outside"}));
}

TEST(FortranSource, WarnsOfArraysBeyondStorage) {
  const auto source = tools::fortran::read_source(file_of(R"(      real a(2000,2000),b(n,9)
      double precision c(3),
     1 d(2000,2000)
      real(3000,3000) = 1
)"));
  ASSERT_EQ(source.warnings.size(), 1U);
  EXPECT_TRUE(holds(to_string(source.warnings[0]),
                    {"source:3: warning: an array of (2000,2000)", "16 MiB"}));
}

TEST(FortranSource, ReportsWhatACardCannotHold) {
  const auto source = tools::fortran::read_source(
      file_of(fmt::format("{0:72}MAIN0010\n{0:72}+ 2\nc π\n      stop 'π'\n", "      x = 1")));
  ASSERT_EQ(source.warnings.size(), 1U);
  EXPECT_TRUE(holds(to_string(source.warnings[0]), {"source:2: ", "\"+ 2\" is not read"}));
  ASSERT_EQ(source.errors.size(), 1U);
  EXPECT_TRUE(holds(to_string(source.errors[0]), {"source:4: ", "code page 037"}));
}

}  // namespace
}  // namespace s370::test
