// A machine with 64 KiB. R1 addresses its last 8 bytes, and R2 the first that it lacks.
#include <string>
#include <utility>

#include <gtest/gtest.h>

#include "s370/core/supervisor.hpp"
#include "tests/support/bytes.hpp"

namespace s370::test {
namespace {

core::Machine small_machine(const char* code, const char* last_bytes = "") {
  core::Machine machine{{.host_supervisor = true, .storage = 0x10000}};
  machine.write(0x1000, from_hex(code));
  machine.write(0xFFF8, from_hex(last_bytes));
  machine.set_registers(
      {.gpr = {0, 0xFFF8, 0x10000, 0, 0xF800, 0x900, 0x2000, 0x900, 0, 0, 0, 0, 0x1000},
       .psw = {0x1000}});
  return machine;
}

TEST(Addressing, AnOperandMayReachTheLastByteAndNoFurther) {
  const std::pair<const char*, const char*> cases[] = {
      {"58301004", "58301005"},                      // L
      {"60001000", "60001001"},                      // STD
      {"98341000", "98351000"},                      // LM
      {"95001007", "95002000"},                      // CLI
      {"BF311007", "BF302000"},                      // ICM, which tries one byte for a mask of 0
      {"BE302000", "BE312000"},                      // STCM, which tries none
      {"D207C8001000", "D208C8001000"},              // MVC from
      {"D2071000C800", "D2081000C800"},              // and to
      {"E807C8001007", "E807C8002000"},              // MVCIN
      {"DC00C8001007", "DC00C8002000"},              // TR takes only the table's first byte here
      {"DD071000C800", "DD081000C800"},              // TRT
      {"DE01C0061007 2020", "DE02C0061007 202020"},  // ED
      {"B2051000", "B2051001"},                      // STCK
      {"41302FFF", "44002000"},                      // LA touches nothing; EX
      {"89302000", "4400C004 58302000"},             // nor does a shift; EX of L
  };
  for (const auto& [within, beyond] : cases) {
    EXPECT_EQ(small_machine(within).run(1).code, 0) << within;
    core::Machine machine = small_machine(beyond, "00000000000000");
    const core::Registers before = machine.registers();
    EXPECT_EQ(machine.run(1).code, 5) << beyond;
    EXPECT_EQ(machine.registers().gpr, before.gpr) << beyond;
  }
}

TEST(Addressing, AnInstructionMustBeThereToo) {
  EXPECT_EQ(small_machine("47F01006", "000000000000 0700").run(2).code, 0);
  EXPECT_EQ(small_machine("47F01006", "000000000000 4700").run(2).code, 5);
  EXPECT_EQ(small_machine("07F2").run(2).code, 5);
}

TEST(Addressing, LongOperandsShowHowFarTheyGot) {
  for (const char* code : {"0E46", "0E64", "0F46", "0F64"}) {
    core::Machine machine = small_machine(code);
    EXPECT_EQ(machine.run(1).code, 5) << code;
    EXPECT_EQ(machine.registers().gpr[4], 0x10000U) << code;
    EXPECT_EQ(machine.registers().gpr[7], 0x100U) << code;
  }
}

TEST(Addressing, GetmainHandsOutOnlyWhatIsThere) {
  for (const auto& [length, abend] : {std::pair{"0000E000", ""}, {"0000F000", "80A"}}) {
    core::Machine machine = small_machine("");
    machine.write(0x1000, from_hex(std::string{"5800F00C 4510F008 0A0A 07FE"} + length));
    core::Devices devices;
    EXPECT_EQ((core::Supervisor{machine, {0x1000, 0x1010, 0x1000}, devices}.run(9).abend), abend);
  }
  EXPECT_THROW(core::Machine{{.storage = 1000}}, std::invalid_argument);
}

}  // namespace
}  // namespace s370::test
