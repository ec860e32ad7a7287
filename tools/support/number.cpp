#include "tools/support/number.hpp"

#include <fmt/format.h>

#include "loader/records/bytes.hpp"
#include "s370/fpu/decimal.hpp"

namespace s370::tools {

Number Number::in_register(const core::Registers& registers, unsigned r, unsigned size) {
  const fpu::Uint128 pair =
      fpu::Uint128{registers.fpr[r / 2]} << 64 | (size == 16 ? registers.fpr[r / 2 + 1] : 0);
  return {pair >> (128 - 8 * size), size};
}

Number Number::of_bytes(std::span<const std::uint8_t> bytes) {
  return {loader::number_at<fpu::Uint128>(bytes, 0, bytes.size()),
          static_cast<unsigned>(bytes.size())};
}

std::vector<std::uint8_t> Number::bytes() const {
  std::vector<std::uint8_t> all(size);
  loader::put_number(all, 0, size, bits);
  return all;
}

void Number::put(core::Registers& registers, unsigned r) const {
  const fpu::Uint128 flush_left = bits << (128 - 8 * size);
  std::uint64_t& high = registers.fpr[r / 2];
  high = static_cast<std::uint64_t>(flush_left >> 64) |
         (size == 4 ? static_cast<std::uint32_t>(high) : 0);
  if (size == 16) registers.fpr[r / 2 + 1] = static_cast<std::uint64_t>(flush_left);
}

std::string Number::hex() const { return fmt::format("{:0{}X}", bits, 2 * size); }

std::string Number::decimal() const {
  return visit([](auto x) { return fpu::shortest_decimal(x); });
}

std::uint32_t word_at(const core::Machine& machine, std::uint32_t address) {
  return loader::number_at(machine.read(address, 4), 0, 4);
}

}  // namespace s370::tools
