// s370 accuracy: against exact rationals, the host's IEEE arithmetic, and known cases.
#include <array>
#include <cmath>
#include <cstdint>
#include <random>
#include <string>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tests/tools/accuracy/rational.hpp"

namespace s370::test {
namespace {

class Accuracy : public testing::Test {
 protected:
  /// `more` comes after the return. In both, a newline comes before each statement.
  const nlohmann::json& run(const std::string& body, const std::string& more = {},
                            const std::string& options = {}) {
    folder.write("p.asm", fmt::format(R"(MAIN CSECT
 LR 12,15
 LR 11,14
 USING MAIN,12{}
 SR 15,15
 BR 11
 LTORG
T DS 8D
U DS 8D{}
 END
)",
                                      body, more));
    last = folder.s370("accuracy p.asm --json a.json " + options);
    whole = nlohmann::json::parse(folder.text("a.json"));
    return whole["accuracy"];
  }
  const nlohmann::json& f0() { return whole["accuracy"]["fpr"][0]; }
  /// Such as "AE truncation, SE cancellation".
  std::string blamed(const char* list = "sites") {
    std::string text;
    for (const auto& site : whole["accuracy"][list]) {
      text.append(text.empty() ? "" : ", ").append(site["mnemonic"].get<std::string>());
      if (site.contains("kind")) text.append(" ").append(site["kind"].get<std::string>());
    }
    return text;
  }

  Scratch folder;
  Finished last;
  nlohmann::json whole;
};

TEST_F(Accuracy, AddsATenthAndRunsAsRunDoes) {
  const Finished result = folder.s370("accuracy $SOURCE/examples/tenth.asm --show SUM --json -");
  whole = nlohmann::json::parse(result.out);
  EXPECT_EQ(f0()["precise"], "2000.000476837158203125");
  EXPECT_EQ(f0()["ieee"], "1999.6588");
  EXPECT_EQ(f0()["correct_digits"], 2.9);
  EXPECT_TRUE(whole["accuracy"]["fpr"][1].is_null());
  EXPECT_EQ(whole["accuracy"]["storage"][0]["precise"], f0()["precise"]);
  EXPECT_EQ(blamed(), "AE truncation");
  EXPECT_TRUE(holds(result.err, {"1997.4233", "tenth.asm:7", "piles up, 19,991 of 20,000 times",
                                 "15.99991416931 + 0.1000000238419 gave 16.0998992920"}));
  for (const std::string words :
       {" $SOURCE/examples/tenth.asm --model 360-65 --json -",
        " $SOURCE/bench/workloads/compiled/lu.obj --max-instructions 99999 --json -"}) {
    whole = nlohmann::json::parse(folder.s370("accuracy" + words).out);
    whole.erase("accuracy");
    EXPECT_EQ(whole, nlohmann::json::parse(folder.s370("run" + words).out));
  }
}

/// Random arithmetic in one precision, with each result moved about in some way.
template <class Host>
struct RandomArithmetic {
  struct Twin {
    Rational exact;
    Host host = 0;
  };
  static constexpr bool is_short = sizeof(Host) == 4;
  static constexpr char letter = is_short ? 'E' : 'D';

  explicit RandomArithmetic(std::uint64_t seed) : random(seed) {
    for (unsigned r = 0; r < 4; ++r)
      source += fmt::format("\n L{} {},{}", letter, 2 * r, constant(registers[r]));
    for (int i = 0; i < 14; ++i) operate();
  }

  std::string constant(Twin& twin) {
    const std::string hex =
        fmt::format("{:02X}{:X}{:013X}", 0x40 + random() % 3 + random() % 2 * 0x80,
                    1 + random() % 15, random() >> 12)
            .substr(0, 2 * sizeof(Host));
    twin.exact = of_bits(hex);
    const auto fraction = static_cast<long double>(std::stoull(hex.substr(2), nullptr, 16));
    const int exponent =
        std::stoi(hex.substr(0, 2), nullptr, 16) % 128 - 62 - static_cast<int>(hex.size());
    twin.host = static_cast<Host>(std::ldexp(twin.exact < 0 ? -fraction : fraction, 4 * exponent));
    return "=X'" + hex + "'";
  }

  void operate() {
    constexpr const char* moves[] = {"\n MVC U(8),T",
                                     R"(
 LM 1,2,T
 STM 1,2,U)",
                                     R"(
 L 1,T+4
 L 2,T
 LR 3,2
 ST 1,U+4
 ST 3,U)",
                                     R"(
 LM 2,5,=A(U,9,T,8)
 MVCL 2,4)",
                                     R"(
 MVC U(3),T
 ICM 1,14,T+3
 STCM 1,14,U+3
 LH 1,T+6
 STH 1,U+6)",
                                     R"(
 LA 1,7
 EX 1,*+8
 B *+10
 MVC U(0),T)"};
    const std::size_t r = random() % 4;
    const std::size_t other = (r + 1 + random() % 3) % 4;
    const char operation = "ASMD"[random() % 4];
    Twin b = registers[other];
    source += random() % 2 == 0
                  ? fmt::format("\n {}{}R {},{}", operation, letter, 2 * r, 2 * other)
                  : fmt::format("\n {}{} {},{}", operation, letter, 2 * r, constant(b));
    Twin& a = registers[r];
    a = operation == 'A'   ? Twin{a.exact + b.exact, a.host + b.host}
        : operation == 'S' ? Twin{a.exact - b.exact, a.host - b.host}
        : operation == 'M' ? Twin{a.exact * b.exact, a.host * b.host}
                           : Twin{a.exact / b.exact, a.host / b.host};
    source += fmt::format(R"(
 ST{0} {1},T{2}
 L{0} {1},U)",
                          letter, 2 * r, moves[random() % std::size(moves)]);
  }

  void check(const nlohmann::json& readings) const {
    for (std::size_t r = 0; r < 4; ++r) {
      const nlohmann::json& reading = readings[r];
      const std::string ieee = reading["ieee"];
      EXPECT_GT(digits_between(of_decimal(reading["precise"]), registers[r].exact), 38) << source;
      EXPECT_EQ(is_short ? std::stof(ieee) : std::stod(ieee), registers[r].host) << source;
      EXPECT_NEAR(reading["correct_digits"],
                  digits_between(of_bits(reading["bits"]), registers[r].exact), 0.051)
          << source;
    }
  }

  std::mt19937_64 random;
  std::array<Twin, 4> registers;
  std::string source;
};

TEST_F(Accuracy, AgreesWithRationalsAndTheHostThroughEveryMove) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const RandomArithmetic<float> in_short{seed};
    in_short.check(run(in_short.source)["fpr"]);
    const RandomArithmetic<double> in_long{seed};
    in_long.check(run(in_long.source)["fpr"]);
  }
}

TEST_F(Accuracy, FollowsExtendedNumbersInHalves) {
  run(R"(
 LD 0,=D'1'
 DD 0,=D'3'
 MXD 0,=D'7'
 STD 0,T
 STD 2,T+8
 LD 4,T
 LD 6,T+8
 MXR 0,4)",
      "", "--show T");
  EXPECT_GT(digits_between(of_decimal(f0()["precise"]), Rational{49, 9}), 38);
  // (7 x the double nearest to 1/3) squared, to binary128's 113 bits
  const Rational product = Rational{1.0 / 3} * 7;
  EXPECT_GT(digits_between(of_decimal(f0()["ieee"]), product * product), 33.9);
  EXPECT_GT(digits_between(of_decimal(whole["accuracy"]["storage"][0]["precise"]), Rational{7, 3}),
            38);
  EXPECT_EQ(blamed(), "DD truncation");
}

TEST_F(Accuracy, AnyOtherChangeStartsAfresh) {
  for (const char* change : {"\n XI T,X'80'", "\n MVI T+3,X'55'", R"(
 L 1,T
 A 1,=F'0'
 ST 1,T)",
                             "\n XC T(4),T", "\n MVC T+1(3),T"}) {
    run(fmt::format(R"(
 LE 0,=E'1'
 DE 0,=E'3'
 STE 0,T{}
 LE 0,T)",
                    change));
    EXPECT_EQ(f0()["correct_digits"], 99) << change;
    EXPECT_EQ(blamed(), "") << change;
  }
}

TEST_F(Accuracy, MullersRecurrenceGoesTo100) {
  run(R"(
 LD 2,=D'2'
 LD 0,=D'-4'
 LA 2,25
NEXT LD 4,=D'3000'
 DDR 4,2
 SD 4,=D'1130'
 DDR 4,0
 AD 4,=D'111'
 LDR 2,0
 LDR 0,4
 BCT 2,NEXT)");
  Rational before{2};
  Rational now{-4};
  for (int i = 0; i < 25; ++i) before = std::exchange(now, (3000 / before - 1130) / now + 111);
  EXPECT_GT(digits_between(of_decimal(f0()["precise"]), now), 38);
  EXPECT_NEAR(std::stod(f0()["ieee"].get<std::string>()), 100, 0.01);
  EXPECT_EQ(f0()["correct_digits"], -1.2);
  EXPECT_TRUE(blamed().starts_with("AD cancellation")) << blamed();
}

// SQRT stands for IBM's, which picks its argument apart and leaves no shadow of its own.
constexpr const char* library_root =
    R"(
IHCSSQRT CSECT
 ENTRY SQRT
 USING SQRT,15
SQRT L 1,0(,1)
 LE 0,0(,1)
 LA 0,20
STEP LE 2,0(,1)
 DER 2,0
 AER 0,2
 HER 0,0
 BCT 0,STEP
 STE 0,W
 OI W,0
 LE 0,W
 BR 14
W DS E)";

TEST_F(Accuracy, TheQuadraticFormulaCancels) {
  const std::string root =
      R"(
 LE 0,=E'1000.25'
 MER 0,0
 SE 0,=E'1.25'
 STE 0,T
 LA 1,=A(T)
 L 15,=A(SQRT)
 BALR 14,15)";
  run(root + R"(
 SE 0,=E'1000.25'
 HER 0,0)",
      library_root);
  const Rational x = of_decimal(f0()["precise"]);
  EXPECT_GT(digits_between(x * x + Rational{4001, 4} * x, Rational{-5, 16}), 38);
  EXPECT_LT(f0()["correct_digits"], 2);
  EXPECT_TRUE(blamed().starts_with("SE cancellation, BALR library function")) << blamed();
  run(root + R"(
 AE 0,=E'1000.25'
 LE 2,=E'-0.625'
 DER 2,0
 LER 0,2)",
      library_root);
  EXPECT_GT(f0()["correct_digits"], 6);
  EXPECT_EQ(blamed().find("cancellation"), std::string::npos) << blamed();
}

TEST_F(Accuracy, ACompensatedSumTakesItsErrorBack) {
  run(R"(
 SER 0,0
 SER 2,2
 L 2,=F'20000'
NEXT LE 4,=E'0.1'
 SER 4,2
 LER 6,0
 AER 0,4
 LER 2,0
 SER 2,6
 SER 2,4
 BCT 2,NEXT
 STE 0,T
 SER 2,2
 SER 4,4
 SER 6,6)");
  EXPECT_EQ(f0()["precise"], "2000.000476837158203125");
  EXPECT_GT(f0()["correct_digits"], 6);
  EXPECT_EQ(blamed(), "AER truncation");
}

TEST_F(Accuracy, NamesEachKindAndOnlyWhatReachesAResult) {
  const std::array<std::array<const char*, 2>, 8> cases{{
      {R"(
 LE 0,=E'1E8'
 AE 0,=E'1'
 SE 0,=E'1E8')",
       "AE lost addend, SE cancellation"},
      {R"(
 LE 0,=E'1E-50'
 MER 0,0
 ME 0,=E'1E60')",
       "MER underflow"},
      {R"(
 LE 0,=E'1E50'
 MER 0,0)",
       "MER overflow"},
      {R"(
 LD 0,=D'0.1'
 LE 0,=E'1'
 AD 0,=D'2')",
       "AD stale right half"},
      {R"(
 LD 0,=D'0.1'
 LE 0,=E'1'
 STD 0,T
 LD 0,T
 DE 0,=E'3')",
       "DE truncation"},
      {R"(
 LD 2,=D'1'
 DD 2,=D'3'
 STE 2,T
 SDR 2,2
 LE 0,T)",
       "STE truncation"},
      {R"(
 LE 0,=E'0.1'
 ME 0,=E'0.7'
 STE 0,T
 LE 0,T)",
       "ME truncation"},
      {R"(
 LE 0,=E'1E8'
 AE 0,=E'1'
 SE 0,=E'1E8'
 LD 0,=D'1'
 DD 0,=D'3')",
       "DD truncation"},
  }};
  for (const auto& [body, expected] : cases) {
    run(body);
    EXPECT_EQ(blamed(), expected) << body << last.err;
  }
}

TEST_F(Accuracy, FollowsAHandlersFixUp) {
  run(R"(
 SPIE FIX,(13)
 LE 0,=E'1E-50'
 MER 0,0
 ME 0,=E'1E60')",
      R"(
FIX SDR 0,0
 BR 14)");
  EXPECT_NEAR(std::stod(f0()["precise"].get<std::string>()), 1e-40, 1e-45);
  EXPECT_EQ(blamed(), "MER underflow");
  EXPECT_TRUE(holds(last.err, {"Underflow to zero, once", "gave 0; it should be 1.0000"}));
}

TEST_F(Accuracy, ListsOtherDecisionsAndWhatIeeeCannotHold) {
  const std::string nearly_one = R"(
 SDR 0,0
 LE 0,=E'1'
 DE 0,=E'3'
 ME 0,=E'3')";
  run(nearly_one + R"(
 CE 0,=E'1'
 BNL *+4)");
  EXPECT_EQ(blamed("comparisons"), "CE");
  EXPECT_TRUE(holds(last.err, {"0.999999940395 < 1"}));
  run(nearly_one + R"(
 CE 0,=E'0.5'
 BL *+4
 LTER 0,0
 BP *+4)");
  EXPECT_EQ(blamed("comparisons"), "");
  run(nearly_one + R"(
 AW 0,=X'4E00000000000000'
 AD 0,=D'0')");
  EXPECT_EQ(blamed("comparisons"), "AW");
  EXPECT_EQ(f0()["precise"], "0");
  EXPECT_EQ(blamed(), "") << "a conversion to an integer is no error";
  run(R"(
 LE 0,=E'1E30'
 MER 0,0
 DE 0,=E'1E30'
 LE 2,=E'1E-60')");
  EXPECT_EQ(f0()["ieee"], "inf");
  EXPECT_EQ(blamed("beyond_ieee"), "MER, LE");
}

TEST_F(Accuracy, ASignIsSetInPlaceOnTheWholeValue) {
  run(R"(
 LD 0,=D'1'
 DD 0,=D'3'
 LTER 0,0
 LCER 0,0
 MD 0,=D'2')");
  EXPECT_EQ(std::stod(f0()["ieee"].get<std::string>()), -2.0 / 3);
  EXPECT_EQ(blamed(), "DD truncation");
  run(R"(
 LD 0,=D'-0.1'
 LPER 0,0
 AD 0,=D'0')");
  EXPECT_EQ(f0()["correct_digits"], 99);
  run(R"(
 LD 0,=D'1'
 DD 0,=D'3'
 MXD 0,=D'7'
 LCDR 0,0
 LCDR 2,2
 LTDR 0,0
 AXR 0,0)");
  EXPECT_GT(digits_between(of_decimal(f0()["precise"]), Rational{-14, 3}), 38);
}

TEST_F(Accuracy, AnUnnormalizedAddOfAnOrdinaryNumberIsArithmetic) {
  run(R"(
 LE 0,=E'1'
 DE 0,=E'3'
 AU 0,=X'43001000')");
  EXPECT_GT(digits_between(of_decimal(f0()["precise"]), Rational{4, 3}), 38);
  EXPECT_EQ(blamed(), "AU truncation");
}

TEST_F(Accuracy, ThePreciseShadowsOwnRoundingIsNoResult) {
  for (const int n : {7, 10, 49, 107}) {
    const std::string one = fmt::format(
        R"(
 LD 2,=D'1'
 DD 2,=D'{0}'
 SDR 0,0
 LA 2,{0}
NEXT ADR 0,2
 BCT 2,NEXT)",
        n);
    run(one + R"(
 CD 0,=D'1'
 BL *+4
 SD 0,=D'1')");
    EXPECT_EQ(f0()["precise"], "0") << n;
    EXPECT_EQ(whole["accuracy"]["comparisons"][0]["precise"], 1) << n;
  }
  run(R"(
 LD 0,=D'1E75'
 AD 0,=D'1'
 SD 0,=D'1E75')");
  EXPECT_EQ(f0()["precise"], "1");
}

TEST_F(Accuracy, FollowsAValueFarBeyondEveryFormat) {
  const std::string powers = R"(
 LA 2,4000
NEXT MD 0,=X'{}10000000000000'
 BCT 2,NEXT)";
  run("\n LD 0,=D'1'" + fmt::format(fmt::runtime(powers), "31"));
  EXPECT_GT(digits_between(of_decimal(f0()["precise"]), times_power(1, 2, -256'000)), 38);
  EXPECT_EQ(blamed(), "MD underflow");
  run(R"(
 LD 0,=D'1E8'
 AD 0,=X'3110000000000000'
 SD 0,=D'1E8')" +
      fmt::format(fmt::runtime(powers), "51"));
  EXPECT_GT(digits_between(of_decimal(f0()["precise"]), times_power(1, 2, 255'936)), 38);
  EXPECT_TRUE(blamed().starts_with("AD lost addend")) << blamed();
}

TEST_F(Accuracy, AComplexFunctionIsOneOperation) {
  run(R"(
 LD 0,=D'-1'
 DD 0,=D'3'
 STD 0,T
 LD 0,=D'-4'
 DD 0,=D'9'
 STD 0,T+8
 LA 1,=A(T)
 L 15,=A(CDSQRT)
 BALR 14,15)",
      R"(
IHCLCSQT CSECT
 ENTRY CDSQRT
 USING CDSQRT,15
CDSQRT LD 0,X
 LD 2,X+8
 BR 14
X DC D'0.3333,-0.6667')");
  EXPECT_GT(digits_between(of_decimal(f0()["precise"]), Rational{1, 3}), 38);
  EXPECT_GT(digits_between(of_decimal(whole["accuracy"]["fpr"][1]["precise"]), Rational{-2, 3}),
            38);
  EXPECT_EQ(blamed(), "BALR library function");
}

TEST_F(Accuracy, AnArgumentThatErrorMadeNegativeKeepsItsRoot) {
  run(R"(
 LE 0,=E'1E8'
 AE 0,=E'5'
 SE 0,=E'1E8'
 SE 0,=E'1'
 STE 0,T
 LA 1,=A(T)
 L 15,=A(SQRT)
 BALR 14,15)",
      R"(
IHCSSQRT CSECT
 ENTRY SQRT
SQRT L 1,0(,1)
 LE 0,0(,1)
 LPER 0,0
 BR 14)");
  EXPECT_EQ(f0()["precise"], "2");
  EXPECT_TRUE(blamed().starts_with("AE lost addend")) << blamed();
}

TEST_F(Accuracy, APrintedValueIsAResult) {
  const std::string third = R"(
 LE 0,=E'1'
 DE 0,=E'3'
 STE 0,T
 LE 0,=E'0.1'
 AE 0,=E'100')";
  run(third + "\n CTD CTD_EH,IN=T,OUT=U");
  EXPECT_EQ(whole["accuracy"]["printed"][0]["name"], "T");
  EXPECT_EQ(blamed(), "DE truncation");
  run(third + R"(
 LA 2,T
 L 15,=A(IHCFCVTH)
 BALR 14,15)",
      R"(
IHCFCVTH CSECT
 LE 2,0(,2)
 MER 2,2
 TM 0(2),1
 BR 14)");
  EXPECT_EQ(whole["accuracy"]["printed"][0]["count"], 1);
  EXPECT_EQ(blamed(), "DE truncation");
}

TEST_F(Accuracy, KeepsLiveValuesAndRefusesABadField) {
  run(R"(
 LE 0,=E'1'
 DE 0,=E'3'
 STE 0,T+4
 L 5,T+4
 L 2,=F'30000'
NEXT AE 0,=E'0.1'
 STE 0,U
 BCT 2,NEXT
 ST 5,T)",
      "", "--show T,2E");
  for (const auto& each : whole["accuracy"]["storage"])
    EXPECT_GT(digits_between(of_decimal(each["precise"]), Rational{1, 3}), 38);
  EXPECT_EQ(whole["accuracy"]["storage"][1]["name"], "T(2)");
  EXPECT_TRUE(holds(folder.s370("accuracy p.asm --show T,3X").err, {"--show T,3X", "10E"}));
}

}  // namespace
}  // namespace s370::test
