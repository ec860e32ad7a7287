// A storage image that loops for ever through random instructions.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/isa/opcode.hpp"
#include "tests/support/bytes.hpp"

namespace s370::test {

/// It branches, uses EX, stores into its own code, and carries on after any interruption. It never
/// reads the clock, and does not change R12, its base.
inline Bytes random_program(Random& random, unsigned data_size = 0x600) {
  constexpr std::size_t code = 0x1000;
  Bytes image(0x2000);
  put(image, 0x000, from_hex("00000000 00000200"));
  put(image, 0x060, from_hex("00000000 00000210 00000000 00000214"));
  put(image, 0x200, from_hex("58C00208 07FC 0000 00001000 00000000 82000020 82000028"));
  for (std::size_t at = 0x1800; at < image.size(); ++at)
    image[at] = at % 8 == 0 ? 0x41 | (random.byte() & 0x80) : random.byte();

  std::vector<std::size_t> starts{code};
  std::vector<std::size_t> branches;
  const auto emit = [&](std::uint64_t bytes, std::size_t length) {
    put(image, starts.back(), bytes, length);
    starts.push_back(starts.back() + length);
  };
  const auto data = [&] { return 0xC800U + random.below(data_size); };
  for (int count = random.between(3, 60); count > 0; --count) {
    const core::Opcode& row = core::opcodes()[random.below(core::opcodes().size())];
    const std::uint64_t head = row.code << 8 | (random.byte() & 0x77 & ~row.reserved);
    const std::string_view name = row.mnemonic;
    if (row.floating_point() ||
        (row.code >= 0x10 && row.code < 0x60 && !row.is_branch() && name != "EX")) {
      row.syntax == core::Syntax::rr ? emit(head, 2) : emit((head & 0xFFF0) << 16 | data(), 4);
    } else if (row.code >= 0xD0 && random.one_in(2)) {
      emit(head << 32 | std::uint64_t{data()} << 16 | data(), 6);
    } else if (random.one_in(2)) {
      branches.push_back(starts.back());
      emit((0x4700U | random.below(16) << 4) << 16, 4);
    } else if (random.one_in(6)) {  // XI turns the ADR after it into SDR, MDR or DDR, and back
      const bool paired = random.one_in(2);
      emit(0x9700C000 | random.pick({1, 6, 7}) << 16 | (starts.back() + (paired ? 8 : 4) - code),
           4);
      if (paired) emit(0x68000000 | data(), 4);
      emit(0x2A02, 2);
    } else if (random.one_in(4)) {  // SVC, or EX of MDR or of MVC
      random.one_in(3) ? emit(0x0A01, 2) : emit(random.one_in(2) ? 0x4400C7F0 : 0x4410C7F2, 4);
    }
  }
  put(image, starts.back(), 0x07FC, 2);
  put(image, 0x17F0, from_hex("2C46 D200CE00C800"));
  for (const std::size_t at : branches)
    put(image, at + 2, 0xC000 + starts[random.below(starts.size())] - code, 2);
  return image;
}

}  // namespace s370::test
