// The machine on its own: PSWs, interruptions, self-modification, limits.
#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <thread>
#include <utility>

#include <pthread.h>

#include "s370/core/machine.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/hercules.hpp"

namespace s370::test {
namespace {

using core::Machine;
using Reason = core::Stop::Reason;

/// Code at 200, a disabled-wait PSW at 300, and the same as the program new PSW.
Bytes image_with(std::string_view code, std::string_view data = {}) {
  Bytes image(0x400);
  put(image, 0x000, from_hex("00000000 00000200"));
  put(image, 0x068, from_hex("00020000 0000DEAD"));
  put(image, 0x200, from_hex(code));
  put(image, 0x300, from_hex("00020000 00000000"));
  put(image, 0x308, from_hex(data));
  return image;
}

Machine started(const Bytes& image, const core::MachineOptions& options = {}) {
  Machine machine{options};
  machine.write(0, image);
  machine.restart();
  return machine;
}

std::string hex_at(const Machine& machine, std::uint32_t address, std::size_t length) {
  return to_hex(machine.read(address, length));
}

// The sanitizers' build makes no tail calls, so there this tries the short slices.
TEST(Machine, ALongLoopFitsASmallStack) {
  Machine machine = started(image_with("2A02 2C24 68400308 60400310 1A12 47F00200"));
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  ASSERT_EQ(pthread_attr_setstacksize(&attributes, 128 << 10), 0);
  const auto run = [](void* given) -> void* {
    static_cast<Machine*>(given)->run(100'000);
    return nullptr;
  };
  pthread_t thread{};
  ASSERT_EQ(pthread_create(&thread, &attributes, run, &machine), 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  EXPECT_EQ(machine.instructions(), 100'000U);
}

// Each case is tried from a BC-mode and an EC-mode PSW, and logs its old PSW and code.
TEST(Machine, ControlInstructionsAgreeWithHercules) {
  const char* cases[] = {
      "82000380",                              // LPSW with an unassigned EC bit
      "82000388",                              // LPSW with an odd address
      "82000384",                              // LPSW off its boundary
      "82000390",                              // LPSW keeps key, code and mask
      "80000398",                              // SSM
      "80000399",                              // SSM of a bit that EC mode does not assign
      "AD0003A0 AC0003A1 D20103A403A0",        // STOSM, STNSM
      "41100030 41200800 0812 0932 503003A4",  // SSK, ISK
      "41100030 41200800 0812 B20A0030 92550BF0 925503A4",  // a store under a key that differs
      "B20A0050 B20B0000 B20A0000 502003A4",                // SPKA, IPK
      "B60003A4",                                           // STCTL
      "B788039C AF030123",                                  // a monitor event
      "AF030123",                                           // and none, once CR8 is zero again
      "0000",
      "FF0000000000",
      "B2FF0000",  // unassigned codes
  };
  Bytes image = image_with("");
  put(image, 0x060, from_hex("00000000 00000240 00000000 00000240"));
  put(image, 0x200, from_hex("41900400 41A00C00 B78803AC D20703B09000 41909020 820003B0"));
  put(image, 0x240,
      from_hex("D20FA0000020 D207A0100088 D203A01803A4 D70F00200020"
               "41A0A020 47F00208"));
  put(image, 0x380,
      from_hex("000800FF00000000 0000000000000201 0050FFFF2A0003A8 00080000 0000FFFF"
               "00000000 00000000 0A2A0000 00000000"));
  std::size_t at = 0x400;
  for (const char* code : cases) {
    for (const std::uint64_t mode : {0ULL, 0x0008000000000000ULL}) {
      put(image, at, mode | (at + 8), 8);
      put(image, at + 8, from_hex(std::string{code} + "0A00"));
      at += 0x20;
    }
  }
  put(image, at, from_hex("00020000 00000000"));
  ASSERT_LT(at, 0x880U);
  image.resize(0x1400);
  Machine machine = started(image);
  ASSERT_EQ(machine.run(10'000).reason, Reason::wait);
  const Bytes want = run_on_hercules(image);
  for (std::uint32_t i = 0; i < 2 * std::size(cases); ++i) {
    EXPECT_EQ(hex_at(machine, 0xC00 + 32 * i, 32),
              to_hex(std::span{want}.subspan(0xC00 + 32 * i, 32)))
        << cases[i / 2] << (i % 2 != 0 ? " in EC mode" : "");
  }
}

TEST(Machine, SeesAStoreIntoTheNextInstruction) {
  // LA 3,3; loop: STC 3,*+7; LA 4,0(,4); BCT 3,loop
  Machine machine = started(image_with("41300003 4230020B 41404000 46300204 82000300"));
  EXPECT_EQ(machine.run(100).reason, Reason::wait);
  EXPECT_EQ(machine.registers().gpr[4], 6U);
}

TEST(Machine, SeesAnInstructionReplacedByShorterOnes) {
  // Twice round: LA 4,1(,4), which MVC then turns into AR 4,4; AR 4,4.
  Machine machine =
      started(image_with("41300002 41404001 D20302040308 46300204 82000300", "1A441A44"));
  machine.run(100);
  EXPECT_EQ(machine.registers().gpr[4], 4U);
}

TEST(Machine, SeesTheHostsStoreIntoCode) {
  Machine machine = started(image_with("41404001 47F00200"));
  machine.run(4);
  machine.write(0x203, from_hex("10"));
  machine.run(2);
  EXPECT_EQ(machine.registers().gpr[4], 0x12U);
}

TEST(Machine, ReportsTheLengthOfAnInstructionThatOverwritesItself) {
  // SPM with decimal overflow on; ZAP of 12 into its own first byte.
  Machine machine = started(image_with("58100308 0410 F8010206030C", "04000000 012C"));
  machine.run(100);
  EXPECT_EQ(hex_at(machine, 0x28, 8), "0000000AF400020C");
}

TEST(Machine, AnInterruptionUnderExecuteHasExecutesLength) {
  Machine machine = started(image_with("44000308", "FA0003100310"));
  machine.run(100);
  EXPECT_EQ(hex_at(machine, 0x28, 8), "0000000780000204");
  Machine call = started(image_with("44000308", "0A2A"));
  call.run(1);
  EXPECT_EQ(hex_at(call, 0x20, 8), "0000002A80000204");
}

TEST(Machine, AMonitorEventStoresItsClassAndCode) {
  Machine machine = started(image_with("B7880308 AF030123", "00001000"));
  machine.run(100);
  EXPECT_EQ(hex_at(machine, 0x94, 12), "000300000000000000000123");
}

TEST(Machine, PackedFormatsWrapRoundTheEndOfStorage) {
  // UNPK to FFFFFD-000001, PACK from there, MVO to FFFFFF-000001.
  Machine machine = started(
      image_with("58100308 F3421000030C F22403101000 F12110020310 82000300", "00FFFFFD 12345D"));
  machine.run(100);
  EXPECT_EQ(hex_at(machine, 0x310, 3), "12345D");
  EXPECT_EQ(hex_at(machine, 0xFFFFFD, 5), "F1F2012345");
}

TEST(Machine, InstructionsWrapRoundTheEndOfStorage) {
  Machine machine;
  machine.write(0xFFFFFC, from_hex("1A44 41404005 1A44 07F5"));
  core::Registers registers{.psw = {0xFFFFFC}};
  registers.gpr[5] = 0xFFFFFC;
  machine.set_registers(registers);
  machine.run(8);
  EXPECT_EQ(machine.registers().gpr[4], 50U);
  machine.write(1, from_hex("00"));
  machine.run(3);
  EXPECT_EQ(machine.registers().gpr[4], 200U);
  EXPECT_EQ(machine.registers().psw.address(), 4U);
}

TEST(Machine, RunsExactlyItsBudget) {
  for (const std::uint64_t budget : {0, 1, 2, 3, 2047, 2048, 2049, 100'001}) {
    Machine machine = started(image_with("41404001 47F00200"));
    EXPECT_EQ(machine.run(budget).reason, Reason::budget);
    EXPECT_EQ(machine.instructions(), budget);
    EXPECT_EQ(machine.registers().gpr[4], (budget + 1) / 2);
    EXPECT_EQ(machine.registers().psw.address(), budget % 2 == 0 ? 0x200U : 0x204U);
  }
}

TEST(Machine, StrictAlignmentIsSystem360s) {
  for (const char* code :
       {"58100302", "48100301", "68000304", "70000312", "90120312", "4E100314", "44000308"}) {
    const Bytes image = image_with(std::string{code} + "82000300", "5810030A");
    Machine lax = started(image);
    lax.run(10);
    EXPECT_EQ(lax.registers().psw.address(), 0U) << code;
    Machine strict = started(image, {.strict_alignment = true});
    strict.run(10);
    EXPECT_EQ(hex_at(strict, 0x28, 8), "0000000680000204") << code;
  }
  Machine aligned =
      started(image_with("58100304 43100301 D20103110301 82000300"), {.strict_alignment = true});
  aligned.run(10);
  EXPECT_EQ(aligned.registers().psw.address(), 0U);
}

TEST(Machine, ClockAdvancesWithSimulatedTime) {
  const Bytes image = image_with("B2050310 1800 1800 B2050318 82000300");
  Machine machine = started(image);
  machine.run(10);
  const Bytes clocks = machine.read(0x310, 16);
  EXPECT_EQ(get(clocks, 8, 8) - get(clocks, 0, 8), 3U << 12);
  Machine stepped = started(image);
  for (core::Executed executed; stepped.step(executed).reason == Reason::budget;) {
  }
  EXPECT_EQ(stepped.read(0x310, 16), clocks);
}

TEST(Machine, NamesWhatItDoesNotSimulate) {
  const std::pair<Bytes, const char*> cases[] = {
      {image_with("9C00000E"), "channel I/O"},
      {image_with("B1100000"), "translation"},
      {image_with("82000308", "04080000 00000200"), "translation"},
      {image_with("82000308", "FF020000 00000000"), "enabled wait"},
  };
  for (const auto& [image, words] : cases) {
    const core::Stop stop = started(image).run(10);
    EXPECT_EQ(stop.reason, Reason::unsupported);
    EXPECT_TRUE(holds(stop.facility, {words}));
  }
}

TEST(Machine, StopsInAnInterruptionLoop) {
  EXPECT_EQ(started(Bytes(8)).run(1000).reason, Reason::interruption_loop);
  Bytes bad_new_psw = image_with("0000");
  put(bad_new_psw, 0x68, from_hex("FFFFFFFF FFFFFFFF"));
  EXPECT_EQ(started(bad_new_psw).run(1000).reason, Reason::interruption_loop);
}

TEST(Machine, TwoRunOnTwoThreads) {
  const auto count = [](const char* step, std::uint32_t* result) {
    Machine machine = started(image_with(std::string{step} + "47F00200"));
    machine.run(2'000'000);
    *result = machine.registers().gpr[4];
  };
  std::uint32_t ones = 0;
  std::uint32_t threes = 0;
  std::thread other{count, "41404001", &ones};
  count("41404003", &threes);
  other.join();
  EXPECT_EQ(ones, 1'000'000U);
  EXPECT_EQ(threes, 3'000'000U);
}

TEST(Disassembler, WritesAssemblerSyntax) {
  const std::pair<const char*, const char*> cases[] = {
      {"6847A000", "LD    4,0(7,10)"},
      {"5820C098", "L     2,152(,12)"},
      {"4780C010", "BE    16(,12)"},
      {"4730C010", "BC    3,16(,12)"},
      {"07FE", "BR    14"},
      {"90ECD00C", "STM   14,12,12(13)"},
      {"8E200020", "SRDA  2,32"},
      {"92401000", "MVI   0(1),X'40'"},
      {"D20710002008", "MVC   0(8,1),8(2)"},
      {"FA3210002008", "AP    0(4,1),8(3,2)"},
      {"F0351000003E", "SRP   0(4,1),62,5"},
      {"B2051000", "STCK  0(1)"},
      {"0A23", "SVC   35"},
      {"0000", "DC    X'0000'"},
  };
  for (const auto& [hex, text] : cases) {
    core::Instruction instruction;
    std::ranges::copy(from_hex(hex), instruction.bytes.begin());
    EXPECT_EQ(core::disassemble(instruction), text);
  }
}

}  // namespace
}  // namespace s370::test
