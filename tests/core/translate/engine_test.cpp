// The engines cannot be told apart, and the translator keeps within its bounds.
#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iterator>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#ifdef __linux__
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#endif

#include "core/cpu/control.hpp"
#include "core/cpu/state.hpp"
#include "core/debug/step.hpp"
#include "core/timing/model.hpp"
#include "s370/core/timing.hpp"
#include "tests/core/translate/whole_program.hpp"
#include "tests/support/translator.hpp"

namespace s370::test {
namespace {

using core::Engine;

std::shared_ptr<const core::Profile> varied_profile(Random& random) {
  std::string text = "format = 1\nname = \"varied\"\nengine = \"overlapped\"\n";
  const std::pair<const char*, int> settings[] = {{"cycle_nanoseconds", 99},
                                                  {"operation_stack", 8},
                                                  {"operand_buffers", 6},
                                                  {"store_buffers", 4},
                                                  {"add_stations", 3},
                                                  {"multiply_stations", 2},
                                                  {"fixed_stack", 6},
                                                  {"instruction_stack", 8},
                                                  {"loop_branch", 4},
                                                  {"fetch", 8},
                                                  {"store", 12},
                                                  {"interruption", 30},
                                                  {"default", 5}};
  for (const auto& [name, most] : settings)
    text += fmt::format("{} = {{ assumed = {} }}\n", name, random.between(1, most));
  text += fmt::format("conditional_issue = {{ assumed = {} }}\n[instructions]\n", random.below(2));
  for (const char* names : {"AER AE ADR AD SER SE SDR SD", "MER ME MDR MD", "DER DE DDR DD",
                            "L LR LA ST AR A", "CER CE CDR CD LTDR"})
    text += fmt::format("\"{}\" = {{ assumed = {} }}\n", names, random.between(1, 9));
  text += fmt::format("\"BC BCR BCT BAL BALR BXH BXLE\" = {{ assumed = 1, taken = {} }}\n",
                      random.between(1, 8));
  text += "\"MVC CLC XC MVCL\" = { assumed = 3, per_byte = 0.25 }\n";
  return core::parse_profile(text, "varied.toml");
}

std::string listing_of(const std::vector<core::Instruction>& instructions) {
  std::string text;
  for (const core::Instruction& each : instructions)
    text += fmt::format("  {:06X} {}\n", each.address, core::disassemble(each));
  return text;
}

/// One program under each engine, with a host that interferes. All follows from the round's number.
class EngineRace {
 public:
  static constexpr int turns = 24;

  EngineRace(std::string_view model, std::uint64_t round)
      : random_(round * 1'000'003 + static_cast<std::uint64_t>(model.back())),
        program_(whole_program(random_)) {
    core::MachineOptions options{
        .strict_alignment = random_.one_in(6),
        .host_supervisor = random_.one_in(3),
        .profile = model == "varied" ? varied_profile(random_) : core::built_in_profile(model)};
    tallies_ = random_.one_in(3);
    timed_ = options.profile != nullptr;
    const auto enter = [&](const char* name, Engine engine) {
      options.engine = engine;
      core::Machine& machine = runners_.emplace_back(Runner{name, core::Machine{options}}).machine;
      if (tallies_) start_tallies(machine);
      for (const auto& part : program_.parts) machine.write(part.address, part.bytes);
      machine.set_registers(program_.start);
    };
    enter("interpret", Engine::interpret);
    enter("translate", Engine::translate);
    enter("auto", Engine::automatic);
    if (random_.one_in(6)) enter("steps", Engine::interpret);
    whole_storage_ = random_.one_in(16);
    description = fmt::format("strict_alignment {}, host_supervisor {}, tallies {}",
                              options.strict_alignment, options.host_supervisor, tallies_);
  }

  /// Plays up to the first difference, and returns it. Turn `last` runs only `cut` instructions.
  std::string play(int last = turns, std::uint64_t cut = 0) {
    for (turn = 0; turn < turns; ++turn) {
      budget = 1 + random_.below(random_.pick({4, 60, 300, 3000, 12000}));
      // Asking for totals settles the timer, which could hide a fault.
      const bool closely = random_.one_in(3) || turn == last || turn == turns - 1;
      if (turn == last) budget = cut;
      for (Runner& each : runners_) run(each);
      for (std::size_t i = 1; i < runners_.size(); ++i) {
        const std::string found = difference(runners_[0], runners_[i], closely);
        if (!found.empty()) return fmt::format("interpret and {}: {}", runners_[i].name, found);
      }
      if (turn == last) break;
      interfere();
    }
    return {};
  }

  const core::Machine& machine(std::size_t i) const { return runners_[i].machine; }

  std::string description;
  int turn = 0;
  std::uint64_t budget = 0;

 private:
  struct Runner {
    std::string_view name;
    core::Machine machine;
    std::vector<std::uint64_t> stops{};  ///< when, why and where
  };

  /// Serves interruptions as the program's own handlers would.
  void run(Runner& runner) {
    core::Machine& machine = runner.machine;
    const std::uint64_t end = machine.instructions() + budget;
    runner.stops.clear();
    core::Executed executed;
    while (machine.instructions() < end && runner.stops.size() < 1000) {
      const core::Stop stop = runner.name == "steps" ? machine.step(executed)
                                                     : machine.run(end - machine.instructions());
      if (stop.reason == core::Stop::Reason::budget) continue;
      const core::Psw psw = machine.registers().psw;
      runner.stops.insert(runner.stops.end(),
                          {machine.instructions(), static_cast<std::uint64_t>(stop.reason),
                           stop.code, stop.instruction.address, psw.bits});
      for (const std::uint8_t byte : stop.instruction.bytes)
        runner.stops.back() = runner.stops.back() * 257 + byte;
      const bool goes_on = stop.reason == core::Stop::Reason::supervisor_call ||
                           (stop.reason == core::Stop::Reason::program_check && stop.code != 1 &&
                            psw.address() % 2 == 0);
      if (!goes_on) machine.set_registers(program_.start);
    }
  }

  void interfere() {
    const auto write = [&](std::uint32_t address, std::uint8_t byte) {
      for (Runner& each : runners_) each.machine.write(address, {&byte, 1});
    };
    if (random_.one_in(4)) {  // mends what the program has spoilt
      for (const auto& [address, bytes] : program_.parts) {
        const Bytes now = machine(0).read(address, bytes.size());
        for (std::uint32_t i = 0; i < bytes.size(); ++i)
          if (now[i] != bytes[i]) write(address + i, bytes[i]);
      }
      for (Runner& each : runners_) each.machine.set_registers(program_.start);
    } else if (random_.one_in(6)) {  // changes the operation that is next
      const core::Instruction next =
          machine(0).instruction_at(machine(0).registers().psw.address());
      if (next.bytes[0] >= 0x14 && next.bytes[0] < 0x80 && (next.bytes[0] & 14) == 10)
        write(next.address, next.bytes[0] ^ 1);
      if (next.bytes[0] == 0x58 || next.bytes[0] == 0x68)
        write(next.address, next.bytes[0] ^ (next.bytes[0] == 0x58 ? 0x0F : 0x10));
    } else if (random_.one_in(4)) {
      core::Registers registers = machine(0).registers();
      registers.fpr = boundary_operands(random_, 8);
      registers.psw =
          registers.psw.with_program_mask(random_.below(16)).with_condition_code(random_.below(4));
      for (Runner& each : runners_) each.machine.set_registers(registers);
    }
  }

  std::string difference(const Runner& first, const Runner& second, bool closely) const {
    const core::Machine& a = first.machine;
    const core::Machine& b = second.machine;
    if (a.instructions() != b.instructions())
      return fmt::format("{} and {} instructions", a.instructions(), b.instructions());
    if (a.registers() != b.registers()) {
      const auto shown = [](const core::Registers& r) {
        return fmt::format("{:016X}\n  {:08X}\n  {:016X}", r.psw.bits, fmt::join(r.gpr, " "),
                           fmt::join(r.fpr, " "));
      };
      return fmt::format("registers\n{}\n{}", shown(a.registers()), shown(b.registers()));
    }
    if (first.stops != second.stops)
      return fmt::format("stops\n{:X}\n{:X}", fmt::join(first.stops, " "),
                         fmt::join(second.stops, " "));
    std::vector<std::pair<std::uint32_t, std::uint32_t>> areas{
        {0, 0x1000}, {program_.parts[1].address, 0x1000}, {0x7F00, 0x1100}, {0xFFFF00, 0x100}};
    if (whole_storage_ && turn == turns - 1) areas = {{0, core::storage_size}};
    for (const auto& [address, length] : areas) {
      const std::uint8_t* mine = &a.state().storage[address];
      const std::uint8_t* theirs = &b.state().storage[address];
      if (std::memcmp(mine, theirs, length) == 0) continue;
      const auto [x, y] = std::mismatch(mine, mine + length, theirs);
      return fmt::format("{:02X} and {:02X} at {:06X}", *x, *y, address + (x - mine));
    }
    if (!closely) return {};
    if (recent_instructions(a) != recent_instructions(b))
      return "recent instructions\n" + listing_of(recent_instructions(a)) + "and\n" +
             listing_of(recent_instructions(b));
    if (timed_) {
      const auto shown = [](const core::Totals& t) {
        return fmt::format("{} cycles, next issue {}, {} operations, {} defaulted", t.cycles,
                           t.next_issue, t.operations, t.defaulted);
      };
      if (shown(totals_of(a)) != shown(totals_of(b)))
        return shown(totals_of(a)) + "; and " + shown(totals_of(b));
      if (defaulted_mnemonics(a) != defaulted_mnemonics(b)) return "defaulted mnemonics";
    }
    return tallies_ && tallies_of(a) != tallies_of(b) ? "tallies" : "";
  }

  Random random_;
  WholeProgram program_;
  std::vector<Runner> runners_;
  bool tallies_ = false, timed_ = false, whole_storage_ = false;
};

/// Plays a failed round again with ever shorter budgets. The culprit is in the last block shown.
std::string narrowed(std::string_view model, std::uint64_t round, int turn, std::uint64_t bad) {
  for (std::uint64_t good = 0; good + 1 < bad;) {
    const std::uint64_t middle = (good + bad) / 2;
    (EngineRace{model, round}.play(turn, middle).empty() ? good : bad) = middle;
  }
  std::string text = fmt::format("It shows after {} instructions of that turn, ending in:\n", bad);
  for (std::uint64_t back = 50; back > 0;) {
    back -= 10;
    if (back >= bad) continue;
    EngineRace race{model, round};
    const std::string found = race.play(turn, bad - back);
    text += listing_of(recent_instructions(race.machine(0))) + (back == 0 ? found : "");
  }
  return text;
}

class Engines : public testing::TestWithParam<const char*> {};

// S370_ROUNDS multiplies the rounds, and S370_ROUND plays just that one.
TEST_P(Engines, AgreeOnWholePrograms) {
  const std::string_view model = GetParam();
  const bool usual = model == "none" || model == "370-195" || model == "varied";
  std::uint64_t end = (usual ? 120 : 40) * from_environment("S370_ROUNDS", 1);
  const std::uint64_t only = from_environment("S370_ROUND", UINT64_MAX);
  if (only != UINT64_MAX) end = only + 1;
  std::uint64_t all = 0, translated = 0, hot = 0;
  for (std::uint64_t round = only != UINT64_MAX ? only : 0; round < end; ++round) {
    EngineRace race{model, round};
    const std::string found = race.play();
    ASSERT_TRUE(found.empty()) << "seed " << seed() << ", round " << round << ", turn " << race.turn
                               << ", " << race.description << "\n"
                               << found << "\n"
                               << narrowed(model, round, race.turn, race.budget);
    ASSERT_EQ(translation_counts(race.machine(0)).blocks, 0U);
    all += race.machine(0).instructions();
    translated += translation_counts(race.machine(1)).instructions;
    hot += translation_counts(race.machine(2)).instructions;
  }
  if (only != UINT64_MAX || !expect_translator()) return;
  EXPECT_GT(translated, all / 3);
  EXPECT_GT(hot, all / 20);
}

INSTANTIATE_TEST_SUITE_P(, Engines,
                         testing::Values("none", "370-195", "360-91", "360-50", "360-65", "p390",
                                         "varied"),
                         [](const auto& each) {
                           std::string name = each.param;
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

TEST(WholePrograms, RunEveryUnprivilegedInstruction) {
  std::set<std::string_view> seen;
  core::Executed executed;
  for (unsigned round = 0; round < 600; ++round) {
    Random random{round};
    const WholeProgram program = whole_program(random);
    core::Machine machine;
    for (const auto& part : program.parts) machine.write(part.address, part.bytes);
    machine.set_registers(program.start);
    for (int i = 0; i < 400; ++i) {
      machine.step(executed);
      seen.insert(core::mnemonic(executed.instruction));
    }
  }
  for (const core::Opcode& row : core::opcodes())
    EXPECT_TRUE(row.privileged || seen.contains(row.mnemonic)) << row.mnemonic;
}

/// The code is at 1000, which is in R12.
core::Machine engine_with(Engine engine, const Bytes& code) {
  core::Machine machine{{.host_supervisor = true, .engine = engine}};
  machine.write(0x1000, code);
  core::Registers registers{.psw = {0x1000}};
  registers.gpr[12] = 0x1000;
  machine.set_registers(registers);
  return machine;
}

/// Leaves the sum of 1 to 4095 in R2.
core::Machine after_summing(Engine engine) {
  core::Machine machine = engine_with(engine, from_hex("41100FFF 1A21 4610C004 0A00"));
  machine.run(1'000'000);
  return machine;
}
constexpr std::uint32_t sum_to_4095 = 4095 * 4096 / 2;

TEST(Translator, TakesALoopUnlessToldNotTo) {
  for (const Engine engine : {Engine::automatic, Engine::translate, Engine::interpret}) {
    const core::Machine machine = after_summing(engine);
    const core::TranslationCounts counts = translation_counts(machine);
    EXPECT_EQ(machine.registers().gpr[2], sum_to_4095);
    const bool wanted = engine != Engine::interpret && expect_translator();
    EXPECT_EQ(counts.instructions > machine.instructions() / 2, wanted);
    EXPECT_EQ(counts.code_bytes != 0, wanted);
    EXPECT_LE(counts.instructions, machine.instructions());
  }
}

TEST(Translator, LeavesAProgramWithoutLoopsAlone) {
  Bytes code;
  for (int i = 0; i < 5000; ++i) put(code, code.size(), from_hex("41202001 05C0 47F0C004"));
  put(code, code.size(), from_hex("0A00"));
  core::Machine machine = engine_with(Engine::automatic, code);
  EXPECT_EQ(machine.run(1'000'000).reason, core::Stop::Reason::supervisor_call);
  EXPECT_EQ(machine.registers().gpr[2], 5000U);
  EXPECT_EQ(translation_counts(machine).blocks, 0U);
  EXPECT_EQ(translation_counts(machine).code_bytes, 0U);
}

// Each pass copies a routine to a new place, and calls it. S370_ROUNDS multiplies the passes.
TEST(Translator, HoldsBoundedCodeForAProgramThatKeepsWritingMore) {
  // MVC 0(256,3),256(12); BALR 14,3; LA 3,256(,3); BCT 4,0(,12); SVC 0
  Bytes code = from_hex("D2FF3000C100 05E3 41303100 4640C000 0A00");
  code.resize(0x100);
  for (int i = 0; i < 63; ++i) put(code, code.size(), from_hex("2A02 2B02"));
  put(code, code.size(), from_hex("1A25 07FE"));
  core::Machine machine = engine_with(Engine::translate, code);
  const std::uint64_t passes = std::min<std::uint64_t>(60, 12 * from_environment("S370_ROUNDS", 1));
  core::Registers registers = machine.registers();
  registers.gpr[3] = 0x10000;
  registers.gpr[4] = static_cast<std::uint32_t>(1000 * passes);
  registers.gpr[5] = 1;
  registers.fpr = {0x4130000000000000, 0x4110000000000000};
  machine.set_registers(registers);
  while (machine.run(10'000).reason == core::Stop::Reason::budget) {
    ASSERT_LT(translation_counts(machine).code_bytes, 64U << 20);
    ASSERT_LT(machine.instructions(), 200'000 * passes);
  }
  EXPECT_EQ(machine.registers().gpr[2], 1000 * passes);
  EXPECT_EQ(machine.registers().fpr, registers.fpr);
  if (expect_translator()) {
    EXPECT_GE(translation_counts(machine).blocks, 1000 * passes);
  }
}

#ifdef __linux__

TEST(Translator, LeavesNoPageWritableAndExecutable) {
  const core::Machine machine = after_summing(Engine::translate);
  EXPECT_EQ(translation_counts(machine).blocks != 0, expect_translator());
  std::ifstream maps{"/proc/self/maps"};
  int executable = 0;
  for (std::string line; std::getline(maps, line);) {
    const std::string rights = line.substr(line.find(' ') + 1, 3);
    executable += rights[2] == 'x' ? 1 : 0;
    EXPECT_NE(rights.substr(1), "wx") << line;
  }
  EXPECT_GT(executable, 0);
}

/// From now on, a request of this process for all of `rights` gets the answer `action`.
void refuse_mappings(std::uint32_t rights, std::uint32_t action) {
  sock_filter rules[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mmap, 1, 0),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 4),
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
      BPF_STMT(BPF_ALU | BPF_AND | BPF_K, rights),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, rights, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, action),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  };
  const sock_fprog filter{std::size(rules), rules};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0)
    std::_Exit(3);
}

class TranslatorDeathTest : public testing::Test {
 protected:
  void SetUp() override {
    // With seccomp filters, a null one is a bad address.
    if (prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, nullptr) == 0 || errno != EFAULT)
      GTEST_SKIP() << "no seccomp filters";
  }
};

TEST_F(TranslatorDeathTest, NeverAsksForAWritableAndExecutablePage) {
  if (!expect_translator()) return;
  const auto child = [] {
    refuse_mappings(PROT_WRITE | PROT_EXEC, SECCOMP_RET_KILL_PROCESS);
    const core::Machine machine = after_summing(Engine::translate);
    std::_Exit(translation_counts(machine).instructions != 0 ? 0 : 1);
  };
  EXPECT_EXIT(child(), testing::ExitedWithCode(0), "");
}

TEST_F(TranslatorDeathTest, InterpretsWhereExecutableMemoryIsRefused) {
  const auto child = [] {
    refuse_mappings(PROT_EXEC, SECCOMP_RET_ERRNO | EACCES);
    for (const Engine engine : {Engine::automatic, Engine::translate}) {
      const core::Machine machine = after_summing(engine);
      if (machine.registers().gpr[2] != sum_to_4095) std::_Exit(1);
      if (translation_counts(machine).instructions != 0) std::_Exit(2);
    }
    std::_Exit(0);
  };
  EXPECT_EXIT(child(), testing::ExitedWithCode(0), "");
}

TEST_F(TranslatorDeathTest, CarriesOnIfTheRefusalComesLater) {
  const auto child = [] {
    core::Machine machine =
        engine_with(Engine::translate, from_hex("41100FFF 1A21 4610C004 0A00"  // then sum again
                                                "41100FFF 1A21 4610C010 0A00 07FC"));
    machine.run(1'000'000);
    refuse_mappings(PROT_EXEC, SECCOMP_RET_ERRNO | EACCES);
    machine.run(1'000'000);
    machine.run(1'000'000);
    std::_Exit(machine.registers().gpr[2] == 3 * sum_to_4095 ? 0 : 1);
  };
  EXPECT_EXIT(child(), testing::ExitedWithCode(0), "");
}

#endif

}  // namespace
}  // namespace s370::test
