#include "core/debug/snapshot.hpp"

#include <algorithm>
#include <cstring>
#include <span>
#include <utility>

#include <fcntl.h>
#include <unistd.h>

#include "core/cpu/state.hpp"

namespace s370::core {
namespace {

constexpr std::size_t page_size = sizeof(Snapshot::Page);
constexpr Snapshot::Page zero_page{};

/// Linux's entry for each page of the host from `first` on. Nothing if it does not tell. mincore
/// would take a page that is swapped out for one that was never touched.
std::vector<u64> page_map(std::uintptr_t first, std::size_t count) {
  if (std::cmp_not_equal(sysconf(_SC_PAGESIZE), page_size)) return {};
  const int file = open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
  if (file < 0) return {};
  std::vector<u64> entries(count);
  const auto got = pread(file, entries.data(), count * 8, static_cast<off_t>(first * 8));
  close(file);
  if (std::cmp_not_equal(got, count * 8)) return {};
  return entries;
}

/// Calls `visit(number, bytes)` for each page of storage that may not be all zeros. They are cut as
/// the host's are, so that looking at one does not touch the next.
void each_touched_page(const State& state, auto visit) {
  const auto own = reinterpret_cast<std::uintptr_t>(&state) / page_size;
  const auto begin = reinterpret_cast<std::uintptr_t>(state.storage.data());
  const std::size_t skew = begin % page_size;
  const std::size_t before = begin / page_size - own;
  const std::vector<u64> map = page_map(own, before + Snapshot::page_count);
  const auto in_use = [&](std::size_t i) { return map[i] >> 62 != 0; };  // present or swapped
  // The registers are in use; under an emulator, the map may be of other addresses.
  const bool told = !map.empty() && in_use(0);
  for (std::size_t i = 0; i < Snapshot::page_count; ++i) {
    if (told && !in_use(before + i)) continue;
    const std::size_t first = std::max(i * page_size, skew) - skew;
    const std::size_t end = std::min<std::size_t>((i + 1) * page_size - skew, storage_size);
    visit(i, std::span{state.storage}.subspan(first, end - first));
  }
}

}  // namespace

const u8* Snapshot::page(std::size_t number) const {
  return (pages_[number] ? *pages_[number] : zero_page).data();
}

Snapshot::Snapshot(const Machine& machine, const Supervisor* supervisor, const Snapshot* earlier)
    : registers_(machine.registers()),
      rest_(capture_state(machine, supervisor)),
      recent_(recent_instructions(machine.state())) {
  if (earlier != nullptr) pages_ = earlier->pages_;
  pages_.resize(page_count);
  each_touched_page(machine.state(), [&](std::size_t i, std::span<const u8> now) {
    if (std::memcmp(now.data(), page(i), now.size()) == 0) return;
    const auto copy = std::make_shared<Page>();
    std::ranges::copy(now, copy->begin());
    pages_[i] = copy;
  });
}

void Snapshot::restore(Machine& machine, Supervisor* supervisor) const {
  State& state = machine.state();
  each_touched_page(state, [&](std::size_t i, std::span<const u8> now) {
    const u8* then = page(i);
    if (std::memcmp(now.data(), then, now.size()) == 0) return;
    for (std::size_t first = 0; first < now.size(); ++first) {
      std::size_t end = first;
      while (end < now.size() && now[end] != then[end]) ++end;
      if (end == first) continue;
      machine.write(static_cast<u32>(&now[first] - state.storage.data()),
                    {then + first, end - first});
      first = end;
    }
  });
  machine.set_registers(registers_);
  take_back(machine, supervisor, rest_);
  set_history(state, recent_);
}

std::size_t Snapshot::bytes_beyond(const Snapshot& earlier) const {
  std::size_t bytes =
      page_count * sizeof pages_[0] + rest_.system_bytes + recent_.size() * sizeof recent_[0];
  for (std::size_t i = 0; i < page_count; ++i)
    bytes += pages_[i] != earlier.pages_[i] ? page_size : 0;
  return bytes;
}

}  // namespace s370::core
