// Keeps the translations: makes them, finds them, and drops them when their code changes.
#include <algorithm>
#include <deque>
#include <map>
#include <memory>
#include <utility>

#include "core/cpu/fast_loop.hpp"
#include "core/cpu/translation.hpp"
#include "core/translate/arena.hpp"
#include "core/translate/runtime.hpp"

namespace s370::core::translate {
namespace {

// When any of these is reached, all is translated afresh.
constexpr std::size_t max_code = Arena::capacity - (256 << 10);
constexpr std::size_t max_sites = 400'000;
constexpr std::size_t max_segment_ends = 0xFFFF - 2 * max_block;
constexpr std::size_t max_store_counts = 100'000;

class Translator final : public Translation {
 public:
  Translator(State& state, std::unique_ptr<void, Unmap> frame, Arena arena)
      : state_(state), frame_memory_(std::move(frame)), arena_(std::move(arena)) {}

  bool translate(u32 address) override {
    if (arena_.used > max_code || sites_ > max_sites ||
        context_.segment_ends.size() > max_segment_ends || store_counts_.size() > max_store_counts)
      forget_code(state_);
    Block block = read_block(state_, address, store_counts_);
    if (block.sites.empty()) return true;
    if (arena_.used == 0 && !assemble([&](Emitter& a) {
          context_.gateways =
              a.write_gateways(&runtime_, reinterpret_cast<void*>(&Runtime::fall_back),
                               reinterpret_cast<void*>(&Runtime::miss));
        }))
      return false;
    const Block& kept = blocks_.emplace_back(std::move(block));
    const auto start = static_cast<u32>(arena_.used);
    if (!assemble([&](Emitter& a) { a.write_block(kept); })) return false;

    for (const Site& site : kept.sites)
      guard_code(state_, site.instruction.address, site.instruction.length(),
                 site.self_modified ? guard::self_modified : guard::translated);
    state_.guards[address] |= guard::entry;
    undecode(state_, address);
    frame_.entries[address / 2] = start;
    ends_[address] = kept.sites.back().next();
    sites_ += kept.sites.size();
    ++counts.blocks;
    counts.code_bytes = arena_.used;
    return true;
  }

  bool run(i64 budget) override {
    if (!arena_.seal()) return false;
    runtime_.run(arena_.base() + context_.gateways.enter, budget);
    counts.instructions += budget - state_.budget;
    return true;
  }

  void forget(u32 address) override {
    bool any = false;
    auto block = ends_.lower_bound(address - std::min<u32>(address, 6 * max_block));
    while (block != ends_.end() && block->first <= address) {
      if (block->second <= address) {
        ++block;
        continue;
      }
      frame_.entries[block->first / 2] = 0;
      state_.guards[block->first] &= ~guard::entry;
      undecode(state_, block->first);
      block = ends_.erase(block);
      any = runtime_.code_changed = true;
    }
    if (any) ++store_counts_[address];
  }

  void forget_all() override {
    for (const auto& [address, end] : ends_) frame_.entries[address / 2] = 0;
    if (Timer* timer = timer_of(state_)) timer->clear_transition_cache();
    ends_.clear();
    blocks_.clear();
    store_counts_.clear();
    context_.segment_ends.clear();
    counts.code_bytes = arena_.used = sites_ = 0;
  }

 private:
  /// Any error of asmjit's spoils the code.
  struct Errors : asmjit::ErrorHandler {
    bool any = false;
    void handleError(asmjit::Error /*error*/, const char* /*message*/,
                     asmjit::BaseEmitter* /*origin*/) override {
      any = true;
    }
  };

  bool assemble(auto write) {
    Errors errors;
    asmjit::CodeHolder holder;
    const auto address = reinterpret_cast<u64>(arena_.base() + arena_.used);
    if (holder.init(asmjit::Environment::host(), address) != asmjit::kErrorOk) return false;
    holder.setErrorHandler(&errors);
    Emitter emitter{holder, context_};
    write(emitter);
    const asmjit::CodeBuffer& code = holder.textSection()->buffer();
    return !errors.any && !holder.hasUnresolvedLinks() && holder.relocEntries().empty() &&
           arena_.add({code.data(), code.size()});
  }

  State& state_;
  std::unique_ptr<void, Unmap> frame_memory_;
  Frame& frame_ = *static_cast<Frame*>(frame_memory_.get());
  Arena arena_;
  EmitContext context_{state_, frame_, arena_.base()};
  Runtime runtime_{state_, frame_, context_.segment_ends};
  std::deque<Block> blocks_;  ///< also those that have been dropped, which may still be running
  std::size_t sites_ = 0;
  std::map<u32, u32> ends_;  ///< of the blocks in use, by their addresses
  StoreCounts store_counts_;
};

}  // namespace
}  // namespace s370::core::translate

using namespace s370::core;

bool s370_can_translate() {
  const auto& host = asmjit::CpuInfo::host().features().x86();
  return host.hasAVX() && host.hasBMI() && host.hasBMI2() && host.hasLZCNT() && host.hasMOVBE();
}

Translation* s370_make_translation(State& state) {
  auto frame = translate::map_zeros(sizeof(translate::Frame));
  translate::Arena arena;
  if (!frame || arena.base() == nullptr) return nullptr;
  return new translate::Translator(state, std::move(frame), std::move(arena));
}
