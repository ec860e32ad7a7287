// The timer's side of translated code.
#include <cstdlib>
#include <new>
#include <span>
#include <utility>

#include "core/timing/timer.hpp"

namespace s370::core {

/// Zeros from calloc cost nothing until they are touched.
TransitionCache* Timer::transition_cache() {
  if (!cache_) cache_.reset(static_cast<TransitionCache*>(std::calloc(1, sizeof(TransitionCache))));
  if (!cache_) throw std::bad_alloc();
  return cache_.get();
}

void Timer::fold_use(TransitionCache::Use& use) {
  if (use.count != 0)
    memo_.find(use.transition, use.signature).count += std::exchange(use.count, 0);
}

void Timer::clear_transition_cache() {
  for (const u16 index : std::exchange(cache_slots_in_use_, {})) {
    fold_use(cache_->uses[index]);
    cache_->all[index] = {};
  }
}

void Timer::add_sums(u64 sums) {
  constexpr u64 field = (1 << CachedTransition::defaulted_shift) - 1;
  totals_.operations += sums & field;
  totals_.defaulted += sums >> CachedTransition::defaulted_shift & field;
  totals_.next_issue +=
      static_cast<i64>(sums) >> CachedTransition::cycles_shift;  // data can make the sum negative
}

void Timer::add_segment(std::span<const TimedInstruction> instructions,
                        const std::array<u32, 3>& apart, const std::array<u64, 2>* key) {
  if (instructions.empty()) return;
  if (memo_.full()) {  // clearing it makes the state id in the key stale
    make_room();
    key = nullptr;
  }
  const Totals before = totals_;
  TransitionCache::Use use{};
  if (profile_->serial()) {
    for (const TimedInstruction& timed : instructions) add_serially(timed);
  } else {
    const Segment& segment = segment_of(instructions);
    use.transition = Transition::key_of(segment.number, state_id_);
    for (u32 fetch = 16; fetch-- > 16 - segment.fetches;) {
      for (std::size_t store = trail_.size(); store-- > 0;)
        use.signature = use.signature << 1 | (~apart[store] >> fetch & 1);
    }
    follow(segment, use.signature);
  }
  const u64 cycles = totals_.next_issue - before.next_issue;
  if (key == nullptr || cycles >= CachedTransition::max_cycles) return;
  const u64 index = TransitionCache::index_of(*key);
  if (cache_->all[index].key[0] == 0) cache_slots_in_use_.push_back(static_cast<u16>(index));
  cache_->all[index] = {*key, u64{state_id_} << 32,
                        cycles << CachedTransition::cycles_shift |
                            (totals_.defaulted - before.defaulted)
                                << CachedTransition::defaulted_shift |
                            (totals_.operations - before.operations)};
  if (!tallies_) return;
  fold_use(cache_->uses[index]);
  cache_->uses[index] = use;
}

}  // namespace s370::core
