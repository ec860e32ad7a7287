// The engines agree however much code is stored over, and however large a profile's figures are.
#include <string>
#include <string_view>

#include <fmt/format.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

class Extremes : public testing::Test {
 protected:
  void program(std::string_view body) {
    folder.write("p.asm", fmt::format(R"(MAIN CSECT
 LR 12,15
 USING MAIN,12
{}
 END
)",
                                      body));
  }

  /// Requires one report from every engine, and returns it.
  std::string report(const std::string& model) {
    const std::string command = "run p.asm --model " + model + " --engine ";
    std::string expected = folder.s370(command + "interpret").err;
    for (const char* engine : {"auto", "translate"})
      EXPECT_EQ(folder.s370(command + engine).err, expected) << model << ' ' << engine;
    return expected;
  }

  /// The interpreter takes single steps under a serial model.
  void expect_last_ten(std::string_view among) {
    const auto last_ten = [&](const char* model) {
      const std::string text = report(model);
      const auto start = text.find("The last 10 instructions");
      return start == std::string::npos ? "" : text.substr(start, text.find("PSW", start) - start);
    };
    const std::string stepped = last_ten("360-65");
    EXPECT_TRUE(holds(stepped, {among}));
    for (const char* model : {"none", "370-195"}) EXPECT_EQ(last_ten(model), stepped) << model;
  }

  Scratch folder;
};

TEST_F(Extremes, TheLastTenOutliveAMoveOverCode) {
  for (const int size : {4400, 40000}) {
    for (const char* move : {"MVCL 2,4", "EX 0,MOVE"}) {
      program(fmt::format(R"( LA 11,{2}
AGAIN BAL 14,SETUP
 BCT 11,AGAIN
 LA 2,SETUP
 L 3,SIZE
 SR 5,5
 {1}
 DC H'0'
MOVE MVCL 2,4
SIZE DC F'{0}'
SETUP DC ({0}/2)X'1A67'
 BR 14)",
                          size, move, size < 10000 ? 300 : 2));
      expect_last_ten("AR ");
    }
  }
}

TEST_F(Extremes, TheLastTenOutliveManyStoresBehindThem) {
  program(R"( LA 2,SETUP
 L 3,=A(CLEAR)
 LA 4,256
 B SETUP
 LTORG
SETUP DC 24000X'1A67'
CLEAR DC 190X'D7FF200020001A24' XC 0(256,2),0(2) and AR 2,4
 XC 0(256,3),0(3)
 DC H'0')");
  expect_last_ten("XC ");
}

TEST_F(Extremes, DearArithmeticIsCountedInFull) {
  program(R"( LA 11,4000
LOOP LD 0,=X'7F10000000000000'
 AD 0,=X'0010000000000000'
 AD 0,=X'0010000000000000'
 AD 0,=X'0010000000000000'
 AD 0,=X'0010000000000000'
 BCT 11,LOOP
 SR 15,15
 BR 14)");
  folder.write("dear.toml", R"(format = 1
name = "dear"
engine = "serial"
cycle_nanoseconds = { assumed = 1 }
default = { assumed = 1 }
interruption = { assumed = 1 }
index = { assumed = 0 }
[instructions]
"AD" = { assumed = 1, align_digit = 100000 }
)");
  EXPECT_TRUE(holds(report("dear.toml"), {"203,200,024,004 cycles"}));
}

// Each pass waits for 30 moves of 1,468,106,400 cycles.
TEST_F(Extremes, AWaitForDearMovesIsCountedInFull) {
  program(R"( LA 11,2
PASS LA 10,30
LOOP LM 2,5,=A(X'100000',X'E00000',0,0)
 MVCL 2,4
 BCT 10,LOOP
 LA 6,0(,2)
 BCT 11,PASS
 SR 15,15
 BR 14)");
  folder.write("dear.toml", R"(format = 1
name = "dear"
engine = "overlapped"
cycle_nanoseconds = { assumed = 1 }
default = { assumed = 1 }
interruption = { assumed = 1 }
operation_stack = { assumed = 64 }
operand_buffers = { assumed = 64 }
store_buffers = { assumed = 3 }
add_stations = { assumed = 64 }
multiply_stations = { assumed = 64 }
fixed_stack = { assumed = 64 }
fetch = { assumed = 0 }
store = { assumed = 0 }
[instructions]
"MVCL" = { assumed = 100000, per_byte = 100 }
)");
  EXPECT_TRUE(holds(report("dear.toml"), {" 88,086,384,"}));
}

}  // namespace
}  // namespace s370::test
