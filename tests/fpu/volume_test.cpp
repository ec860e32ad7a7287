// Floating point in translated loops against the interpreter. S370_CASES sets how many cases.
#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <map>
#include <span>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "core/cpu/control.hpp"
#include "core/cpu/state.hpp"
#include "core/isa/opcode.hpp"
#include "tests/support/bytes.hpp"
#include "tests/support/translator.hpp"

namespace s370::test {
namespace {

using core::u32;
using core::u64;

constexpr u32 batch = 1024;
constexpr u32 loop_exit = 0x300;
/// Two operands of 16 bytes each.
constexpr u32 input_size = 32;
/// F0 to F6, what a store stored, BALR's link with the condition code, and the interruption code.
constexpr u32 output_size = 48;
constexpr u32 outputs = 0x100000;
constexpr u32 inputs_of(unsigned operand_size) { return 0x200000 + operand_size * 0x4000; }

/// Normalized and close in size, as in real programs. A third of the pairs nearly cancel.
std::array<u64, 4> everyday_operands(Random& random) {
  const auto number = [&] {
    const u64 head = random.below(2) * 128 + random.between(62, 67);
    const u64 fraction = u64{1 + random.below(15)} << 52 | random.bits() >> 12;
    return head << 56 | (random.one_in(8) ? fraction >> 44 << 44 : fraction);
  };
  std::array<u64, 4> operands{number(), random.bits(), number(), random.bits()};
  if (random.one_in(3))
    operands[2] = operands[0] ^ random.bits() << 63 ^ random.bits() >> random.between(12, 63);
  return operands;
}

Bytes batch_of_operands(Random& random, unsigned size) {
  Bytes bytes(std::size_t{batch} * input_size);
  for (std::size_t at = 0; at < bytes.size();) {
    for (const u64 part :
         random.one_in(2) ? boundary_operands(random, size) : everyday_operands(random)) {
      put(bytes, at, part, 8);
      at += 8;
    }
  }
  return bytes;
}

/// R2 runs through the inputs and R3 through the outputs. R12 is the base.
Bytes loop_around(const core::Opcode& row, u32 r1, u32 r2) {
  Bytes code = from_hex("5000302C 91032007");  // clear the interruption code; TM sets any CC but 2
  const auto emit = [&](u32 bytes, std::size_t length) { put(code, code.size(), bytes, length); };
  for (u32 r = 0; r < 8; r += 2) {
    const u32 offset = r == r1 ? 0 : r == r2 ? 16 : r == (r1 ^ 2) ? 8 : 24;
    emit(0x68002000 | r << 20 | offset, 4);
  }
  if (row.syntax == core::Syntax::rr) {
    emit(row.code << 8 | r1 << 4 | r2, 2);
  } else {
    const bool store = row.arithmetic == core::Arithmetic::store;
    emit(row.code << 24 | r1 << 20 | (store ? 0x3020 : 0x2010), 4);
  }
  put(code, code.size(),
      from_hex("0570 50703028 60003000 60203008 60403010 60603018"  // BALR 7,0; ST; STDs
               "41303030 8724C000 07FE"));                          // LA; BXLE; BR 14
  return code;
}

TEST(FloatingPoint, TranslatedLoopsMatchTheInterpreter) {
  std::array machines{core::Machine{{.engine = core::Engine::interpret}},
                      core::Machine{{.engine = core::Engine::translate}}};
  const auto write = [&](u32 address, const Bytes& bytes) {
    for (core::Machine& machine : machines) machine.write(address, bytes);
  };
  write(0x68, from_hex("00000000 00000200"));
  write(0x200, from_hex("9889 0028 5080302C 0490 07F9"));  // LM the old PSW; ST; SPM 9; BR 9
  for (core::Machine& machine : machines) machine.set_trap(loop_exit);

  std::map<const core::Opcode*, std::vector<u32>> loops;  // one for each choice of registers
  u32 address = 0x1000;
  for (const core::Opcode& row : core::opcodes()) {
    for (u32 pair = 0; pair < 256 && row.floating_point(); ++pair) {
      const bool rr = row.syntax == core::Syntax::rr;
      if ((pair & row.reserved) != 0 || (!rr && pair % 16 != 0)) continue;
      write(address, loop_around(row, pair / 16, rr ? pair % 16 : (pair / 16) ^ 4));
      loops[&row].push_back(address);
      address += 0x80;
    }
  }
  ASSERT_EQ(loops.size(), 51U);

  const u64 wanted = from_environment("S370_CASES", 3'300'000);
  u64 cases = 0;
  std::array<u64, 16> interruptions{};
  for (u64 round = 0; cases < wanted; ++round) {
    Random random{round * 1'000'003};
    const unsigned upper_mask = 4 * random.below(4);
    for (const unsigned size : {4, 8, 16}) write(inputs_of(size), batch_of_operands(random, size));
    for (const auto& [row, starts] : loops) {
      const u32 start = starts[round % starts.size()];
      const u32 inputs = inputs_of(row->operand_size);
      for (unsigned mask = 0; mask < 4; ++mask, cases += batch) {
        core::Registers registers{
            .gpr = {0, 0, inputs, outputs, input_size, inputs + (batch - 1) * input_size},
            .psw = core::Psw{start}.with_program_mask(upper_mask + mask)};
        registers.gpr[12] = start;
        registers.gpr[14] = loop_exit;
        for (core::Machine& machine : machines) {
          machine.set_registers(registers);
          ASSERT_EQ(machine.run(u64{100} * batch).reason, core::Stop::Reason::trap);
        }
        const std::uint8_t* want = &machines[0].state().storage[outputs];
        const std::uint8_t* have = &machines[1].state().storage[outputs];
        if (std::memcmp(want, have, std::size_t{batch} * output_size) != 0) {
          const auto i = static_cast<u32>(
              (std::mismatch(want, want + std::size_t{batch} * output_size, have).first - want) /
              output_size);
          FAIL() << fmt::format("seed {} round {} mask {}: {}\nfrom {}\nwant {}\nhave {}", seed(),
                                round, mask,
                                core::disassemble(machines[0].instruction_at(start + 24)),
                                to_hex(machines[0].read(inputs + i * input_size, input_size)),
                                to_hex(machines[0].read(outputs + i * output_size, output_size)),
                                to_hex(machines[1].read(outputs + i * output_size, output_size)));
        }
        ASSERT_EQ(machines[0].instructions(), machines[1].instructions()) << row->mnemonic;
        for (u32 i = 1; i <= batch && round == 0; ++i)
          ++interruptions.at(want[i * output_size - 1]);
      }
    }
  }
  for (const unsigned code : {0x0, 0xC, 0xD, 0xE, 0xF})
    EXPECT_NE(interruptions[code], 0U) << "the cases miss interruption " << code;
  if (expect_translator()) {
    EXPECT_GT(translation_counts(machines[1]).instructions, machines[1].instructions() / 4 * 3);
  }
}

}  // namespace
}  // namespace s370::test
