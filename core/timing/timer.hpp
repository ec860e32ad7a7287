// Counts a machine's cycles under one profile.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/cpu/cycle_counter.hpp"
#include "core/timing/cost_cache.hpp"
#include "core/timing/memo.hpp"
#include "core/timing/store_trail.hpp"
#include "core/timing/transition_cache.hpp"

namespace s370::core {

class Timer final : public CycleCounter {
 public:
  /// The timer reads instructions from `storage`. `code_version` changes whenever one does.
  Timer(const u8* storage, const u64& code_version, std::shared_ptr<const Profile> profile);

  const Profile& profile() const { return *profile_; }
  Totals totals();
  /// The mnemonics counted in Totals::defaulted.
  std::vector<std::string_view> defaulted_mnemonics() const;

  /// One instruction, an EX's subject, or an interruption.
  void add(const TimedInstruction& timed);

  Outcome execute(Cpu cpu, const Instruction& instruction) override;
  void add_interruption(const Instruction& instruction) override;
  void add_slice(u32 address, i64 count, const SliceLog& log, std::size_t ends,
                 i64 budget) override;
  u64 cycles() override { return totals().cycles; }
  std::optional<fpu::Uint128> picoseconds() override;

  /// While this is set, add() describes its cycles in it.
  Schedule* schedule = nullptr;
  /// Describes the cycles that are left if nothing more is issued.
  void forecast(Schedule& rest);

  void start_tallies();
  Tallies tallies();

  // For translated code, which does the work of pass() itself unless the transition cache misses.
  bool allows_translation() const override {
    return trail_.size() <= 3 && !(profile_->serial() && tallies_);
  }
  bool has_tallies() const { return tallies_.has_value(); }
  TransitionCache* transition_cache();
  void clear_transition_cache();
  CostCaches& cost_caches() { return cost_caches_; }
  u32& state_id() { return state_id_; }
  StoreTrail& trail() { return trail_; }
  void add_sums(u64 sums);
  void add_cycles(u64 cycles) { totals_.next_issue += cycles; }
  /// The segment's stores are in the trail already. For each store, `apart` has a bit for each
  /// fetch that does not overlap it, the last at bit 15. With a key, the transition is cached.
  void add_segment(std::span<const TimedInstruction> instructions, const std::array<u32, 3>& apart,
                   const std::array<u64, 2>* key);

  /// The totals and these words are all that it takes to go back.
  Totals save(std::vector<u32>& words);
  void restore(const Totals& totals, std::span<const u32> words);

 private:
  /// The first segment of a run of instructions in storage.
  struct KnownRun {
    u64 key = 0;
    u64 code_version = 0;  ///< when the bytes were last seen to be these
    const Segment* segment = nullptr;
    std::vector<u8> bytes;
  };

  void count(const TimedInstruction& timed, u32& operations, u32& defaulted);
  void add_serially(const TimedInstruction& timed);
  const Segment& segment_of(std::span<const TimedInstruction> instructions);
  void add_run(u32 address, u32 count, u32 target, const std::array<u32, 2>* operands);
  void learn_run(KnownRun& run, u32 address, u32 count, u32 target);
  /// The operands of the nth instruction are at `operands[-n]`.
  void pass(const Segment& segment, const std::array<u32, 2>* operands);
  void follow(const Segment& segment, u64 signature);
  void fold_use(TransitionCache::Use& use);
  Transition& learn_transition(const Segment& segment, u64 signature);
  void replay(const Segment& segment, u64 signature, auto issue);
  void fold_counts();
  void make_room();
  void clear_memo();

  const u8* storage_;
  const u64& code_version_;
  std::shared_ptr<const Profile> profile_;
  CostCaches cost_caches_{*profile_};
  Totals totals_;
  std::vector<u32> defaulted_rows_;  ///< a bit for each row of the opcode table
  std::optional<Tallies> tallies_;

  u32 state_id_ = 0;  ///< of the pipeline at totals_.next_issue
  StoreTrail trail_;
  Memo memo_;
  std::vector<KnownRun> runs_;
  std::unique_ptr<TransitionCache, void (*)(void*)> cache_{nullptr, std::free};
  std::vector<u16> cache_slots_in_use_;

  Pipeline pipeline_;  ///< this and the rest are scratch
  Pipeline::Words scratch_;
  std::vector<TimedInstruction> instructions_;
  Schedule serial_schedule_;
};

/// Null if the machine has none.
inline Timer* timer_of(const State& state) { return static_cast<Timer*>(state.counter); }

}  // namespace s370::core
