#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "core/supervisor/storage_pool.hpp"
#include "s370/core/supervisor.hpp"
#include "tests/support/bytes.hpp"
#include "tests/support/expect.hpp"

namespace s370::test {
namespace {

using Status = core::Ending::Status;

struct Program : core::Devices {
  explicit Program(std::string_view code) { machine.write(0x10000, from_hex(code)); }
  void write_to_operator(std::span<const std::uint8_t> message) override {
    console += loader::printable(message) + "\n";
  }
  core::Ending run() { return supervisor.run(1000); }
  std::uint32_t gpr(unsigned r) const { return machine.registers().gpr[r]; }

  core::Machine machine{{.host_supervisor = true}};
  core::Supervisor supervisor{machine, {0x10000, 0x10100, 0x10000}, *this};
  std::string console;
};

TEST(Supervisor, EntersWithOsLinkage) {
  Program program{"90ECD00C 58201000 48302000 41F00008 07FE"};
  EXPECT_EQ(program.gpr(15), 0x10000U);
  EXPECT_TRUE(program.machine.registers().psw.problem_state());
  const core::Ending ending = program.run();
  EXPECT_EQ(ending.status, Status::returned);
  EXPECT_EQ(ending.return_code, 8);
  EXPECT_EQ(program.gpr(2) >> 31, 1U) << "the last parameter is marked";
  EXPECT_EQ(program.gpr(3), 0U) << "and is empty";
  EXPECT_EQ(program.machine.instructions(), 5U);
}

TEST(Supervisor, AProgramThatReturnsOnItsLastInstructionHasReturned) {
  EXPECT_EQ(Program{"1BFF 07FE"}.supervisor.run(2).status, Status::returned);
  EXPECT_EQ(Program{"1BFF 07FE"}.supervisor.run(1).status, Status::limit);
}

TEST(Supervisor, GivesCompletionCodes) {
  const std::pair<const char*, const char*> cases[] = {
      {"0000", "0C1"},
      {"82000000", "0C2"},
      {"4400F000", "0C3"},
      {"50000FFE", "0C4"},
      {"1B110610 50001000", "0C4"},
      {"1D32", "0C6"},
      {"FA00D000D000", "0C7"},
      {"1D22", "0C9"},
      {"2D00", "0CF"},
      {"4110002A 0A0D", "U0042"},
      {"41100806 8910000C 0A0D", "806"},
      {"0A16", "F16"},
      {"1B11 0A23", "D23"},
  };
  for (const auto& [code, abend] : cases) {
    const core::Ending ending = Program{code}.run();
    EXPECT_EQ(ending.status, Status::abend) << code;
    EXPECT_EQ(ending.abend, abend) << code;
  }
  EXPECT_TRUE(holds(Program{"0A16"}.run().cause, {"SVC 22", "OPEN TYPE=J"}));
  EXPECT_TRUE(holds(Program{"0AFA"}.run().cause, {"SVC 250"}));
}

TEST(Supervisor, ARefusedStoreChangesNothing) {
  Program program{"D20F0FF8F000"};
  EXPECT_EQ(program.run().abend, "0C4");
  EXPECT_EQ(program.machine.read(0xFF8, 16), Bytes(16));
}

TEST(Supervisor, WritesToTheOperatorAndExits) {
  Program program{"4510F00C 00080000 C8894A5A 0A23 41F00004 0A03"};
  EXPECT_EQ(program.run().return_code, 4);
  EXPECT_EQ(program.console, "Hi¢!\n");
}

TEST(Supervisor, TakesAnSvcFromTheHost) {
  Program program{"0AC8 07FE"};
  program.supervisor.supply(200, [](core::Machine& machine) {
    core::Registers registers = machine.registers();
    registers.gpr[15] = 77;
    machine.set_registers(registers);
    return std::nullopt;
  });
  EXPECT_EQ(program.run().return_code, 77);
}

TEST(Supervisor, DevicesThatKnowOnlyUnitsServeADcb) {
  struct Printing : Program {
    using Program::Program;
    core::Transfer write(unsigned unit, core::Form /*form*/,
                         std::span<const std::uint8_t> record) override {
      console += std::to_string(unit) + loader::printable(record);
      return {};
    }
  };
  // OPEN for output and PUT, with a DCB at 10020 for SYSOUT and LRECL=2.
  Printing program{"18CF 4110C018 0A13 4110C020 4100C01C 0AFD 07FE 0000 0000 8F010020 C8890000"};
  program.machine.write(0x10020 + 26, from_hex("40"));
  program.machine.write(0x10020 + 40, from_hex("E2E8E2D6E4E34040 02000050"));
  program.machine.write(0x10020 + 82, from_hex("0002"));
  EXPECT_EQ(program.run().status, Status::returned);
  EXPECT_EQ(program.console, "6 Hi");
}

TEST(Getmain, RegisterFormHandsOutAndTakesBack) {
  // Get 100 bytes twice, free the first, get 8.
  Program program{
      "18CF 41000064 4510C00A 0A0A 1821 4510C012 0A0A 1831 1812 0A0A"
      "41000008 4510C022 0A0A 50101000 07FE"};
  EXPECT_EQ(program.run().status, Status::returned);
  EXPECT_EQ(program.gpr(3) - program.gpr(2), 104U);
  EXPECT_EQ(program.gpr(1), program.gpr(2));
}

TEST(Getmain, MisuseAbends) {
  EXPECT_EQ(Program{"5800F00C 4510F008 0A0A 0000 00FFFFF0"}.run().abend, "80A");
  EXPECT_EQ(Program{"41000008 181F 0A0A"}.run().abend, "A0A");
  EXPECT_EQ(Program{"41000008 4110F001 0A0A"}.run().abend, "90A");
  EXPECT_EQ(Program{"41000008 4510F008 0A0A 0A0A 0A0A"}.run().abend, "A0A") << "freed twice";
}

TEST(Getmain, ConditionalFormsSetR15) {
  EXPECT_EQ(Program{"5800F00C 1BFF 0A78 07FE 0000 00FFFFF0"}.run().return_code, 4);
  EXPECT_EQ(Program{"41000010 41F00002 0A78 41F00003 0A78 07FE"}.run().return_code, 0);
  EXPECT_EQ(Program{"4110F008 0A04 07FE 00FFFFF0 00010020 2000"}.run().return_code, 4);
}

TEST(Getmain, VariableFormGivesWhatThereIs) {
  Program program{
      "18CF 4110C010 0A04 9823C024 0A05 07FE 0001001C 00010024 C0000000 00000100 00FFFFF8"};
  EXPECT_EQ(program.run().status, Status::returned);
  EXPECT_EQ(program.gpr(2), 0x10100U);
  EXPECT_EQ(program.gpr(3), 0x1000000U - 0x10100);
}

TEST(StoragePool, AgreesWithAMapOfEveryDoubleword) {
  constexpr std::uint32_t lowest = core::storage_size - 8 * 200;
  core::StoragePool pool{lowest, 0, 0, core::storage_size};
  std::string owner(200, '.');
  Random random;
  for (int i = 0; i < 5000; ++i) {
    const unsigned count = 1 + random.below(9);
    const char subpool = random.pick({'a', 'b'});
    if (random.one_in(100)) {
      pool.release_subpool(subpool);
      std::ranges::replace(owner, subpool, '.');
    } else if (random.one_in(3)) {
      const std::size_t at = owner.find(std::string(count, '.'));
      const auto address = pool.allocate(8 * count - random.below(8), subpool);
      ASSERT_EQ(address.value_or(0), at == std::string::npos ? 0 : lowest + 8 * at) << owner;
      if (address) owner.replace(at, count, count, subpool);
    } else {
      const unsigned at = random.below(200);
      const bool held = at + count <= 200 && owner.find('.', at) >= at + count;
      ASSERT_EQ(pool.release(lowest + 8 * at, 8 * count), held) << owner;
      if (held) owner.replace(at, count, count, '.');
    }
  }
}

}  // namespace
}  // namespace s370::test
