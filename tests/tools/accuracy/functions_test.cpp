// Each function of IBM's FORTRAN library that s370 accuracy takes as one operation.
#include <array>
#include <cstddef>
#include <limits>
#include <string>

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "tests/support/process.hpp"
#include "tests/tools/accuracy/rational.hpp"

namespace s370::test {
namespace {

/// The arguments, where x is 1/3 and y is -4/7.
enum class Takes { x, x_and_y, x_plus_iy, y_plus_ix };

struct KnownFunction {
  const char* short_name;
  const char* long_name;
  Takes takes;
  std::array<const char*, 2> parts;  ///< of the result: real, and imaginary or null
  int precise_digits = 38;
};

/// Where the precise shadow comes from the host's library.
constexpr int host_digits = std::numeric_limits<long double>::digits10 - 1;

// The values are from mpmath 1.3, at 80 digits.
constexpr KnownFunction known_functions[] = {
    {"SQRT", "DSQRT", Takes::x, {"0.5773502691896257645091487805019574556476"}},
    {"EXP", "DEXP", Takes::x, {"1.395612425086089528628125319602586837598"}},
    {"ALOG", "DLOG", Takes::x, {"-1.098612288668109691395245236922525704647"}},
    {"ALOG10", "DLOG10", Takes::x, {"-0.4771212547196624372950279032551153092001"}},
    {"SIN", "DSIN", Takes::x, {"0.3271946967961522441733440852676206060643"}},
    {"COS", "DCOS", Takes::x, {"0.9449569463147376643882840076758806078459"}},
    {"TAN", "DTAN", Takes::x, {"0.3462535495105754910385435656097407745957"}},
    {"COTAN", "DCOTAN", Takes::x, {"2.888057036277276859205300274354413128620"}},
    {"ARSIN", "DARSIN", Takes::x, {"0.3398369094541219370963925133917640663882"}},
    {"ARCOS", "DARCOS", Takes::x, {"1.230959417340774682134929178247987375710"}},
    {"ATAN", "DATAN", Takes::x, {"0.3217505543966421934014046143586613190208"}},
    {"SINH", "DSINH", Takes::x, {"0.3395405572561501391012606113386035850724"}},
    {"COSH", "DCOSH", Takes::x, {"1.056071867829939389526864708263983252526"}},
    {"TANH", "DTANH", Takes::x, {"0.3215127375316343447194062224252064660053"}},
    {"ATAN2", "DATAN2", Takes::x_and_y, {"2.613518205163433571648847616515938866027"}},
    {"FRXPR#", "FDXPD#", Takes::x_and_y, {"1.873444004574479044599963662393166720003"}},
    {"ERF", "DERF", Takes::x, {"0.3626481117660629334081786401478658796921"}, host_digits},
    {"ERFC", "DERFC", Takes::x, {"0.6373518882339370665918213598521341203079"}, host_digits},
    {"GAMMA", "DGAMMA", Takes::x, {"2.678938534707747633655692940974677644129"}, host_digits},
    {"ALGAMA", "DLGAMA", Takes::x, {"0.9854206469277670691871740369779613917356"}, host_digits},
    {"CABS", "CDABS", Takes::x_plus_iy, {"0.6615449518785621194491689067156454490151"}},
    {"CSQRT",
     "CDSQRT",
     Takes::x_plus_iy,
     {"0.7052936570010733666581450397961728540850", "-0.4050997522495100132715738369155741986342"}},
    {"CEXP",
     "CDEXP",
     Takes::x_plus_iy,
     {"1.173890381345192694943711248913227748625", "-0.7547949480752464119184997815444872050254"}},
    {"CLOG",
     "CDLOG",
     Takes::x_plus_iy,
     {"-0.4131773432709802205731324536741760521895", "-1.042721878368536952417525924876187423929"}},
    {"CSIN",
     "CDSIN",
     Takes::x_plus_iy,
     {"0.3820837461278993218819493367149752066727", "-0.5698453393508147798585983012900766930420"}},
    {"CCOS",
     "CDCOS",
     Takes::x_plus_iy,
     {"1.103479651451860373540531777441293818765", "0.1973109714222780375227611286880941975869"}},
    {"CSQRT",
     "CDSQRT",
     Takes::y_plus_ix,
     {"0.2122691457206989973023708248575041387590", "0.7851667094659367777609134840444983490450"}},
    {"CLOG",
     "CDLOG",
     Takes::y_plus_ix,
     {"-0.4131773432709802205731324536741760521895", "2.613518205163433571648847616515938866027"}},
};

/// The arguments are quotients, so their shadows differ from their bits. The routine stands in for
/// IBM's, and gives a wrong answer that no shadow may follow.
std::string program_calling(const char* name, char type, Takes takes) {
  const bool swapped = takes == Takes::y_plus_ix;
  return fmt::format(R"(MAIN CSECT
 USING MAIN,15
 LR 11,14
 L{0} 4,={0}'1'
 D{0} 4,={0}'3'
 L{0} 6,={0}'-4'
 D{0} 6,={0}'7'
 ST{0} {2},FIRST
 ST{0} {3},{4}
 LA 1,=A(FIRST,APART)
 L 15,=A({1})
 BALR 14,15
 SR 15,15
 BR 11
 LTORG
FIRST DS {0}
BESIDE DS {0}
APART DS {0}
IHCSTAND CSECT
 ENTRY {1}
 USING {1},15
{1} L{0} 0,WRONG
 L{0} 2,WRONG
 BR 14
WRONG DC {0}'7'
 END
)",
                     type, name, swapped ? 6 : 4, swapped ? 4 : 6,
                     takes == Takes::x_and_y ? "APART" : "BESIDE");
}

void check_function(const KnownFunction& function, bool is_short) {
  const char* name = is_short ? function.short_name : function.long_name;
  SCOPED_TRACE(name);
  const Scratch folder;
  folder.write("p.asm", program_calling(name, is_short ? 'E' : 'D', function.takes));
  const auto found = nlohmann::json::parse(folder.s370("accuracy p.asm --json -").out)["accuracy"];
  for (std::size_t i = 0; i < 2; ++i) {
    const nlohmann::json& reading = found["fpr"][i];
    EXPECT_EQ(reading["bits"], is_short ? "41700000" : "4170000000000000");
    if (function.parts[i] == nullptr) {
      EXPECT_EQ(reading["precise"], "7") << "a real function leaves F2 its own value";
      continue;
    }
    const Rational exact = of_decimal(function.parts[i]);
    EXPECT_GT(digits_between(of_decimal(reading["precise"]), exact), function.precise_digits);
    const double ieee_digits = digits_between(of_decimal(reading["ieee"]), exact);
    EXPECT_GT(ieee_digits, is_short ? 6.5 : 15);
    EXPECT_LT(ieee_digits, is_short ? 11 : 20);
  }
  EXPECT_EQ(found["sites"][0]["mnemonic"], "BALR");
  EXPECT_EQ(found["sites"][0]["kind"], "library function");
}

TEST(LibraryFunctions, EachShortOneHasItsValue) {
  for (const KnownFunction& function : known_functions) check_function(function, true);
}

TEST(LibraryFunctions, EachLongOneHasItsValue) {
  for (const KnownFunction& function : known_functions) check_function(function, false);
}

}  // namespace
}  // namespace s370::test
