// s370 accuracy: against exact rationals, the host's IEEE arithmetic, and known cases.
#include <array>
#include <cmath>
#include <cstdint>
#include <random>
#include <string>
#include <utility>

#include <boost/multiprecision/cpp_int.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

using Rational = boost::multiprecision::number<boost::multiprecision::cpp_rational_backend,
                                               boost::multiprecision::et_off>;
using BigInteger = boost::multiprecision::cpp_int;

Rational times_power(const Rational& value, int base, int exponent) {
  const BigInteger power = pow(BigInteger{base}, static_cast<unsigned>(std::abs(exponent)));
  return exponent < 0 ? value / Rational{power} : value * Rational{power};
}

Rational of_decimal(const std::string& text) {
  const std::size_t mark = text.find('E');
  int exponent = mark == std::string::npos ? 0 : std::stoi(text.substr(mark + 1));
  BigInteger digits;
  bool after_point = false;
  for (const char c : text.substr(0, mark)) {
    if (c == '.') after_point = true;
    if (c < '0') continue;
    digits = digits * 10 + (c - '0');
    exponent -= int{after_point};
  }
  return times_power(Rational{digits}, 10, exponent) * (text[0] == '-' ? -1 : 1);
}

/// Of a short or a long number.
Rational of_bits(const std::string& hex) {
  const int first = std::stoi(hex.substr(0, 2), nullptr, 16);
  const Rational fraction{std::stoull(hex.substr(2), nullptr, 16)};
  return times_power(fraction, 16, first % 128 - 64 - static_cast<int>(hex.size() - 2)) *
         (first < 128 ? 1 : -1);
}

double digits_between(const Rational& value, const Rational& exact) {
  return value == exact ? 99 : -std::log10(static_cast<double>(abs((value - exact) / exact)));
}

class Accuracy : public testing::Test {
 protected:
  /// `more` comes after the return.
  const nlohmann::json& run(const std::string& body, const std::string& more = {},
                            const std::string& options = {}) {
    folder.write("p.asm", "MAIN CSECT\n LR 12,15\n LR 11,14\n USING MAIN,12\n" + body +
                              "\n SR 15,15\n BR 11\n LTORG\nT DS 8D\nU DS 8D\n" + more +
                              "\n END\n");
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
      source += fmt::format(" L{} {},{}\n", letter, 2 * r, constant(registers[r]));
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
    constexpr const char* moves[] = {
        " MVC U(8),T",
        " LM 1,2,T\n STM 1,2,U",
        " L 1,T+4\n L 2,T\n LR 3,2\n ST 1,U+4\n ST 3,U",
        " LM 2,5,=A(U,9,T,8)\n MVCL 2,4",
        " MVC U(3),T\n ICM 1,14,T+3\n STCM 1,14,U+3\n LH 1,T+6\n STH 1,U+6",
        " LA 1,7\n EX 1,*+8\n B *+10\n MVC U(0),T"};
    const std::size_t r = random() % 4;
    const std::size_t other = (r + 1 + random() % 3) % 4;
    const char operation = "ASMD"[random() % 4];
    Twin b = registers[other];
    source += random() % 2 == 0
                  ? fmt::format(" {}{}R {},{}\n", operation, letter, 2 * r, 2 * other)
                  : fmt::format(" {}{} {},{}\n", operation, letter, 2 * r, constant(b));
    Twin& a = registers[r];
    a = operation == 'A'   ? Twin{a.exact + b.exact, a.host + b.host}
        : operation == 'S' ? Twin{a.exact - b.exact, a.host - b.host}
        : operation == 'M' ? Twin{a.exact * b.exact, a.host * b.host}
                           : Twin{a.exact / b.exact, a.host / b.host};
    source += fmt::format(" ST{0} {1},T\n{2}\n L{0} {1},U\n", letter, 2 * r,
                          moves[random() % std::size(moves)]);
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
  run(" LD 0,=D'1'\n DD 0,=D'3'\n MXD 0,=D'7'\n STD 0,T\n STD 2,T+8\n LD 4,T\n LD 6,T+8\n MXR 0,4",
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
  for (const char* change : {" XI T,X'80'", " MVI T+3,X'55'", " L 1,T\n A 1,=F'0'\n ST 1,T",
                             " XC T(4),T", " MVC T+1(3),T"}) {
    run(fmt::format(" LE 0,=E'1'\n DE 0,=E'3'\n STE 0,T\n{}\n LE 0,T", change));
    EXPECT_EQ(f0()["correct_digits"], 99) << change;
    EXPECT_EQ(blamed(), "") << change;
  }
}

TEST_F(Accuracy, MullersRecurrenceGoesTo100) {
  run(" LD 2,=D'2'\n LD 0,=D'-4'\n LA 2,25\nNEXT LD 4,=D'3000'\n DDR 4,2\n SD 4,=D'1130'\n DDR "
      "4,0\n AD 4,=D'111'\n LDR 2,0\n LDR 0,4\n BCT 2,NEXT");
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
    "IHCSSQRT CSECT\n ENTRY SQRT\n USING SQRT,15\nSQRT L 1,0(,1)\n LE 0,0(,1)\n LA 0,20\n"
    "STEP LE 2,0(,1)\n DER 2,0\n AER 0,2\n HER 0,0\n BCT 0,STEP\n STE 0,W\n OI W,0\n LE 0,W\n BR "
    "14\nW DS E";

TEST_F(Accuracy, TheQuadraticFormulaCancels) {
  const std::string root =
      " LE 0,=E'1000.25'\n MER 0,0\n SE 0,=E'1.25'\n STE 0,T\n LA 1,=A(T)\n L 15,=A(SQRT)\n BALR "
      "14,15\n";
  run(root + " SE 0,=E'1000.25'\n HER 0,0", library_root);
  const Rational x = of_decimal(f0()["precise"]);
  EXPECT_GT(digits_between(x * x + Rational{4001, 4} * x, Rational{-5, 16}), 38);
  EXPECT_LT(f0()["correct_digits"], 2);
  EXPECT_TRUE(blamed().starts_with("SE cancellation, BALR library function")) << blamed();
  run(root + " AE 0,=E'1000.25'\n LE 2,=E'-0.625'\n DER 2,0\n LER 0,2", library_root);
  EXPECT_GT(f0()["correct_digits"], 6);
  EXPECT_EQ(blamed().find("cancellation"), std::string::npos) << blamed();
}

TEST_F(Accuracy, ACompensatedSumTakesItsErrorBack) {
  run(" SER 0,0\n SER 2,2\n L 2,=F'20000'\nNEXT LE 4,=E'0.1'\n SER 4,2\n LER 6,0\n AER 0,4\n LER "
      "2,0\n SER 2,6\n SER 2,4\n BCT 2,NEXT\n STE 0,T\n SER 2,2\n SER 4,4\n SER 6,6");
  EXPECT_EQ(f0()["precise"], "2000.000476837158203125");
  EXPECT_GT(f0()["correct_digits"], 6);
  EXPECT_EQ(blamed(), "AER truncation");
}

TEST_F(Accuracy, NamesEachKindAndOnlyWhatReachesAResult) {
  const std::array<std::array<const char*, 2>, 8> cases{{
      {" LE 0,=E'1E8'\n AE 0,=E'1'\n SE 0,=E'1E8'", "AE lost addend, SE cancellation"},
      {" LE 0,=E'1E-50'\n MER 0,0\n ME 0,=E'1E60'", "MER underflow"},
      {" LE 0,=E'1E50'\n MER 0,0", "MER overflow"},
      {" LD 0,=D'0.1'\n LE 0,=E'1'\n AD 0,=D'2'", "AD stale right half"},
      {" LD 0,=D'0.1'\n LE 0,=E'1'\n STD 0,T\n LD 0,T\n DE 0,=E'3'", "DE truncation"},
      {" LD 2,=D'1'\n DD 2,=D'3'\n STE 2,T\n SDR 2,2\n LE 0,T", "STE truncation"},
      {" LE 0,=E'0.1'\n ME 0,=E'0.7'\n STE 0,T\n LE 0,T", "ME truncation"},
      {" LE 0,=E'1E8'\n AE 0,=E'1'\n SE 0,=E'1E8'\n LD 0,=D'1'\n DD 0,=D'3'", "DD truncation"},
  }};
  for (const auto& [body, expected] : cases) {
    run(body);
    EXPECT_EQ(blamed(), expected) << body << last.err;
  }
}

TEST_F(Accuracy, FollowsAHandlersFixUp) {
  run(" SPIE FIX,(13)\n LE 0,=E'1E-50'\n MER 0,0\n ME 0,=E'1E60'", "FIX SDR 0,0\n BR 14");
  EXPECT_NEAR(std::stod(f0()["precise"].get<std::string>()), 1e-40, 1e-45);
  EXPECT_EQ(blamed(), "MER underflow");
  EXPECT_TRUE(holds(last.err, {"Underflow to zero, once", "gave 0; it should be 1.0000"}));
}

TEST_F(Accuracy, ListsOtherDecisionsAndWhatIeeeCannotHold) {
  const std::string nearly_one = " SDR 0,0\n LE 0,=E'1'\n DE 0,=E'3'\n ME 0,=E'3'\n";
  run(nearly_one + " CE 0,=E'1'\n BNL *+4");
  EXPECT_EQ(blamed("comparisons"), "CE");
  EXPECT_TRUE(holds(last.err, {"0.999999940395 < 1"}));
  run(nearly_one + " CE 0,=E'0.5'\n BL *+4\n LTER 0,0\n BP *+4");
  EXPECT_EQ(blamed("comparisons"), "");
  run(nearly_one + " AW 0,=X'4E00000000000000'\n AD 0,=D'0'");
  EXPECT_EQ(blamed("comparisons"), "AW");
  EXPECT_EQ(f0()["precise"], "0");
  EXPECT_EQ(blamed(), "") << "a conversion to an integer is no error";
  run(" LE 0,=E'1E30'\n MER 0,0\n DE 0,=E'1E30'\n LE 2,=E'1E-60'");
  EXPECT_EQ(f0()["ieee"], "inf");
  EXPECT_EQ(blamed("beyond_ieee"), "MER, LE");
}

TEST_F(Accuracy, ASignIsSetInPlaceOnTheWholeValue) {
  run(" LD 0,=D'1'\n DD 0,=D'3'\n LTER 0,0\n LCER 0,0\n MD 0,=D'2'");
  EXPECT_EQ(std::stod(f0()["ieee"].get<std::string>()), -2.0 / 3);
  EXPECT_EQ(blamed(), "DD truncation");
  run(" LD 0,=D'-0.1'\n LPER 0,0\n AD 0,=D'0'");
  EXPECT_EQ(f0()["correct_digits"], 99);
  run(" LD 0,=D'1'\n DD 0,=D'3'\n MXD 0,=D'7'\n LCDR 0,0\n LCDR 2,2\n LTDR 0,0\n AXR 0,0");
  EXPECT_GT(digits_between(of_decimal(f0()["precise"]), Rational{-14, 3}), 38);
}

TEST_F(Accuracy, AnUnnormalizedAddOfAnOrdinaryNumberIsArithmetic) {
  run(" LE 0,=E'1'\n DE 0,=E'3'\n AU 0,=X'43001000'");
  EXPECT_GT(digits_between(of_decimal(f0()["precise"]), Rational{4, 3}), 38);
  EXPECT_EQ(blamed(), "AU truncation");
}

TEST_F(Accuracy, ThePreciseShadowsOwnRoundingIsNoResult) {
  for (const int n : {7, 10, 49, 107}) {
    const std::string one = fmt::format(
        " LD 2,=D'1'\n DD 2,=D'{0}'\n SDR 0,0\n LA 2,{0}\nNEXT ADR 0,2\n BCT 2,NEXT\n", n);
    run(one + " CD 0,=D'1'\n BL *+4\n SD 0,=D'1'");
    EXPECT_EQ(f0()["precise"], "0") << n;
    EXPECT_EQ(whole["accuracy"]["comparisons"][0]["precise"], 1) << n;
  }
  run(" LD 0,=D'1E75'\n AD 0,=D'1'\n SD 0,=D'1E75'");
  EXPECT_EQ(f0()["precise"], "1");
}

TEST_F(Accuracy, FollowsAValueFarBeyondEveryFormat) {
  const std::string powers = "\n LA 2,4000\nNEXT MD 0,=X'{}10000000000000'\n BCT 2,NEXT";
  run(" LD 0,=D'1'" + fmt::format(fmt::runtime(powers), "31"));
  EXPECT_GT(digits_between(of_decimal(f0()["precise"]), times_power(1, 2, -256'000)), 38);
  EXPECT_EQ(blamed(), "MD underflow");
  run(" LD 0,=D'1E8'\n AD 0,=X'3110000000000000'\n SD 0,=D'1E8'" +
      fmt::format(fmt::runtime(powers), "51"));
  EXPECT_GT(digits_between(of_decimal(f0()["precise"]), times_power(1, 2, 255'936)), 38);
  EXPECT_TRUE(blamed().starts_with("AD lost addend")) << blamed();
}

TEST_F(Accuracy, AComplexFunctionIsOneOperation) {
  run(" LD 0,=D'-1'\n DD 0,=D'3'\n STD 0,T\n LD 0,=D'-4'\n DD 0,=D'9'\n STD 0,T+8\n LA 1,=A(T)\n"
      " L 15,=A(CDSQRT)\n BALR 14,15",
      "IHCLCSQT CSECT\n ENTRY CDSQRT\n USING CDSQRT,15\nCDSQRT LD 0,X\n LD 2,X+8\n BR 14\n"
      "X DC D'0.3333,-0.6667'");
  EXPECT_GT(digits_between(of_decimal(f0()["precise"]), Rational{1, 3}), 38);
  EXPECT_GT(digits_between(of_decimal(whole["accuracy"]["fpr"][1]["precise"]), Rational{-2, 3}),
            38);
  EXPECT_EQ(blamed(), "BALR library function");
}

TEST_F(Accuracy, AnArgumentThatErrorMadeNegativeKeepsItsRoot) {
  run(" LE 0,=E'1E8'\n AE 0,=E'5'\n SE 0,=E'1E8'\n SE 0,=E'1'\n STE 0,T\n LA 1,=A(T)\n"
      " L 15,=A(SQRT)\n BALR 14,15",
      "IHCSSQRT CSECT\n ENTRY SQRT\nSQRT L 1,0(,1)\n LE 0,0(,1)\n LPER 0,0\n BR 14");
  EXPECT_EQ(f0()["precise"], "2");
  EXPECT_TRUE(blamed().starts_with("AE lost addend")) << blamed();
}

TEST_F(Accuracy, APrintedValueIsAResult) {
  const std::string third = " LE 0,=E'1'\n DE 0,=E'3'\n STE 0,T\n LE 0,=E'0.1'\n AE 0,=E'100'\n";
  run(third + " CTD CTD_EH,IN=T,OUT=U");
  EXPECT_EQ(whole["accuracy"]["printed"][0]["name"], "T");
  EXPECT_EQ(blamed(), "DE truncation");
  run(third + " LA 2,T\n L 15,=A(IHCFCVTH)\n BALR 14,15",
      "IHCFCVTH CSECT\n LE 2,0(,2)\n MER 2,2\n TM 0(2),1\n BR 14");
  EXPECT_EQ(whole["accuracy"]["printed"][0]["count"], 1);
  EXPECT_EQ(blamed(), "DE truncation");
}

TEST_F(Accuracy, KeepsLiveValuesAndRefusesABadField) {
  run(" LE 0,=E'1'\n DE 0,=E'3'\n STE 0,T+4\n L 5,T+4\n L 2,=F'30000'\nNEXT AE 0,=E'0.1'\n STE "
      "0,U\n BCT 2,NEXT\n ST 5,T",
      "", "--show T,2E");
  for (const auto& each : whole["accuracy"]["storage"])
    EXPECT_GT(digits_between(of_decimal(each["precise"]), Rational{1, 3}), 38);
  EXPECT_EQ(whole["accuracy"]["storage"][1]["name"], "T(2)");
  EXPECT_TRUE(holds(folder.s370("accuracy p.asm --show T,3X").err, {"--show T,3X", "10E"}));
}

}  // namespace
}  // namespace s370::test
