// From source to bytes, and to messages.
#include <cstdint>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "core/isa/opcode.hpp"
#include "tests/support/bytes.hpp"
#include "tests/support/expect.hpp"
#include "tools/assembler/assembler.hpp"
#include "tools/support/failure.hpp"

namespace s370::test {
namespace {

using tools::Compilation;

Compilation assemble(const std::string& source, bool listing = false) {
  return tools::assembler::assemble({"t.asm", {source.begin(), source.end()}},
                                    {.listing = listing});
}

std::string errors_of(const Compilation& assembly) {
  std::string text;
  for (const tools::Diagnostic& error : assembly.errors) text += to_string(error) + '\n';
  return text;
}

/// The linked bytes in hex, or the errors.
std::string bytes_of(const std::string& source) {
  const Compilation assembly = assemble(source + "\n END\n");
  if (!assembly.errors.empty()) return errors_of(assembly);
  return to_hex(
      loader::link(std::vector{loader::File{"t.obj", assembly.deck}}, {.origin = 0x1000}).bytes);
}

void expect_bytes(std::initializer_list<std::pair<std::string, const char*>> cases) {
  for (const auto& [source, hex] : cases)
    EXPECT_EQ(bytes_of(source), to_hex(from_hex(hex))) << source;
}

// Single figures from listings of HLASM and Assembler XF, and from the language reference.
TEST(Constants, FloatingPointIsAsIbmMakesIt) {
  const std::pair<const char*, const char*> cases[] = {
      {"E'46.415'", "422E6A3D"},
      {"EE2'.46415'", "422E6A3D"},
      {"E'46415E-3'", "422E6A3D"},
      {"2E'1,-128.5'", "41100000C280800041100000C2808000"},
      {"DE(+4)'+46'", "45704E0000000000"},
      {"ES2'1'", "43001000"},
      {"ES1'0.99999999999'", "42010000"},
      {"DL.10'10'", "41C0"},
      {"LL11'0.1'", "401999999999999932999A"},
      {"LL.73'0.1'", "40199999999999993280"},
      {"LS27'0.1'", "5B000000000000004D00000000000002"},
      {"E'-0'", "00000000"},
      {"EH'-0'", "80000000"},
      {"EH'-(MAX)'", "FFFFFFFF"},
      {"LH'(MIN)'", "00100000000000007200000000000000"},
      {"LHL9'(DMIN)'", "000000000000000172"},
      {"EH'16777214.5R4'", "46FFFFFE"},
      {"EH'-1234564.01R7'", "C612D685"},
      {"EH'0.5397605E-78'", "00100000"},
  };
  for (const auto& [operand, hex] : cases)
    EXPECT_EQ(to_hex(tools::assembler::encode_constant(operand).bytes), hex) << operand;
  for (const char* bad :
       {"E'7.2370055773322622E75'", "D'5.39E-79'", "EH'1E-79'", "E'1R4'", "EH'1R2'", "E'(MAX)'",
        "EE76'1'", "EL9'1'", "ES7'1'", "E''", "E'1,'", "E'1", "16777215L'1'"}) {
    EXPECT_THROW(tools::assembler::encode_constant(bad), tools::Failure) << bad;
  }
}

TEST(Constants, EveryOtherType) {
  expect_bytes({
      {" DC C'A''&&b',CL3'A',CL1'XY',2C'é'", "C17D5082 C14040 E7 5151"},
      {" DC X'1,ABC',XL3'1',B'101',BL2'1'", "01 0ABC 000001 05 0001"},
      {" DC X'01',H'-2',F'1E3',FL1'-128',HS4'1.5',FD'1'",
       "0100 FFFE 000003E8 8000 0018 00000000 0000000000000001"},
      {" DC P'-1.25',PL3'7',Z'12',ZL3'-5'", "125D 00007C F1C2 F0F0D5"},
      {" DC FL.4'-1',BL.3'101',XL.5'1F',X'EE'", "FBF0 EE"},
      {"A DC 2A(*),AL3(A+1),AL1(B-A),Y(A),S(4(5))\nB EQU *",
       "00001000 00001004 001001 10 1000 5004"},
      {R"(
 DC X'1'
 DS D'9'
 DC 0LQ
 DC X'2')",
       "01000000000000000000000000000000 02"},
  });
}

TEST(Assembler, AddressesAndLiterals) {
  expect_bytes({
      {R"(
 USING *,12,11
 L 1,X(2)
 LA 1,*+4096
X DC F'0')",
       "5812C008 4110B004 00000000"},
      {R"(
 USING *,3
 USING *+4,2
 LA 1,*+4
 PUSH USING
 DROP 2
 LA 1,*
 POP USING
 LA 1,*)",
       "41102000 41103004 41102004"},
      {R"(
 USING *,15
 MVC A,B
 AP A(2),B
 CLI B+L'B-1,C' '
A DS CL3
B DS CL1)",
       "D202F010F013 FA10F010F013 9540F013 00000000"},
      {R"(
 USING *,15
 LH 1,=H'1'
 LD 0,=D'1'
 CH 1,=H'1'
 L 1,=A(*))",
       "4810F01C 6800F010 4910F01C 5810F018 4110000000000000 0000100C 0001"},
      {R"(
D DSECT
 DS F
X DS H
S CSECT
 USING D,5
 LH 1,X
 DC AL1(X-D))",
       "48105004 04"},
      {R"(
A CSECT
 DC A(B)
B CSECT
 DC V(A)
A CSECT
 DC A(C)
C COM
 DS F)",
       "00001008 00001010 00001000 00000000 00000000"},
      {R"(
P START X'100'
 WXTRN W
 DC A(P+2,W+1))",
       "00001002 00000001"},
      {R"(
 DC X'11'
 CNOP 6,8
 DC X'22'
 ORG *-7
 DC X'33'
 ORG ,
 DC X'44')",
       "3300 0700 0700 22 44"},
      {R"(
A EQU B+1
B EQU C*2
 DS (A)X
 DC AL1(A,7/2,-1/0,B'11',C'A')
C EQU 1)",
       "000000 03 03 00 03 C1"},
      {R"(
 USING *,9
B B B
L L 1,L
@#$_ BNER 14)",
       "47F09000 58109004 077E"},
      {R"(
 XPRNT 94(,15),80
 XDUMP
 XREAD 0(1,2),(3)
 XDECO 1,0(2))",
       "E020F05E0050 E16000000000 E00120003000 52120000"},
  });
}

TEST(Assembler, PoolsBasesAndChannelCommands) {
  expect_bytes({
      {R"(
 DC X'01'
P LTORG
 DC AL1(*-P))",
       "0100000000000000 00"},
      {R"(
 USING 0,6
 USING 100,5
 LA 2,12
 LA 2,112
 LA 2,12(0,0)
 DROP 6
 LA 2,12)",
       "4120600C 4120500C 4120000C 4120000C"},
      {R"(
 USING 0,6
 XPRNT 4,12
 DO FROM=(2,3)
P EQU *
 USING P,9
 ENDDO)",
       "E0206004000C 41200003 46209000"},
      {" PUNCH ' MODE AMODE(24)'\n BR 14", "07FE"},
      {R"(
 USING *,3
 B N
N DROP 3)",
       "47F03004"},
      {R"(
P START X'200'
 USING P,0
 LA 2,*+4)",
       "41200204"},
      {R"(
P CSECT
 USING P,0,1
 LA 2,P+8
 LA 2,P+4100)",
       "41200008 41201004"},
      {R"(
 DC X'01'
W CCW 2,W+1,X'20',L'W
 CCW1 1,=C'A',X'40',80)",
       "0100000000000000 0200100920000008 0140005000001018 C1"},
  });
}

TEST(Assembler, PunchesCardsAroundTheModule) {
  const Compilation assembly = assemble(
      R"(
 REPRO
 SETSSI &A''
 PUNCH ' ENTRY B'
A CSECT
 ENTRY B
 DS H
B BR 14
 PUNCH ' NAME ''X''(R)'
 END
)");
  ASSERT_EQ(assembly.deck.size(), 6U * 80);
  EXPECT_EQ(Bytes(assembly.deck.begin(), assembly.deck.begin() + 13), ebcdic(" SETSSI &A'' "));
  EXPECT_EQ(Bytes(assembly.deck.end() - 80, assembly.deck.end() - 70), ebcdic(" NAME 'X'("));
  EXPECT_EQ(loader::link(std::vector{loader::File{"", assembly.deck}}).entry, 0x10002U);
}

TEST(Assembler, WarnsOfPunchedCardsThatWillNotLoad) {
  for (const char* card : {"//GO EXEC PGM=A", " INCLUDE X"}) {
    const Compilation assembly = assemble(fmt::format(R"(
 PUNCH '{}'
 BR 14
 END
)",
                                                      card));
    ASSERT_EQ(assembly.warnings.size(), 1U);
    EXPECT_TRUE(
        holds(to_string(assembly.warnings[0]), {"with its punched cards, the deck: card 1: "}));
  }
  EXPECT_TRUE(assemble(R"(
 PUNCH ' NAME A'
 BR 14
 END
)")
                  .warnings.empty());
}

TEST(Assembler, ColumnsAndContinuedComments) {
  const std::string resumed(15, ' ');
  expect_bytes({
      {fmt::format("{:71}X\n{}{:56}X\n{}DC X'EE'\n DC X'01'", "* One", resumed, "two", resumed),
       "01"},
      {std::string(72, '*') + "\n" + resumed + "  DC X'01'", "01"},
      {fmt::format(" ICTL 1,41,3\n{:>41}X ignored\n  02'", "DC X'01"), "0102"},
      {fmt::format(" ICTL 1,80\n{:>80}ignored", "DC X'01'"), "01"},
  });
  EXPECT_TRUE(assemble(" ICTL 5\n0010A DC X'01'\n0020* No\n0030 END\n").deck ==
              assemble("A DC X'01'\n END\n").deck);
  EXPECT_TRUE(holds(bytes_of(" ICTL 1,90"), {"1:9: the end column must be from 41 to 80"}));
  EXPECT_TRUE(holds(bytes_of(" DS F\n ICTL 1"), {"first statement"}));
}

TEST(Macros, LookAheadFindsAttributes) {
  const auto attribute = [](char letter, const std::string& before, const std::string& after) {
    const char* use =
        letter == 'T' ? "&V SETC T'X\n MNOTE 8,'<&V>'" : "&V SETA {}'X\n MNOTE 8,'<&V>'";
    return bytes_of(before + "\n" + fmt::format(fmt::runtime(use), letter) + "\n" + after);
  };
  const std::tuple<char, const char*, const char*, const char*> cases[] = {
      {'L', "N EQU 24", "X DS CL(N)", "<24>"},
      {'L', "", R"(
X DS CL(N+L'Y)
Y DS D
N EQU 2*M
M EQU 3)",
       "<14>"},
      {'L', "X DS CL(N)", "N EQU 7", "<7>"},
      {'L', "Y DS CL(N)\nX EQU Y", "N EQU 7", "<7>"},
      {'L', "A DS F\nB DS F", "X DS CL(B-A)", "<4>"},
      {'L', "", "X EQU Y+1\nY DS PL5", "<5>"},
      {'L', "", "X EQU *,9", "<9>"},
      {'L', "", "X CCW 1,0,0,1", "<8>"},
      {'L', R"(
 MACRO
 M
X DS H
 MEND
 AGO .A
X DS F
.A ANOP)",
       "X DS D", "<8>"},
      {'L', "", R"(
X DS CL(B-A)
A DS F
B DS F)",
       "the length of 'X' is not known"},
      {'L', "", "X DS CL(L'X)", "the length of 'X' is not known"},
      {'T', "", "X EQU 0,4,C'F'", "<F>"},
      {'T', "", "X DS FL3", "<G>"},
      {'T', "", " EXTRN W,X", "<T>"},
      {'T', "", "X WTO 'a'", "<M>"},
      {'S', "", "X DC P'1.25'", "<2>"},
      {'I', "X DC HS6'-25.93'", "", "<9>"},
  };
  for (const auto& [letter, before, after, wanted] : cases)
    EXPECT_TRUE(holds(attribute(letter, before, after), {wanted})) << before << after;
  expect_bytes({{R"(
A DS CL(N)
K EQU L'A
 DS (K)X
 DC AL1(K)
N EQU 2)",
                 "0000 0000 02"},
                {R"(
 MACRO
 M
 DC C'&SYSMAC&SYSNEST&SYSSTYP'
 MEND
A CSECT
 M)",
                 "D4F1C3E2C5C3E3"}});
}

TEST(Assembler, SaysWhatTheMachineLacks) {
  const std::pair<const char*, const char*> cases[] = {{" LHI 2,-4", "ESA/390, which is later"},
                                                       {" JNE *", "ESA/390"},
                                                       {" BAKR 14,0", "ESA/370"},
                                                       {" BSM 0,14", "370-XA"},
                                                       {" lg 1,0", "z/Architecture"},
                                                       {" CIJNH 1,0,*", "z/Architecture"},
                                                       {" MVCK 0(1,2),0,3", "not simulated"},
                                                       {" DC DB'1'", "later than System/370"}};
  for (const auto& [source, cause] : cases) EXPECT_TRUE(holds(bytes_of(source), {cause}));
  const Compilation decimal = assemble(
      R"(
 MP 0(4,1),0(4,2)
 DP 0(16,1),0(9,2)
 DP 0(9,1),0(8,2)
 MP 0(0,1),0(0,2)
 END
)");
  ASSERT_EQ(decimal.warnings.size(), 2U);
  EXPECT_TRUE(holds(to_string(decimal.warnings[0]), {"4 and 4", "shorter than operand 1"}));
}

TEST(Assembler, AnEquThatWaitsOnAFaultyOneAddsNoError) {
  const Compilation assembly = assemble(R"(Y EQU Z
Z EQU A+C*2
C DS F
 END
)");
  ASSERT_EQ(assembly.errors.size(), 1U);
  EXPECT_TRUE(holds(to_string(assembly.errors[0]), {"t.asm:2:", "cannot be multiplied"}));
}

TEST(Assembler, DisassemblyAssemblesToTheSameBytes) {
  Random random;
  std::string source;
  Bytes wanted;
  for (const core::Opcode& row : core::opcodes()) {
    for (int made = 0; made < 40;) {
      core::Instruction instruction{0, {row.code}};
      for (unsigned i = 1; i < instruction.length(); ++i)
        instruction.bytes[i] =
            random.byte() & random.pick<std::uint8_t>({0xFF, 0xFF, 0x0F, 0xF0, 0});
      instruction.bytes[1] = static_cast<std::uint8_t>(
          (instruction.bytes[1] & ~row.extension_mask & ~row.reserved) | row.extension);
      if (!core::is_well_formed(instruction)) continue;
      ++made;
      source += " " + core::disassemble(instruction) + "\n";
      put(wanted, wanted.size(), std::span{instruction.bytes}.first(instruction.length()));
    }
  }
  EXPECT_TRUE(bytes_of(source) == to_hex(wanted))
      << "seed " << seed() << bytes_of(source).substr(0, 600);
}

TEST(Macros, ParametersAndConditionalAssembly) {
  const auto with = [](const char* prototype, const char* body, const char* use) {
    return fmt::format(R"(
 MACRO
{}
{}
 MEND
{})",
                       prototype, body, use);
  };
  expect_bytes({
      {with("&L M &A,&K=7", "&L DC AL1(&A,&K,N'&SYSLIST)", R"(
X M 1
 M 2,K=3,9
 DC AL1(*-X))"),
       "010701 020302 06"},
      {with(" M &A", " DC AL1(N'&A,&A(2),&SYSLIST(1,3),K'&A)", " M (1,22,3)"), "03 16 03 08"},
      {with(" M", "L&SYSNDX DC C'&SYSNDX'", " M\n M"), "F0F0F0F1 F0F0F0F2"},
      {with(" M &N", R"(
 AIF (&N LE 0).END
 DC AL1(&N)
&M SETA &N-1
 M &M
.END ANOP)",
            " M 3"),
       "030201"},
      {with(" M &A", R"(
 GBLA &G
&G SETA &G+&A
 DC AL1(&G))",
            " M 2\n M X'10'"),
       "0212"},
      {with(" M &A", R"(
&T SETC T'&A
&N SETA L'&A
 DC C'&T',AL1(&N))",
            " M X\nX DS PL3"),
       "D703 000000"},
      {with(" WTO", " DC X'AA'", " WTO 'mine'"), "AA"},
      {R"(
&S SETC 'ABCD'(2,2).(2)'Z'
&B SETB ('&S' EQ 'BCZZ' AND NOT (1 GT 2))
 DC C'&S.1',AL1(&B))",
       "C2C3E9E9F1 01"},
      {R"(
 LCLA &V(3)
&V(1) SETA 5,-6
 AGO (2).A,.B
.A DC X'EE'
.B DC AL1(&V(1),&V(2),&V(3)))",
       "050600"},
      {R"(
R1 EQU 5
 LR R1,R2
 YREGS
 REGEQU
R2 EQU 3)",
       "1853"},
  });
}

TEST(Assembler, SourceAsPeopleSaveItGivesTheSameDeck) {
  const std::vector<std::string> lines = {
      "* It's a comment",
      "MAIN     CSECT",
      "         USING MAIN,15",
      "         LE    0,=E'-1.5'   a remark",
      "         CLI   TEXT+L'TEXT-1,C'X'",
      "         DC    A(1,              first" + std::string(33, ' ') + "X",
      "               2)",
      "TEXT     DC    C'" + std::string(54, 'Y') + "X",
      "               Z'",
      "         LTORG",
      "         END"};
  const auto each = [&](auto change, const char* ending = "\n") {
    std::string text;
    for (const std::string& line : lines) text += change(line) + ending;
    return text;
  };
  const auto replaced = [](std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
      text.replace(at, from.size(), to);
    return text;
  };
  const std::string plain = each(std::identity{});
  std::string utf16 = "\xFF\xFE";
  for (const char c : plain) utf16 += {c, '\0'};
  const Bytes records = ebcdic(each([](auto line) { return fmt::format("{:80}", line); }, ""));
  const Compilation wanted = assemble(plain);
  ASSERT_EQ(to_hex(loader::link(std::vector{loader::File{"", wanted.deck}}).bytes).substr(16, 20),
            "0000000100000002E8E8");
  for (const std::string& form :
       {"\xEF\xBB\xBF" + each(std::identity{}, "\r\n") + "\x1A", utf16,
        std::string(records.begin(), records.end()),
        each([](auto line) { return fmt::format("{:72}SEQ00100", line); }),
        replaced(plain, "\n        ", "\n\t"), replaced(replaced(plain, "'", "’"), "-", "–"),
        replaced(replaced(plain, "MAIN", "main"), "LE    0,=E", "le    0,=e"),
        replaced(plain, "a remark", std::string(90, 'r')),
        replaced(plain, "comment", std::string(63, '*'))}) {
    const Compilation assembly = assemble(form);
    EXPECT_TRUE(assembly.deck == wanted.deck) << form << errors_of(assembly);
  }
}

TEST(Assembler, AnOverlongLineIsNeitherCutNorJoined) {
  const Compilation assembly = assemble(" DC C'" + std::string(90, 'A') + "'\n DC X'01'\n END\n");
  EXPECT_EQ(loader::link(std::vector{loader::File{"", assembly.deck}}).bytes.size(), 91U);
  EXPECT_TRUE(holds(to_string(assembly.warnings.at(0)), {"t.asm:1:72: warning", "past column 71"}));
  EXPECT_EQ(bytes_of(fmt::format("{:70}{}\n{:15}DC X'02'", " DC X'01'", "xy", "")), "0102");
}

TEST(Assembler, ErrorsComeTogetherWithTheirPlaces) {
  const std::pair<const char*, const char*> cases[] = {
      {" L 1,NOWHERE", "6: undefined symbol NOWHERE"},
      {"A L 1,A", "7: no USING is in reach"},
      {" LDR 0,3", "8: there is no floating-point register 3"},
      {" AXR 2,0", "6: floating-point register 2 cannot hold an extended"},
      {" MR 3,1", "5: register 3 is odd"},
      {" LR R1,2", "5: undefined symbol R1; YREGS"},
      {" LA 1,4096", "7: the displacement is 4096"},
      {" LA 1, 4", "7: expected a name, a number or * (a blank after a comma"},
      {" MVC 0(257,1),0(2)", "8: the length is 257"},
      {"A DS F", "1: A is already defined, on line 2"},
      {"1A DS F", "1: '1A' is not a name"},
      {" LODE 1,2", "2: unknown operation LODE"},
      {" DC E'1E76'", "7: the value is too large: the range is about 5.4E-79 to 7.2E75"},
      {" DC H'32768'", "7: the value is outside the range -32768 to 32767"},
      {" DC C'open", "6: the closing apostrophe is missing"},
      {" DC C'€'", "7: this character is not in EBCDIC"},
      {"X EQU X+1", "7: undefined symbol X, or one that depends on this"},
      {" DC A(A*2)", "8: an address cannot be multiplied"},
      {" COPY NOTHING", "7: COPY member NOTHING"},
      {" ENDIF", "2: ENDIF has no IF"},
      {" DC C'&X'", "7: undefined variable symbol &X"},
      {" MNOTE 8,'no'", "2: MNOTE: no"},
      {" DO INF", "2: this DO has no ENDDO"},
  };
  std::string source;
  for (const auto& each : cases) source.append(each.first).append("\n");
  const Compilation assembly = assemble(source + " END\n", true);
  ASSERT_EQ(assembly.errors.size(), std::size(cases)) << errors_of(assembly);
  for (std::size_t i = 0; i < std::size(cases); ++i) {
    EXPECT_TRUE(
        holds(to_string(assembly.errors[i]), {fmt::format("t.asm:{}:{}", i + 1, cases[i].second)}));
  }
  EXPECT_TRUE(to_string(assembly.errors[0]).ends_with("\n L 1,NOWHERE\n     ^"));
  EXPECT_TRUE(assembly.deck.empty());
  EXPECT_TRUE(holds(assembly.listing, {"*** error: undefined symbol NOWHERE"}));
}

TEST(Assembler, RefusesWhatPassesItsLimits) {
  const std::pair<std::string, const char*> cases[] = {
      {" DC 2000000000X'1'", "duplication factor"},
      {" DS 16777215X\n DS 2X", "16 MiB"},
      {" LA 1," + std::string(500, '(') + "1" + std::string(500, ')'), "nested more than 100"},
      {R"(
 MACRO
 M
 M
 MEND
 M)",
       "nested more than 250"},
      {".A AGO .A", "endless loop"},
      {R"(
&S SETC 'AB'
.A ANOP
&S SETC '&S&S'
 AIF (K'&S LT 5000).A
&S SETC '&S&S')",
       "more than 8192 characters"},
      {"A DS (B-A+1)X\nB DS X", "never settles"},
      {" MACRO\n M", "no MEND"},
  };
  for (const auto& [source, cause] : cases) EXPECT_TRUE(holds(bytes_of(source), {cause}));
}

TEST(Assembler, PunchesFullCardsAndLists) {
  const Compilation assembly = assemble(R"(A CSECT
 ENTRY B
 USING A,15
B L 1,=V(X)
 DC 30F'1'
 END B
)",
                                        true);
  ASSERT_EQ(assembly.deck.size(), 6U * 80);
  EXPECT_EQ(get(assembly.deck, 10, 2), 48U) << "SD, ER and LD on one card";
  EXPECT_EQ(get(assembly.deck, 90, 2), 56U);
  EXPECT_EQ(to_hex(std::span{assembly.deck}.subspan(400, 16)), "02C5D5C4400000004040404040400001");
  EXPECT_TRUE(
      holds(assembly.listing, {"000000 5810F080           000080      4 B L 1,=V(X)",
                               "000080 00000000 ", "B                00000000      4      4"}));
}

}  // namespace
}  // namespace s370::test
