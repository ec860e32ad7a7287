// The rules of the overlapped engine, one at a time. R12 is the base, and data starts at 800.
#include <cstdint>
#include <string>

#include "tests/core/timing/timed.hpp"

namespace s370::test {
namespace {

std::uint64_t each_on_91(const std::string& code) {
  return (cycles_of("360-91", code, 40) - cycles_of("360-91", code, 20)) / 20;
}

TEST(Overlapped, DependentOperationsCostThePapersCycles) {
  EXPECT_EQ(each_on_91("2A02"), 2U);
  EXPECT_EQ(each_on_91("2C02"), 3U);
  EXPECT_EQ(each_on_91("2D02"), 12U);
  EXPECT_EQ(each_on_91("6A00C800"), 2U);
  EXPECT_EQ(each_on_91("2A06 2A26 2A46"), 3U) << "independent adds start every cycle";
}

TEST(Overlapped, AddsRunUnderneathADivide) {
  EXPECT_EQ(cycles_of("360-91", "2D02 2A46 2A46 2A46 2A46"), cycles_of("360-91", "2D02"));
  EXPECT_EQ(cycles_of("360-91", "2D02 2A40"), cycles_of("360-91", "2D02") + 2);
}

/// Cycles for each pass of a loop at 1000, whose index R1 goes up by 8 from 0.
std::uint64_t each_pass(const char* model, const std::string& code, std::uint64_t instructions) {
  const auto after = [&](std::uint64_t passes) {
    core::Machine machine = machine_for(model, code);
    core::Registers registers = machine.registers();
    registers.gpr[2] = 8;
    registers.gpr[3] = 0x80000000;
    machine.set_registers(registers);
    machine.run(instructions * passes);
    return machine.cycles();
  };
  const std::uint64_t cycles = after(200) - after(100);
  EXPECT_EQ(cycles % 100, 0U) << code;
  return cycles / 100;
}

TEST(Overlapped, ThePapersLoopTakesElevenCycles) {
  EXPECT_EQ(
      each_pass("360-91", "6C01C800 6A01C900 6821CA00 2B20 2C26 6A21CA00 6021CA00 8612C000", 8),
      11U);
}

TEST(Overlapped, AChainThroughStorageIsSlowerThanOneInARegister) {
  const std::string chain = "2C02 2A02 2B02 2A02 2B02";
  EXPECT_EQ(each_on_91(chain), 11U);
  EXPECT_EQ(each_on_91("6800C800" + chain + "6000C800"), 11U + 6 + 6 + 1) << "store, fetch and bus";
}

TEST(Overlapped, AFetchWaitsOnlyForAStoreToItsDoubleword) {
  for (const char* model : {"360-91", "370-195"}) {
    // R5 is a second way to the data. A slow result goes to 808, and the last instruction is slow
    // too.
    for (const std::string store :
         {"2D02 6000C808", "2D02 7000C80C", "1D8C 5090C808", "1D8C 9089C804", "D2FFC710C900"}) {
      const auto with = [&](const std::string& fetch, const char* displacement) {
        std::string code = "4150C700" + store;
        code += fetch;
        return cycles_of(model, code.replace(code.find("xxx"), 3, displacement));
      };
      for (const std::string fetch :
           {"68405xxx 2A46", "7845 0xxx 3A46", "58605xxx 1A66", "95005xxx", "D507C900 5xxx"}) {
        EXPECT_GT(with(fetch, "108"), with(fetch, "110")) << model << store << fetch;
        EXPECT_EQ(with(fetch, "110"), with(fetch, "300")) << model << store << fetch;
      }
      EXPECT_EQ(with("68405xxx 2A46", "10F"), with("68405xxx 2A46", "108")) << "off its boundary";
    }
  }
}

TEST(Overlapped, APendingRegisterHoldsUpOnlyWhatNeedsIt) {
  const std::string divide = "1D8C";  // R8 and R9
  const std::uint64_t alone = cycles_of("360-91", divide);
  EXPECT_EQ(cycles_of("360-91", divide + "6800C800 2C02 6000C808 4700C000"), alone);
  EXPECT_GT(cycles_of("360-91", divide + "6809C800"), alone + 6) << "an index";
  EXPECT_GT(cycles_of("360-91", divide + "0690"), alone) << "a count";
  EXPECT_EQ(cycles_of("360-91", "5810C800 1A23 1A23 1A23"), cycles_of("360-91", "5810C800"));
  EXPECT_EQ(cycles_of("360-91", "5810C800 1A21 1A23 1A23"), cycles_of("360-91", "5810C800") + 3);
  EXPECT_EQ(each_on_91("5811C800"), 8U) << "issue, fetch and the unit";
  EXPECT_EQ(each_on_91("5810C800 5820C800 4700C000"), 3U);
}

TEST(Overlapped, TheMultiplierTakesTheStationThatIsReady) {
  const std::string adds = "2A02 2A02 2A02";  // the first multiply waits for these
  EXPECT_EQ(cycles_of("360-91", "6800C800" + adds + "2C02 2C46"),
            cycles_of("360-91", "6800C800" + adds + "2C02"));
  EXPECT_EQ(cycles_of("360-91", "6C00C800 2D46"), cycles_of("360-91", "2D46") + 1 + 3)
      << "even if the older must then wait";
}

TEST(Overlapped, DecodingWaitsOnlyForASinkOfTheOtherPrecision) {
  const std::string after = "2A66 2A66 2A66 2A66";
  EXPECT_EQ(cycles_of("360-91", "3D02 2A40" + after), cycles_of("360-91", "3D02 2A40"))
      << "a source";
  EXPECT_GT(cycles_of("360-91", "3D02 2A04" + after), cycles_of("360-91", "3D02 2A04") + 6);
}

TEST(Overlapped, ALoopThatFitsTheInstructionStackBranchesSooner) {
  const auto branch = [](int fillers) {
    std::string code;
    for (int i = 0; i < fillers; ++i) code += "4700C000";
    return each_pass("360-91", code + "8612C000", fillers + 1) - fillers;
  };
  EXPECT_EQ(branch(15), 4U);
  EXPECT_EQ(branch(16), 8U);
}

TEST(Overlapped, IssueGoesOnConditionallyPastABranchThatIsNotTaken) {
  // The load's operand arrives while the divide is still going on, but it is not decoded until
  // after.
  const std::uint64_t tested = cycles_of("360-91", "2D02 2200");
  EXPECT_EQ(cycles_of("360-91", "2D02 2200 4780C00C 6840C800"), tested + 3);
  EXPECT_EQ(cycles_of("360-91", "2D02 2200 4770C008 6840C800"), tested + 8 + 8);
}

}  // namespace
}  // namespace s370::test
