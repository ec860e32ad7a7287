// Numbers and commands as they are pasted.
#include <string>

#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tools/hfp/pasted.hpp"
#include "tools/support/failure.hpp"

namespace s370::test {
namespace {

using tools::pasted_format;
using tools::pasted_operand;

Finished script_run(const std::string& script) {
  const Scratch folder;
  folder.write("a.obj", program("1BFF 07FE").bytes());
  return folder.s370("debug a.obj", script + '\n');
}

TEST(Pasted, EachNotationGivesTheSameBytes) {
  for (const char* text : {"C2 64 80 00",
                           "c2-64-80-00",
                           "c2 64 80 0",
                           "ffffffc2 64 ffffff80 0",
                           "0xC264_8000u32",
                           "0xc2648000UL",
                           "0C2648000h",
                           "'C2648000'x",
                           "Z'C2648000'",
                           "E'-100.5'",
                           "32'hc264_8000",
                           "32'd3261366272",
                           "[194, 100, 128, 0]",
                           "[194 100 128 0]",
                           "[-62, 100, -128, 0]",
                           "[]byte{0xc2, 0x64, 0x80, 0x0}",
                           "new byte[] {(byte) 0xC2, 0x64, (byte) 0x80, 0}",
                           R"(b'\xc2d\x80\x00')",
                           R"(bytearray(b'\xc2\x64\x80\x00'))",
                           R"("\302d\200\0")",
                           "1 1000010 011001001000000000000000",
                           "0b11000010011001001000000000000000",
                           "00000000: c264 8000                                .d..",
                           "00000000  c2 64 80 00                              |.d..|",
                           "0000000 64c2 0080",
                           "R:00010000:K:06=C2648000 B..."}) {
    EXPECT_EQ(pasted_format(text).number().hex(), "C2648000") << text;
    EXPECT_EQ(pasted_operand(text, 4).number().hex(), "C2648000") << text;
    EXPECT_EQ(tools::pasted_integer(text, 4, 0xFFFFFFFF).number().hex(), "C2648000") << text;
    EXPECT_EQ(tools::pasted_bytes(text).number().hex(), "C2648000") << text;
  }
}

TEST(Pasted, AGuessIsSaidAndTheOtherReadingShown) {
  EXPECT_TRUE(holds(pasted_format("[65, 16, 0, 0]").note,
                    {"taken as decimal bytes: 41100000", "As hex bytes, it would be 65160000"}));
  EXPECT_TRUE(holds(pasted_format("[66, 123, 115, 51]").note, {"decimal bytes: 427B7333"}));
  EXPECT_TRUE(holds(pasted_format("42 7b 3 5").note, {"hex bytes: 427B0305"}));
  EXPECT_TRUE(
      holds(pasted_format("1113882624").note, {"5 bytes", "integer, it would be 42648000"}));
  EXPECT_TRUE(holds(pasted_format("-1033601024").note, {"integer: C2648000"}));
  EXPECT_TRUE(holds(pasted_format("0 1000010 011001001000000000000000").note,
                    {"bits: 42648000", "would be 01000010011001001000000000000000"}));
  EXPECT_TRUE(holds(pasted_operand("0x4100000", 4).note, {"zeros: 04100000", "be 41000000"}));
  EXPECT_TRUE(holds(pasted_operand("0x4110", 4).note, {"number: 41100000", "be 00004110"}));
}

TEST(Pasted, APlainTextHasNoNote) {
  for (const char* text : {"41100000", "41 10 00 00", "0x41, 0x10, 0x0, 0x0", "4110000000000000",
                           "1", "1113882624", "0x0", "E'1'", "D'10'", "X'41100000'"})
    EXPECT_EQ(pasted_operand(text, 8).note, "") << text;
  for (const char* text : {"", "1,5", "1,000", "12,345,678", "0x", "1.5; g", "[1, 2, 3, 256]"})
    EXPECT_THROW(pasted_operand(text, 8), tools::Failure) << text;
}

TEST(Pasted, TheTypeOfADcOperandIsNoHexDigit) {
  EXPECT_EQ(pasted_format("E'1'").number().hex(), "41100000");
  EXPECT_EQ(tools::pasted_integer("F'10'", 4, 0xFFFFFFFF).number().hex(), "0000000A");
}

TEST(Pasted, DecimalValues) {
  for (const char* text : {"0.1250000E 03", "0.125D 03", "125.0f", "0x1.f4p+6", "1.25 × 10^2"})
    EXPECT_EQ(pasted_operand(text, 4).number().hex(), "427D0000") << text;
  EXPECT_EQ(Scratch{}.s370("hfp encode '0.1250000E 03' 0.1250000E 03").out,
            "427D000000000000\n427D000000000000\n");
  EXPECT_TRUE(holds(Scratch{}.s370("hfp explain AER 0x4100000 0x4200000").out, {" 04300000 ="}));
}

TEST(Pasted, TheDebuggerReadsThemToo) {
  const Finished result = script_run(R"(fpr 0=[65, 16, 0, 0] 2=0.1250000E 03 4=b'A \x00\x00'
gpr 1=1113882624
r 20000=42 7b 3 5
explain AER [65, 16, 0, 0] 0.2E 01
assert f0=1 f2=125 f4=2 r1=42648000 20000=427B0305)");
  EXPECT_EQ(result.status, 0) << result.out;
  EXPECT_TRUE(holds(result.out, {"As hex bytes", "a decimal integer", "41300000"}));
}

TEST(Pasted, AnAssertThatIsFalseOrNotUnderstoodFails) {
  for (const std::string start : {"assert\u00A0", "\u200Bassert ", "as\u00ADsert ",
                                  "(s370) assert ", "> assert ", "ａｓｓｅｒｔ ", "assert\u2003"}) {
    EXPECT_EQ(script_run(start + "r15=5").status, 1) << start;
    EXPECT_EQ(script_run(start + "r15=10000").status, 0) << start;
  }
  for (const char* line : {"“assert r0=0”", "g; assert r0=0", "step assert r0=0", "1. assert r0=0",
                           "assert r0=0; g", "assert r0=", "gpr 0=0 assert r0=0", "`assert r0=0`"})
    EXPECT_EQ(script_run(line).status, 1) << line;
  EXPECT_EQ(script_run("help assert # assert r0=1").status, 0);
}

}  // namespace
}  // namespace s370::test
