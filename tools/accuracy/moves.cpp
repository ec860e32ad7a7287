#include "tools/accuracy/moves.hpp"

#include <algorithm>
#include <span>

#include "core/debug/step.hpp"

namespace s370::tools::accuracy {
namespace {

enum Mover : std::uint8_t {
  mvcl = 0x0E,
  ltr = 0x12,
  lr = 0x18,
  sth = 0x40,
  stc = 0x42,
  ic = 0x43,
  lh = 0x48,
  st = 0x50,
  l = 0x58,
  stm = 0x90,
  lm = 0x98,
  stcm = 0xBE,
  icm = 0xBF,
  mvc = 0xD2,
};

}  // namespace

std::uint32_t Moves::writes_of(const core::Instruction& instruction) {
  constexpr std::uint32_t known = 1U << 31;
  std::uint32_t& writes = writes_[instruction.bytes[0] << 8 | instruction.bytes[1]];
  if (writes == 0) writes = core::footprint_of(machine_, instruction).writes | known;
  return writes;
}

void Moves::move_under_mask(unsigned r, unsigned mask, std::uint32_t address, bool loads) {
  for (unsigned i = 0; i < 4; ++i) {
    if ((mask & 8U >> i) == 0) continue;
    Tag& tag = tags_.general[4 * r + i];
    if (loads)
      tag = tags_.at(address);
    else
      tags_.set(address, tag);
    if (tag != 0) tagged_ |= 1U << r;
    ++address;
  }
}

/// False if the instruction is no move.
bool Moves::move(const Execution& execution) {
  const auto& bytes = execution.instruction.bytes;
  const unsigned r1 = bytes[1] >> 4;
  const unsigned r2 = bytes[1] & 15;
  const auto [first, second] = execution.addresses;
  const auto tags_of = [&](std::size_t r) { return std::span{tags_.general}.subspan(4 * r, 4); };
  switch (bytes[0]) {
    case l:
    case st: move_under_mask(r1, 15, first, bytes[0] == l); break;
    case ic:
    case stc: move_under_mask(r1, 1, first, bytes[0] == ic); break;
    case icm:
    case stcm: move_under_mask(r1, r2, first, bytes[0] == icm); break;
    case lh: std::ranges::fill(tags_of(r1), 0); [[fallthrough]];
    case sth: move_under_mask(r1, 3, first, bytes[0] == lh); break;
    case lm:
    case stm:
      for (unsigned i = 0; i <= ((r2 - r1) & 15); ++i)
        move_under_mask((r1 + i) & 15, 15, first + 4 * i, bytes[0] == lm);
      break;
    case lr:
    case ltr:
      if (r1 != r2) std::ranges::copy(tags_of(r2), tags_of(r1).begin());
      tagged_ |= (tagged_ >> r2 & 1) << r1;
      break;
    case mvc: tags_.copy(first, second, bytes[1] + 1U); break;
    case mvcl: {
      const auto& before = execution.before.gpr;
      const auto done = [&](unsigned r) {
        return (before[r + 1] - execution.after.gpr[r + 1]) & core::address_mask;
      };
      tags_.copy(before[r1], before[r2], done(r2));
      tags_.clear(before[r1] + done(r2), done(r1) - done(r2));
      for (const unsigned r : {r1, r1 + 1, r2, r2 + 1}) std::ranges::fill(tags_of(r), 0);
      break;
    }
    default: return false;
  }
  return true;
}

void Moves::follow(const Execution& execution, const core::Executed& executed) {
  if (executed.program_interruption != 0 || !move(execution)) forget(execution, executed);
}

void Moves::forget(const Execution& execution, const core::Executed& executed) {
  for (const auto& store : executed.stores)
    tags_.clear(store.address, static_cast<std::uint32_t>(store.before.size()));
  if (tagged_ == 0) return;
  // The supervisor writes registers too.
  const std::uint32_t writes =
      executed.program_interruption == 0 ? writes_of(execution.instruction) : 0;
  for (std::size_t r = 0; r < 16; ++r) {
    if ((tagged_ >> r & 1) == 0 ||
        ((writes >> r & 1) == 0 && execution.before.gpr[r] == execution.after.gpr[r]))
      continue;
    std::fill_n(&tags_.general[4 * r], 4, 0);
    tagged_ &= ~(1U << r);
  }
}

}  // namespace s370::tools::accuracy
