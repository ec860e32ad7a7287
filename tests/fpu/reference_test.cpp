// Every floating-point instruction under every mask, against the reference.
#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include "core/cpu/control.hpp"
#include "core/isa/opcode.hpp"
#include "s370/core/machine.hpp"
#include "tests/fpu/reference.hpp"
#include "tests/support/bytes.hpp"
#include "tests/support/translator.hpp"

namespace s370::test {
namespace {

std::vector<std::string> floating_point_mnemonics() {
  std::vector<std::string> names;
  for (const core::Opcode& row : core::opcodes()) {
    if (row.floating_point()) names.emplace_back(row.mnemonic);
  }
  return names;
}

const core::Opcode& opcode_named(const std::string& name) { return *core::find_opcode(name); }

std::string describe(const FpState& state) {
  return fmt::format("{:016X} storage {:016X} cc {} interruption {:X}", fmt::join(state.fpr, " "),
                     state.storage, state.cc, state.interruption);
}

class Bench {
 public:
  Bench(const core::Opcode& opcode, core::Engine engine)
      : machine_{{.host_supervisor = true, .engine = engine}} {
    const bool rr = opcode.syntax == core::Syntax::rr;
    machine_.write(0x1000,
                   Bytes{opcode.code, static_cast<std::uint8_t>(rr ? 0x04 : 0x00), 0x10, 0x00});
    // Translated code needs a budget with room to spare, so a branch to a trap ends the run.
    machine_.write(rr ? 0x1002 : 0x1004, from_hex("07FE"));
    machine_.set_trap(0x1100);
  }

  core::TranslationCounts counts() const { return translation_counts(machine_); }

  FpState run(const FpState& before, unsigned mask, bool stepping = false) {
    core::Registers registers{.fpr = before.fpr};
    registers.gpr[1] = 0x2003;
    registers.gpr[14] = 0x1100;
    registers.psw = core::Psw{0x1000}.with_program_mask(mask).with_condition_code(before.cc);
    machine_.set_registers(registers);
    Bytes operand;
    put(operand, 0, before.storage, 8);
    machine_.write(0x2003, operand);
    core::Executed executed;
    const core::Stop stop = stepping ? machine_.step(executed) : machine_.run(1000);
    registers = machine_.registers();
    return {registers.fpr, get(machine_.read(0x2003, 8), 0, 8), registers.psw.condition_code(),
            stop.code};
  }

 private:
  core::Machine machine_;
};

class AgainstReference : public testing::TestWithParam<std::string> {};

TEST_P(AgainstReference, OnBoundaryAndRandomOperands) {
  const core::Opcode& opcode = opcode_named(GetParam());
  Bench translated{opcode, core::Engine::translate};
  Bench interpreted{opcode, core::Engine::interpret};
  Random random{opcode.code};
  std::set<unsigned> interruptions;
  for (unsigned i = 0; i < 1500; ++i) {
    FpState before{boundary_operands(random, opcode.operand_size), 0, 3};
    before.storage = before.fpr[2];
    for (unsigned low_bits = 0; low_bits < 4; ++low_bits) {
      const unsigned mask = i % 4 * 4 + low_bits;
      const FpState want = reference(GetParam(), before, mask);
      interruptions.insert(want.interruption);
      for (const FpState& have : {translated.run(before, mask), interpreted.run(before, mask),
                                  interpreted.run(before, mask, true)}) {
        ASSERT_TRUE(have == want) << "seed " << seed() << " mask " << mask << "\nfrom "
                                  << describe(before) << "\nwant " << describe(want) << "\nhave "
                                  << describe(have);
      }
    }
  }
  if (expect_translator()) {
    EXPECT_GT(translated.counts().instructions, 1500U);
  }
  if (GetParam() == "ADR") {
    EXPECT_EQ(interruptions, (std::set<unsigned>{0, 0x0C, 0x0D, 0x0E}))
        << "the cases miss a boundary";
  }
}

INSTANTIATE_TEST_SUITE_P(, AgainstReference, testing::ValuesIn(floating_point_mnemonics()),
                         [](const auto& each) { return each.param; });

TEST(FloatingPoint, HasAllFiftyOneInstructions) {
  EXPECT_EQ(floating_point_mnemonics().size(), 51U);
}

// From the appendix of the Principles of Operation, and well-known lecture examples.
TEST(FloatingPoint, GivesTheManualsExamples) {
  constexpr unsigned unchanged = 3;
  const struct {
    const char* name;
    std::uint64_t first, second, result;
    unsigned cc;
  } examples[] = {
      {"AE", 0x4308210000000000, 0x4112345600000000, 0x4283334500000000, 2},
      {"AD", 0x4308210000000000, 0x4112345600000000, 0x4283334560000000, 2},
      {"AU", 0x4308210000000000, 0x4112345600000000, 0x4308333400000000, 2},
      {"AE", 0xC308210000000000, 0x4112345600000000, 0xC280ECBB00000000, 1},
      {"AD", 0xC308210000000000, 0x4112345600000000, 0xC280ECBAA0000000, 1},
      {"AU", 0xC308210000000000, 0x4112345600000000, 0xC3080ECB00000000, 1},
      {"CDR", 0x4300000000000000, 0x35123456789ABCDE, 0x4300000000000000, 1},
      {"CDR", 0x4300000000000000, 0x34123456789ABCDE, 0x4300000000000000, 0},
      {"CDR", 0x4100123456789ABC, 0x3F123456789ABC00, 0x4100123456789ABC, 0},
      {"CDR", 0x4100123456789ABC, 0x3F123456789ABC0F, 0x4100123456789ABC, 0},
      {"DER", 0xC308210000000000, 0x4300123400000000, 0xC272522F00000000, unchanged},
      {"DER", 0x4210101000000000, 0x4511111100000000, 0x3DF0F0F000000000, unchanged},
      {"DER", 0x4830000F00000000, 0x4140000000000000, 0x47C0003C00000000, unchanged},
      {"DER", 0x4830000F00000000, 0x4120000000000000, 0x4818000700000000, unchanged},
      {"DER", 0x4818000700000000, 0x4120000000000000, 0x47C0003800000000, unchanged},
      {"HDR", 0, 0x483000000000000F, 0x4818000000000007, unchanged},
      {"MDR", 0xB360606060606060, 0xDA20000020000020, 0x4CC0C0C181818241, unchanged},
      {"AER", 0x4129000012345678, 0x4012000000000000, 0x412A200012345678, 2},
      {"AER", 0x4194000000000000, 0x4176000000000000, 0x4210A00000000000, 2},
  };
  for (const auto& example : examples) {
    const FpState before{{example.first, 0, example.second, 0}, example.second, unchanged};
    const FpState after = Bench{opcode_named(example.name), core::Engine::translate}.run(before, 0);
    EXPECT_EQ(after.fpr[0], example.result) << example.name << ' ' << describe(before);
    EXPECT_EQ(after.cc, example.cc) << example.name << ' ' << describe(before);
  }
}

}  // namespace
}  // namespace s370::test
