// The trace, the debugger, the page, accuracy and the abend report give the same operands and the
// same precisions. The expected values are worked out from the Principles of Operation.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tests/support/recording.hpp"

namespace s370::test {
namespace {

/// Reports wrap their lines, so they are compared without white space.
std::string squeezed(std::string text) {
  std::erase_if(text, [](char c) { return c == ' ' || c == '\n'; });
  return text;
}

/// The lines of the first step at `address`, in a trace or in the debugger's output.
std::string step_at(std::string_view output, std::string_view address) {
  std::string step;
  for (const std::string_view line : split_lines(output)) {
    if (!step.empty() && !line.starts_with(' ')) break;
    if (!step.empty() || line.starts_with(address)) step += line;
  }
  EXPECT_NE(step, "") << "no step at " << address << " in:\n" << output;
  return step;
}

/// The same step in --trace-json.
nlohmann::json json_step_at(std::string_view trace, std::string_view address) {
  for (const std::string_view line : split_lines(trace)) {
    if (auto step = nlohmann::json::parse(line); step["address"] == address) return step;
  }
  ADD_FAILURE() << "no step at " << address << " in:\n" << trace;
  return {};
}

/// Bytes as a report gives them, if it shows at most `max_shown`.
std::string shortened(const std::string& hex, std::size_t max_shown) {
  if (hex.size() <= 2 * max_shown) return hex;
  return fmt::format("{}... ({} bytes)", hex.substr(0, 2 * max_shown), hex.size() / 2);
}

// Operands.

/// Three areas of 16 words. R10 points at TARGET, and the other registers start as REGS has them.
constexpr std::uint32_t target_area = 0x10100;
constexpr std::uint32_t source_area = 0x10140;

/// Word n is 411n2n3C in TARGET, 424n5n6C in SOURCE and 437n8n9C in REGS. So each is a normalized
/// number and, up to the tenth, packed decimal too.
std::string area_word(unsigned index) {
  const unsigned area = index / 16;
  const unsigned n = index % 16;
  return fmt::format("4{0}{1}{4:X}{2}{4:X}{3}C", area + 1, 3 * area + 1, 3 * area + 2, 3 * area + 3,
                     n);
}

struct StorageOperand {
  const char* name;  ///< in the abend report; null where that gives only the registers
  std::uint32_t address;
  std::uint32_t length;
  bool fetched;
  std::string stored{};  ///< in hex; empty if it is only fetched

  /// Its bytes before the instruction. Zeros follow the three areas.
  std::string before() const {
    std::string all;
    for (unsigned i = 0; i < 48; ++i) all += area_word(i);
    all.resize(1024, '0');
    return all.substr(2 * (address - target_area), 2 * length);
  }
};

struct OperandCase {
  const char* name;
  const char* instruction;
  std::vector<StorageOperand> operands;
  /// For accuracy, a letter for each of the first words of TARGET, and of the registers from R0:
  /// "s" if it keeps its shadow or gets that of the word it copies, and "-" if it is left with
  /// none.
  std::string_view target_shadows;
  std::string_view register_shadows{};
  std::map<std::string, std::string> loaded{};  ///< the general registers that change
  const char* set_up = "NOPR 0";  ///< one statement, which runs before the instruction
};

std::ostream& operator<<(std::ostream& out, const OperandCase& each) { return out << each.name; }

std::vector<OperandCase> operand_cases() {
  constexpr bool fetched = true;
  constexpr bool only_stored = false;
  constexpr std::uint32_t target = target_area;
  constexpr std::uint32_t source = source_area;
  return {
      {"MoveInverse",
       "MVCIN 0(6,10),SOURCE+5",
       {{"operand 1", target, 6, only_stored, "41426C504042"}, {"operand 2", source, 6, fetched}},
       "--s"},
      {"StoreMultiple",
       "STM 14,7,0(10)",
       {{"operand 2", target, 40, only_stored,
         "437E8E9C437F8F9C4370809C4371819C4372829C4373839C4374849C4375859C4376869C4377879C"}},
       "sssssssssss"},
      {"LoadMultiple",
       "LM 15,1,4(10)",
       {{"operand 2", target + 4, 12, fetched}},
       "ssss",
       "ssssssssss----ss",
       {{"15", "4111213C"}, {"0", "4112223C"}, {"1", "4113233C"}}},
      {"InsertUnderMask",
       "ICM 2,B'0101',1(10)",
       {{"operand 2", target + 1, 2, fetched}},
       "s",
       "ss-s",
       {{"2", "43108220"}}},
      {"StoreUnderMask",
       "STCM 2,B'1011',1(10)",
       {{"operand 2", target + 1, 3, only_stored, "43829C"}},
       "-s"},
      {"MoveLong",
       "MVCL 2,4",
       {{nullptr, target, 12, only_stored, "4240506C4241516C5C5C5C5C"},
        {nullptr, source, 8, fetched}},
       "ss-s",
       "ss----s",
       {{"2", "0001010C"}, {"3", "00000000"}, {"4", "00010148"}, {"5", "5C000000"}},
       "LM 2,5,=A(TARGET,12,SOURCE,X'5C000008')"},
      {"CompareLong",
       "CLCL 2,4",
       {{nullptr, target, 36, fetched}, {nullptr, source, 5, fetched}},
       "ss",
       "ss----s",
       {},
       "LM 2,5,=A(TARGET,36,SOURCE,5)"},
      {"Translate",
       "TR 5(3,10),SOURCE",
       {{"operand 1", target + 5, 3, fetched, "444842"}, {"operand 2", source, 256, fetched}},
       "s-s"},
      {"CompareAndSwap",
       "CS 2,3,4(10)",
       {{"operand 2", target + 4, 4, fetched, "4373839C"}},
       "s-s",
       "",
       {},
       "L 2,TARGET+4"},
      {"CompareAndSwapUnequal",
       "CS 2,3,4(10)",
       {{"operand 2", target + 4, 4, fetched}},
       "sss",
       "ss-s",
       {{"2", "4111213C"}}},
      {"CompareDoubleAndSwap",
       "CDS 2,4,8(10)",
       {{"operand 2", target + 8, 8, fetched, "4374849C4375859C"}},
       "ss--s",
       "",
       {},
       "LM 2,3,TARGET+8"},
      {"ExecuteMove",
       "EX 2,MOVE",
       {{"operand 1", target, 9, only_stored, "4240506C4241516C42"},
        {"operand 2", source, 9, fetched}},
       "ss-s",
       "",
       {},
       "LA 2,8"},
      {"ShiftAndRound",
       "SRP 4(4,10),64-2,9",
       {{"operand 1", target + 4, 4, fetched, "0041113C"}},
       "s-s"},
      {"ZeroAndAdd",
       "ZAP 0(6,10),SOURCE(4)",
       {{"operand 1", target, 6, only_stored, "00004240506C"}, {"operand 2", source, 4, fetched}},
       "--s"},
      {"MultiplyToExtended", "MXD 4,8(,10)", {{"operand 2", target + 8, 8, fetched}}, "sssss"},
      // The clock's value is taken from the trace.
      {"StoreClock", "STCK 8(10)", {{"operand", target + 8, 8, only_stored, "clock"}}, "ss--s"},
  };
}

class OperandAgreement : public testing::TestWithParam<OperandCase> {
 protected:
  static constexpr const char* test_address = "010080";

  /// The loop gives each word a shadow that is larger by one part in 2^32, and leaves its bits.
  void write_program(std::uint32_t r10) const {
    std::string areas;
    for (unsigned i = 0; i < 48; ++i) areas += fmt::format("\n DC X'{}'", area_word(i));
    folder.write("p.asm", fmt::format(R"(MAIN CSECT
 USING MAIN,12
 LR 12,15
 LR 11,14
 LA 2,TARGET
 LA 3,48
SHADOW SDR 0,0
 LE 0,0(,2)
 MD 0,=X'4110000000100000'
 STE 0,0(,2)
 LA 2,4(,2)
 BCT 3,SHADOW
 LM 14,15,REGS+56
 LM 0,9,REGS
 L 10,=A({})
 {}
 B TEST
 LTORG
 ORG MAIN+X'80'
TEST {}
 STM 0,15,AFTER
 SR 15,15
 BR 11
MOVE MVC 0(1,10),SOURCE
 ORG MAIN+X'100'
TARGET DS 0F{}
SOURCE EQU TARGET+64
REGS EQU TARGET+128
 DC XL128'0'
AFTER DS 16F
 END
)",
                                      r10, GetParam().set_up, GetParam().instruction, areas));
  }

  void SetUp() override {
    write_program(target_area);
    trace = folder.s370("run p.asm --trace --trace-json t").err;
    json_step = json_step_at(folder.text("t"), test_address);
    for (StorageOperand& operand : operands) {
      if (operand.stored == "clock") operand.stored = json_step["stores"][0]["bytes"];
    }
  }

  void expect_results_in(const std::string& output) const {
    const std::string step = squeezed(step_at(output, test_address));
    std::ptrdiff_t stores = 0;
    for (const StorageOperand& operand : operands) {
      if (operand.stored.empty()) continue;
      ++stores;
      const std::string store =
          squeezed(fmt::format("[{:06X}]={}", operand.address, shortened(operand.stored, 16)));
      ASSERT_TRUE(holds(step, {store}));
      const char next = (step + '|')[step.find(store) + store.size()];
      EXPECT_EQ(std::string_view{"0123456789ABCDEF."}.find(next), std::string_view::npos) << step;
    }
    EXPECT_EQ(std::ranges::count(step, '['), stores) << step;
    for (const auto& [r, value] : GetParam().loaded)
      EXPECT_TRUE(holds(step, {fmt::format("R{}={}", r, value)}));
  }

  Scratch folder;
  std::vector<StorageOperand> operands = GetParam().operands;
  std::string trace;
  nlohmann::json json_step;
};

TEST_P(OperandAgreement, InTheTrace) {
  expect_results_in(trace);

  std::map<std::uint32_t, std::uint8_t> expected;
  std::map<std::uint32_t, std::uint8_t> found;
  for (const StorageOperand& operand : operands) {
    EXPECT_TRUE(operand.stored.empty() || operand.stored.size() == 2 * operand.length);
    std::uint32_t address = operand.address;
    for (const std::uint8_t byte : from_hex(operand.stored)) expected[address++] = byte;
  }
  for (const auto& store : json_step["stores"]) {
    std::uint32_t address = std::stoi(store["address"].get<std::string>(), nullptr, 16);
    for (const std::uint8_t byte : from_hex(store["bytes"].get<std::string>()))
      found[address++] = byte;
  }
  EXPECT_EQ(found, expected);
  EXPECT_EQ(json_step.value("gpr", nlohmann::json::object()), nlohmann::json(GetParam().loaded));
}

TEST_P(OperandAgreement, InTheDebugger) {
  std::string stored;
  std::string restored;
  for (const StorageOperand& operand : operands) {
    if (operand.stored.empty()) continue;
    stored += fmt::format("\nassert {:X}={}", operand.address, operand.stored);
    restored += fmt::format("\nassert {:X}={}", operand.address, operand.before());
  }
  const Finished result = folder.s370("debug p.asm", fmt::format(R"(until TEST
step{}
back{}
)",
                                                                 stored, restored));
  EXPECT_EQ(result.status, 0) << result.out;
  expect_results_in(result.out);
}

TEST_P(OperandAgreement, OnThePage) {
  // Each is {address, length, the first 32 bytes before, and the same after a store}.
  nlohmann::json expected = nlohmann::json::array();
  for (const bool stores : {false, true}) {
    for (const StorageOperand& operand : operands) {
      if (stores ? operand.stored.empty() : !operand.fetched) continue;
      expected.push_back({fmt::format("{:06X}", operand.address), operand.length,
                          operand.before().substr(0, 64),
                          operand.stored.substr(0, stores ? 64 : 0)});
    }
  }
  auto step = recording_in(folder.s370("view p.asm --at TEST --count 1 -o -").out)["steps"][1];
  nlohmann::json found = nlohmann::json::array();
  for (const auto& touch : step["storage"])
    found.push_back({touch[0].get<std::string>().substr(0, 6), touch[1], touch[2], touch[3]});
  EXPECT_EQ(found, expected);

  std::map<std::string, std::string> loaded;
  for (const auto& change : step["changes"]) {
    if (change[0] < 16) loaded[change[0].dump()] = change[1][0];
  }
  EXPECT_EQ(loaded, GetParam().loaded);
}

TEST_P(OperandAgreement, InTheShadows) {
  const auto words = nlohmann::json::parse(
      folder.s370("accuracy p.asm --show TARGET,16E --show AFTER,16E --json -").out);
  // A shadow that belongs to other bits has neither 9.6 nor 99 correct digits.
  std::string letters;
  for (const auto& word : words["accuracy"]["storage"])
    letters += word["correct_digits"] == 9.6 ? 's' : word["correct_digits"] == 99 ? '-' : '?';
  ASSERT_EQ(letters.size(), 32U);
  EXPECT_EQ(letters.find('?'), std::string::npos) << letters;
  EXPECT_EQ(letters.substr(0, GetParam().target_shadows.size()), GetParam().target_shadows);
  EXPECT_EQ(letters.substr(16, GetParam().register_shadows.size()), GetParam().register_shadows);
}

class AbendAgreement : public OperandAgreement {};

/// For MVCL and CLCL the report gives the registers, which abend_test.cpp checks.
std::vector<OperandCase> cases_with_named_operands() {
  std::vector<OperandCase> cases = operand_cases();
  std::erase_if(cases, [](const OperandCase& each) { return each.operands[0].name == nullptr; });
  return cases;
}

TEST_P(AbendAgreement, InTheReport) {
  // The operand that R10 addresses moves beyond the end of storage, where the report shows zeros.
  constexpr std::uint32_t displaced = 0x200000;
  write_program(target_area + displaced);
  const std::string report = folder.s370("run p.asm --storage 1M").err;
  ASSERT_TRUE(holds(report, {"ABEND S0C5", test_address}));
  for (const StorageOperand& operand : operands) {
    const bool moved = operand.address < source_area;
    const std::string line =
        moved ? fmt::format("{} at {:06X} = {}", operand.name, operand.address + displaced,
                            shortened(std::string(2 * operand.length, '0'), 32))
              : fmt::format("{} at {:06X} (MAIN+{:X}) = {}", operand.name, operand.address,
                            operand.address & 0xFFF, shortened(operand.before(), 32));
    EXPECT_TRUE(holds(squeezed(report), {squeezed(line)})) << report;
    if (moved) {
      EXPECT_FALSE(holds(squeezed(report), {squeezed(line) + "00"})) << report;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(, OperandAgreement, testing::ValuesIn(operand_cases()),
                         testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(, AbendAgreement, testing::ValuesIn(cases_with_named_operands()),
                         testing::PrintToStringParamName());

// Precisions.

struct PrecisionCase {
  const char* name;
  const char* earlier;  ///< the statements before the last
  const char* last;     ///< it leaves its result in F0
  std::string result;   ///< in hex, as long as its precision
  std::optional<std::string> stale_half{};
};

std::ostream& operator<<(std::ostream& out, const PrecisionCase& each) { return out << each.name; }

std::vector<PrecisionCase> precision_cases() {
  // A tenth is 401999999999999A.
  const char* tenth = "\n LD 0,=D'0.1'";
  const char* one_over_tenth = R"(
 LD 0,=D'0.1'
 LE 0,=E'1')";
  const char* extended_tenth = R"(
 LD 0,=D'0.1'
 MXD 0,=D'1')";
  return {
      {"Short", "\n LE 0,=E'1'", "DE 0,=E'3'", "40555555"},
      {"Long", "\n LD 0,=D'1'", "DD 0,=D'3'", "4055555555555555"},
      {"Extended", tenth, "MXD 0,=D'3'", "404CCCCCCCCCCCCE3200000000000000"},
      {"ShortLoadOverLong", tenth, "LE 0,=E'1'", "41100000", "9999999A"},
      {"ShortSumOverLong", one_over_tenth, "AE 0,=E'1'", "41200000", "9999999A"},
      {"RoundedToShort", tenth, "LRER 0,0", "4019999A", "9999999A"},
      {"LongLoadOverShort", one_over_tenth, "LD 0,=D'0.3'", "404CCCCCCCCCCCCD"},
      {"LongProductOfShorts", one_over_tenth, "ME 0,=X'40123457'", "4012345700000000"},
      {"LongProductWithRightHalf", "\n LE 0,=X'41100001'", "MER 0,0", "4110000200001000"},
      {"LongOverExtended", extended_tenth, "LD 0,=D'0.3'", "404CCCCCCCCCCCCD"},
      {"ShortOverExtended", extended_tenth, "LE 0,=E'1'", "41100000", "9999999A"},
      {"SetByAService", one_over_tenth, "SVC 171", "404CCCCCCCCCCCCD"},
  };
}

/// LAST makes the result, and USE reads F0 as long. The debugger runs fast through the two loops.
class PrecisionAgreement : public testing::TestWithParam<PrecisionCase> {
 protected:
  static constexpr const char* last_address = "010080";
  static constexpr const char* use_address = "0100C0";

  /// R1 points at the list that CFD would make, to convert TEXT into F0.
  void write_program(unsigned rounds) const {
    folder.write("p.asm", fmt::format(R"(MAIN CSECT
 USING MAIN,12
 LR 12,15
 LA 1,=A(24,0,TEXT){1}
 B LAST
 ORG MAIN+X'80'
LAST {2}
 L 2,=F'{0}'
 BCT 2,*
 B USE
 ORG MAIN+X'C0'
USE ADR 4,0
 L 2,=F'{0}'
 BCT 2,*
 SR 15,15
 BR 14
TEXT DC CL45'0.3'
 END
)",
                                      rounds, GetParam().earlier, GetParam().last));
  }
  void SetUp() override { write_program(1); }

  static void expect_result_in(const std::string& output) {
    EXPECT_TRUE(holds(squeezed(step_at(output, last_address)), {"F0=" + GetParam().result + "("}));
  }
  static void expect_mark_in(const std::string& step) {
    if (const auto& half = GetParam().stale_half) {
      EXPECT_TRUE(holds(step, {"stale right half " + *half + " of F0"}));
    } else {
      EXPECT_FALSE(holds(step, {"stale"})) << step;
    }
  }
  void expect_on_page(const std::string& window) const {
    constexpr unsigned f0 = 16;
    constexpr unsigned precision = 5;  // among a register's parts
    const auto recording = recording_in(folder.s370("view p.asm -o - " + window).out);
    std::map<unsigned, nlohmann::json> registers;
    std::string notes;
    for (const auto& step : recording["steps"]) {
      for (const auto& change : step["changes"]) registers[change[0].get<unsigned>()] = change[1];
      if (step.contains("notes")) notes += step["notes"].dump();
    }
    const std::size_t digits = GetParam().result.size();
    const std::string in_f0 = digits == 8 ? "short" : digits == 16 ? "long" : "extended";
    const std::string in_f2 = digits == 32 ? "low half" : "long";
    EXPECT_EQ(registers[f0][precision], in_f0);
    EXPECT_EQ(registers[f0 + 1][precision], in_f2);
    expect_mark_in(notes);
  }

  Scratch folder;
};

TEST_P(PrecisionAgreement, InTheTrace) {
  const std::string trace = folder.s370("run p.asm --trace --trace-json t").err;
  expect_result_in(trace);
  expect_mark_in(step_at(trace, use_address));

  // The JSON has whole registers.
  std::string whole = GetParam().result + GetParam().stale_half.value_or("");
  whole.resize(std::max<std::size_t>(whole.size(), 16), '0');
  auto registers = json_step_at(folder.text("t"), last_address)["fpr"];
  EXPECT_EQ(registers.value("0", "") + registers.value("2", ""), whole);
}

TEST_P(PrecisionAgreement, InTheDebugger) {
  const std::string stepped = folder.s370("debug p.asm", "step 12\n").out;
  expect_result_in(stepped);
  expect_mark_in(step_at(stepped, use_address));
}

TEST_P(PrecisionAgreement, InTheDebuggerAfterAFastRunAndAfterBack) {
  constexpr unsigned rounds = 20'000;
  write_program(rounds);
  const std::string scripts[] = {R"(b USE
g
step
)",
                                 R"(b USE
g
step 2
back 2
step
)",
                                 fmt::format(R"(g
back {}
step
)",
                                             rounds + 4)};
  for (const std::string& script : scripts) {
    SCOPED_TRACE(script);
    const std::string out = folder.s370("debug p.asm", script).out;
    const std::size_t last_step = out.rfind(fmt::format("\n{}", use_address));
    ASSERT_NE(last_step, std::string::npos) << out;
    expect_mark_in(out.substr(last_step));
  }
}

TEST_P(PrecisionAgreement, OnThePage) { expect_on_page(""); }

// Only with shadows does the page follow the instructions before its window.
TEST_P(PrecisionAgreement, OnAPageThatOpensAfterTheResult) {
  expect_on_page("--at USE --accuracy");
}

TEST_P(PrecisionAgreement, InTheShadows) {
  const Finished result = folder.s370("accuracy p.asm --json -");
  const auto found = nlohmann::json::parse(result.out)["accuracy"];
  EXPECT_EQ(found["fpr"][0]["bits"], GetParam().result);
  const bool blames_stale_half = std::ranges::any_of(
      found["sites"], [](const auto& site) { return site["kind"] == "stale right half"; });
  EXPECT_EQ(blames_stale_half, GetParam().stale_half.has_value()) << result.err;
}

INSTANTIATE_TEST_SUITE_P(, PrecisionAgreement, testing::ValuesIn(precision_cases()),
                         testing::PrintToStringParamName());

TEST(Agreement, AnAbendShowsARegisterInThePrecisionOfTheResult) {
  // Each overflows to 16^64, and is stored with a characteristic 128 too small.
  const std::map<std::string, std::string> results{
      {"DE 0,=X'3F100000'", "01100000"},
      {"DD 0,=X'3F10000000000000'", "0110000000000000"},
      {"ME 0,=X'43100000'", "0110000000000000"},
      {"MXD 0,=X'4310000000000000'", "01100000000000007300000000000000"}};
  const Scratch folder;
  for (const auto& [instruction, result] : results) {
    folder.write("p.asm", fmt::format(R"(MAIN CSECT
 USING MAIN,15
 LD 0,=X'7F10000000000000'
 {}
 END
)",
                                      instruction));
    EXPECT_TRUE(holds(folder.s370("run p.asm --trace").err,
                      {"F0=" + result + " (", "ABEND S0CC", "F0 = " + result + " ("}));
  }
}

TEST(Agreement, CfdLeavesNoStaleHalf) {
  const Scratch folder;
  folder.write("p.asm", R"(M PROLOG
 LD 2,=D'0.1'
 LE 2,=E'1'
 CFD CFD_DH,IN=TEXT,OUT=F2
 ADR 0,2
 EPILOG
TEXT DC CL45'0.3'
 YFPREGS
 END
)");
  const std::string trace = folder.s370("run p.asm --trace").err;
  EXPECT_TRUE(holds(trace, {"F2=404CCCCCCCCCCCCD (0.3)", "F0=404CCCCCCCCCCCCD (0.3)"}));
  EXPECT_FALSE(holds(trace, {"stale right half"})) << trace;
}

}  // namespace
}  // namespace s370::test
