#include "core/cpu/storage.hpp"

#include <algorithm>

#include "core/cpu/fast_loop.hpp"
#include "core/cpu/translation.hpp"

namespace s370::core {
namespace {

void drop_decoded(State& state, u32 address) {
  const u8 flags = state.guards[address];
  if ((flags & guard::code) == 0) return;
  ++state.code_version;
  if (state.history.patches.pushed == History::max_patches) settle_history(state);
  state.history.patches.push({state.current, address, state.storage[address]});
  state.guards[address] = flags & ~(guard::decoded | guard::translated);
  if ((flags & guard::translated) != 0) state.translation->forget(address);
  if ((flags & guard::decoded) == 0) return;
  for (u32 back = 0; back <= 4; back += 2) undecode(state, (address - back) & address_mask);
}

[[gnu::noinline]] void note_old_bytes(State& state, u32 address, u32 length) {
  auto& before = state.executed->stores.emplace_back(Executed::Store{address}).before;
  before.resize(length);
  for (u32 i = 0; i < length; ++i) before[i] = state.storage[(address + i) & address_mask];
}

}  // namespace

bool store_protected(const State& state, u32 address, u32 length) {
  const unsigned key = state.psw.key();
  for (u32 block = address / key_block_size; block <= (address + length - 1) / key_block_size;
       ++block) {
    const u32 first = block * key_block_size & address_mask;
    if ((state.guards[first] & guard::protect) != 0) return true;
    if (key != 0 && state.keys[first / key_block_size] >> 4 != key) return true;
  }
  return false;
}

void announce_store(State& state, u32 address, u32 length) {
  if (state.note_stores) note_old_bytes(state, address, length);
  if (address < mirror_size || address + length > storage_size) state.mirror_stale = true;
  if (length == 1) return drop_decoded(state, address);
  for (u32 offset = 0; offset < length; offset += mirror_size) {
    const u32 first = (address + offset) & address_mask;
    const u32 count = std::min(length - offset, mirror_size);
    if (!guarded(state, first, count)) continue;
    for (u32 i = 0; i < count; ++i) {
      drop_decoded(state, (first + i) & address_mask);
    }
  }
}

void write_storage(State& state, u32 address, std::span<const u8> bytes) {
  while (!bytes.empty()) {
    address &= address_mask;
    const auto count =
        static_cast<u32>(std::min<std::size_t>(bytes.size(), storage_size - address));
    announce_store(state, address, count);
    std::memcpy(&state.storage[address], bytes.data(), count);
    refresh_mirror(state);
    address += count;
    bytes = bytes.subspan(count);
  }
}

}  // namespace s370::core
