// The same storage images on Hercules and on each of this machine's paths.
#include <algorithm>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include "core/cpu/control.hpp"
#include "s370/core/machine.hpp"
#include "tests/core/cpu/case_generator.hpp"
#include "tests/support/hercules.hpp"
#include "tests/support/translator.hpp"

namespace s370::test {
namespace {

enum class Path { translate, interpret, stepping };

Bytes run_here(const Bytes& image, Path path, std::size_t least_blocks = 1) {
  core::Machine machine{
      {.engine = path == Path::translate ? core::Engine::translate : core::Engine::interpret}};
  machine.write(0, image);
  machine.restart();
  core::Stop stop;
  for (core::Executed executed;
       stop.reason == core::Stop::Reason::budget && machine.instructions() < 500'000'000;) {
    stop = path == Path::stepping ? machine.step(executed) : machine.run(1'000'003);
  }
  EXPECT_EQ(stop.reason, core::Stop::Reason::wait);
  if (path == Path::translate && expect_translator()) {
    EXPECT_GE(translation_counts(machine).blocks, least_blocks);
  }
  return machine.read(0, image.size());
}

// A record of the table. The driver writes the results over the inputs.
constexpr std::size_t table = 0x1000;
constexpr std::size_t at_subject = 0x08, at_psw = 0x10, at_area_address = 0x18;
constexpr std::size_t at_gpr = 0x20, at_fpr = 0x60, at_old_psws = 0x80, at_codes = 0x90;
constexpr std::size_t at_area = 0xA0;
constexpr std::size_t record_size = at_area + area_size;

/// The driver starts each case with LPSW. It runs in its own record, since code that keeps changing
/// is not translated. Every case ends in an SVC or a program interruption, whose old PSW shows the
/// condition code, mask and address.
Bytes image_of(const std::vector<Case>& cases) {
  Bytes image(table);
  put(image, 0x000, from_hex("00000000 00000200"));
  put(image, 0x060, from_hex("00000000 00000280 00000000 00000280"));
  put(image, 0x200,
      from_hex("58200308"                            // L    2,RECORD
               "D20503F02008 D20703182010"           // EX's subject, and the PSW
               "58302018 D2FF300020A0 D2FF310021A0"  // the area
               "D70F00200020 D70700880088"           // clear old PSWs and codes
               "68002060 68202068 68402070 68602078"
               "980F2020 82000318"));  // LM, LPSW
  put(image, 0x280,
      from_hex("900F0340 58200308 D23F20200340"  // save the registers
               "60002060 60202068 60402070 60602078"
               "D20F20800020 D20720900088"
               "58302018 D2FF20A03000 D2FF21A03100"
               "412022A0 50200308 5920030C 47400200 82000300"));  // next, or wait
  put(image, 0x300, from_hex("00020000 00000000"));
  put(image, 0x308, table, 4);
  put(image, 0x30C, table + cases.size() * record_size, 4);
  put(image, branch_address, from_hex("0A01"));
  for (const Case& each : cases) {
    const auto at = static_cast<std::uint32_t>(image.size());
    put(image, at, each.instruction);
    put(image, at + core::instruction_length(each.instruction[0]), from_hex("0A00"));
    put(image, at + at_subject, each.subject);
    put(image, at + at_psw, each.registers.psw.with_address(at).bits, 8);
    put(image, at + at_area_address, each.area_address, 4);
    for (std::size_t r = 0; r < 16; ++r) put(image, at + at_gpr + 4 * r, each.registers.gpr[r], 4);
    for (std::size_t r = 0; r < 4; ++r) put(image, at + at_fpr + 8 * r, each.registers.fpr[r], 8);
    put(image, at + at_area, each.area);
  }
  return image;
}

std::string differences(const Case& each, std::span<const std::uint8_t> before,
                        std::span<const std::uint8_t> want, std::span<const std::uint8_t> have) {
  std::string text =
      fmt::format("{} / {}, PSW {:016X}, area {:06X}, registers {:08X}\n",
                  core::disassemble({0, each.instruction}), core::disassemble({0, each.subject}),
                  each.registers.psw.bits, each.area_address, fmt::join(each.registers.gpr, " "));
  for (std::size_t at = 0; at < record_size; at += 16) {
    const auto line = [&](auto bytes) { return to_hex(bytes.subspan(at, 16)); };
    if (line(want) == line(have)) continue;
    const char* part = at >= at_area       ? "area"
                       : at >= at_codes    ? "codes"
                       : at >= at_old_psws ? "PSWs"
                                           : "registers";
    text += fmt::format("+{:03X} {:9} from {} want {} have {}\n", at, part, line(before),
                        line(want), line(have));
  }
  return text;
}

void compare_cases(unsigned each_count, bool (*wanted)(const core::Opcode&)) {
  std::vector<Case> cases;
  for (const core::Opcode& opcode : core::opcodes()) {
    if (!wanted(opcode)) continue;
    Random random{opcode.code};
    for (unsigned i = 0; i < each_count; ++i) cases.push_back(random_case(random, opcode));
  }
  ASSERT_FALSE(cases.empty());
  const Bytes image = image_of(cases);
  ASSERT_LT(image.size(), core::storage_size - area_size);
  const Bytes want = run_on_hercules(image);
  const bool privileged = core::find_opcode({0, cases[0].instruction})->privileged;
  for (const Path path : {Path::translate, Path::interpret, Path::stepping}) {
    const Bytes have = run_here(image, path, privileged ? 1 : cases.size() * 3 / 4);
    std::map<std::string_view, int> wrong;
    for (std::size_t i = 0; i < cases.size(); ++i) {
      const auto record = [&](const Bytes& bytes) {
        return std::span{bytes}.subspan(table + i * record_size, record_size);
      };
      if (std::ranges::equal(record(want), record(have))) continue;
      if (++wrong[core::mnemonic({0, cases[i].instruction})] > 2) continue;
      ADD_FAILURE() << differences(cases[i], record(image), record(want), record(have));
    }
    ASSERT_TRUE(wrong.empty()) << "seed " << seed() << ", path " << static_cast<int>(path) << ": "
                               << testing::PrintToString(wrong);
  }
}

bool general(const core::Opcode& row) {
  return !row.privileged && !row.floating_point() && row.mnemonic != "STCK";
}

TEST(AgainstHercules, RegisterInstructions) {
  compare_cases(600, [](const core::Opcode& row) { return general(row) && row.code < 0x40; });
}
TEST(AgainstHercules, IndexedInstructions) {
  compare_cases(
      600, [](const core::Opcode& row) { return general(row) && row.syntax == core::Syntax::rx; });
}
TEST(AgainstHercules, ShiftsAndImmediates) {
  compare_cases(600, [](const core::Opcode& row) {
    return general(row) && row.code >= 0x80 && row.code < 0xC0;
  });
}
TEST(AgainstHercules, CharacterInstructions) {
  compare_cases(
      1500, [](const core::Opcode& row) { return general(row) && row.syntax == core::Syntax::ss; });
}
TEST(AgainstHercules, DecimalInstructions) {
  compare_cases(3000, [](const core::Opcode& row) { return row.code >= 0xF8; });
}
TEST(AgainstHercules, DecimalFormats) {
  compare_cases(2000, [](const core::Opcode& row) { return row.code > 0xF0 && row.code < 0xF8; });
}
TEST(AgainstHercules, DecimalShift) {
  compare_cases(6000, [](const core::Opcode& row) { return row.mnemonic == "SRP"; });
}
TEST(AgainstHercules, Execute) {
  compare_cases(15000, [](const core::Opcode& row) { return row.code == core::execute_code; });
}
TEST(AgainstHercules, FloatingPoint) {
  compare_cases(450, [](const core::Opcode& row) { return row.floating_point(); });
}
TEST(AgainstHercules, PrivilegedInProblemState) {
  compare_cases(20, [](const core::Opcode& row) { return row.privileged; });
}

class Workload : public testing::TestWithParam<const char*> {};

TEST_P(Workload, EndsWithHerculesRegisters) {
  const Bytes image =
      CallingImage::of_deck(fmt::format("{}/bench/workloads/{}.obj", S370_SOURCE_DIR, GetParam()));
  const auto registers = [](const Bytes& storage) {
    return to_hex(
        std::span{storage}.subspan(CallingImage::registers, CallingImage::registers_size));
  };
  const std::string want = registers(run_on_hercules(image));
  EXPECT_EQ(registers(run_here(image, Path::translate)), want);
  EXPECT_EQ(registers(run_here(image, Path::interpret)), want);
}

INSTANTIATE_TEST_SUITE_P(, Workload,
                         testing::Values("addmix", "daxpy", "extdot", "horner", "mulmix", "newton",
                                         "sdot", "selfcall", "compiled/fft", "compiled/lorenz",
                                         "compiled/lu", "compiled/relax"),
                         [](const auto& each) {
                           const std::string path = each.param;
                           return path.substr(path.find('/') + 1);
                         });

}  // namespace
}  // namespace s370::test
