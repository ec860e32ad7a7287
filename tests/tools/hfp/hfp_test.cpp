#include <string>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

std::string hfp(const std::string& arguments) { return Scratch{}.s370("hfp " + arguments).out; }

TEST(Hfp, DecodesANumber) {
  EXPECT_TRUE(holds(hfp("decode C27B7333"),
                    {"negative", "42 (66), for 16^2", ".7B7333", "-123.4499969482421875",
                     "  -123.45\n", "below        C27B7334", "above        C27B7332", "C2F6E666"}));
  EXPECT_TRUE(holds(hfp("decode 41100000"),
                    {"below        40FFFFFF", "above        41100001", "3FF0000000000000"}));
  EXPECT_TRUE(holds(hfp("decode 46000001"), {"unnormalized", "below        40FFFFFF"}));
  EXPECT_TRUE(holds(hfp("decode 7FFFFFFF FFFFFFFF"), {"end of the range", "overflow"}));
  EXPECT_EQ(Scratch{}.s370("hfp decode 411").status, 2);
}

TEST(Hfp, TakesNumbersAsPeoplePasteThem) {
  EXPECT_EQ(hfp("encode -118.625 0.1 1E3 −1d3 \"LH'-0'\""),
            "C276A00000000000\n401999999999999A\n433E800000000000\nC33E800000000000\n"
            "80000000000000008000000000000000\n");
  EXPECT_TRUE(holds(hfp("decode 426480"), {"3 bytes", "(long)", "  100.5\n"}));
  EXPECT_TRUE(holds(hfp("decode 413243F6,A8885A31"), {"3.14159265358979"}));
  for (const char* form :
       {"41 48 00 00", "'41 48 00 00'", "0x41, 0x48, 0x0, 0x0", "\"X'4148',X'0000'\""}) {
    EXPECT_TRUE(holds(hfp(std::string{"decode "} + form), {"41480000 (short)"})) << form;
    EXPECT_EQ(Scratch{}.s370(std::string{"hfp decode G "} + form).status, 2) << form;
  }
  EXPECT_TRUE(holds(hfp("explain AER 1 −0.25"), {"40C00000"}));
  EXPECT_TRUE(holds(hfp("explain ADR 41100000,00000000 '41 20 00 00'"), {"4130000000000000"}));
  EXPECT_EQ(Scratch{}.s370("hfp explain ADR 1 12,345,678").status, 2);
  EXPECT_TRUE(holds(Scratch{}.s370("hfp explain SQDR 2").err, {"ESA/390"}));
}

TEST(Hfp, ExplainsEachStep) {
  EXPECT_TRUE(holds(hfp("explain SER 41100000 3FFFFFFF"),
                    {".00FFFF|F", "guard digit F, digits lost F", ".0F0000|1", "Postnormalize",
                     "40F00001", "+0.9375 ulp"}));
  EXPECT_TRUE(
      holds(hfp("explain ae 9.25 7.375"), {"1.0A0000|0", "Carry", "4210A000 = 16.625", "exact"}));
  EXPECT_TRUE(holds(hfp("explain DDR 4201000000000000 3"),
                    {"Prenormalize 1", "4055555555555555", "-0.333333 ulp"}));
  EXPECT_TRUE(holds(hfp("explain MDR 1E-40 -1E-40"),
                    {"exponent underflow, masked off", "0000000000000000"}));
  EXPECT_TRUE(
      holds(hfp("explain MDR 1E-40 -.1E-40 --mask 2"), {"interruption 0D", "128 too large"}));
  EXPECT_TRUE(holds(hfp("explain DER 1 0"), {"floating-point divide"}));
  EXPECT_TRUE(holds(hfp("explain LRER 41FFFFFF80000000"), {"Round", "Carry", "42100000"}));
  EXPECT_TRUE(holds(hfp("explain CER 1 \"E'2'\""), {"operand 1 is low"}));
  for (const char* bad : {"ADDR 1 2", "AER 1", "AER 1 x", "AER 1 1E99", "AER 1 4110000000000001"}) {
    EXPECT_EQ(Scratch{}.s370(std::string{"hfp explain "} + bad).status, 2) << bad;
  }
}

TEST(Hfp, VerifiesItsOwnVectorsAndReportsEachWrongRow) {
  const Scratch folder;
  folder.s370("hfp vectors --count 8 -o v.tsv");
  EXPECT_EQ(folder.s370("hfp vectors --count 8").out, folder.text("v.tsv"));
  EXPECT_NE(folder.s370("hfp vectors --count 8 --seed 2").out, folder.text("v.tsv"));
  EXPECT_EQ(folder.s370("hfp verify v.tsv").out, "0 of 408 rows differ\n");

  const std::string zeros(24, '0');
  const std::string sum = "AER;0;41100000" + zeros + ";41100000" + zeros + ";";
  const Finished result = folder.s370(
      "hfp verify -",
      "\xEF\xBB\xBFMy core\r\nInstruction;mask;first;second;result;cc;interruption\r\n" + sum +
          "41200000" + zeros + ";2;0\r\n\r\n" + sum + "41200001" + zeros + ";1;0000\r\n");
  EXPECT_EQ(result.status, 1);
  EXPECT_TRUE(holds(result.out,
                    {":5: AER", "should be 41200000", "cc is 1, and should be 2", "1 of 2 rows"}));
  const Finished bad = folder.s370("hfp verify -", sum + "4.12E+31;2;0\n");
  EXPECT_EQ(bad.status, 2);
  EXPECT_TRUE(holds(bad.err, {":1: result", "spreadsheet"}));
  EXPECT_EQ(folder.s370("hfp verify -").status, 2) << "an empty file proves nothing";
}

}  // namespace
}  // namespace s370::test
