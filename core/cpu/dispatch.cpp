#include "core/cpu/dispatch.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "core/cpu/cycle_counter.hpp"
#include "core/cpu/fast_loop.hpp"
#include "core/cpu/step.hpp"
#include "core/cpu/translation.hpp"

namespace s370::core {
namespace {

/// Entries to an address before it is translated: about as many as repay the translation.
constexpr unsigned hot_threshold = 250;

bool is_serial(const State& state) {
  return state.counter != nullptr && state.counter->needs_steps;
}

/// The serial engine needs to hear the arithmetic, but not the stores.
std::optional<Stop> step_serially(State& state) {
  thread_local Executed scratch;
  scratch.arithmetic.clear();
  const Describing describing{state, scratch, false};
  return step_carefully(state);
}

/// Takes one careful step; under a break filter, stops so that the debugger can take it.
std::optional<Stop> step_or_stop(State& state) {
  if (state.break_filter != nullptr) return Stop{Stop::Reason::trap};
  if (!is_serial(state)) return step_carefully(state);
  return step_serially(state);
}

/// Counts what a slice from `start` has run, and finishes the instruction that ended it early.
std::optional<Stop> finish_slice(State& state, u32 start, i64 budget) {
  const bool unfinished = state.pending && state.pending.kind != Outcome::Kind::leave;
  const i64 count = budget - state.budget;
  const std::span ends{state.log.ends.data(), state.next_run_end};
  if (count != 0 || unfinished) state.history.runs.push({state.instructions, {start}, false});
  for (const RunEnd& end : ends.last(std::min(ends.size(), History::length + 1))) {
    state.history.runs.push({state.instructions + budget - end.budget, {end.target}, false});
  }
  state.instructions += count;
  state.current = state.instructions + u64{unfinished} - 1;

  if (!state.pending) return {};
  if (unfinished) {
    const Outcome outcome = state.pending;
    const auto stop = conclude(state, state.pending_instruction, outcome);
    if (stop || state.break_filter == nullptr || outcome.kind != Outcome::Kind::program_check)
      return stop;
    return Stop{Stop::Reason::trap, static_cast<u16>(outcome.value)};
  }
  if (auto stop = stop_before_fetch(state)) return stop;
  return step_or_stop(state);
}

void give_up_translating(State& state) {
  forget_code(state);
  state.engine = Engine::interpret;
}

void translate_at(State& state, u32 address) {
  if (address % 2 != 0 || (state.guards[address] & guard::entry) != 0) return;
  if (state.translation == nullptr && can_translate() &&
      (state.counter == nullptr || state.counter->allows_translation()))
    state.translation = s370_make_translation(state);
  if (state.translation == nullptr || !state.translation->translate(address))
    give_up_translating(state);
}

/// Counts a branch to this address, and translates from there once it is hot.
void count_entry(State& state, u32 address) {
  if (state.engine != Engine::automatic) return;
  auto& [known, count] = state.entry_counts[address * 0x9E3779B1 >> 20];
  if (std::exchange(known, address) != address) count /= 2;
  if (++count < hot_threshold) return;
  count = 0;
  translate_at(state, address);
}

std::optional<Stop> run_translated(State& state, u64 max_instructions) {
  const u32 start = state.address;
  const auto budget = static_cast<i64>(std::min<u64>(max_instructions, translated_slice));
  if (!state.translation->run(budget)) {
    give_up_translating(state);
    return {};
  }
  if (state.budget == budget && !state.pending) return step_or_stop(state);
  const auto stop = finish_slice(state, start, budget);
  if (is_serial(state)) count_entry(state, state.address);
  return stop;
}

std::optional<Stop> run_interpreted(State& state, u64 max_instructions) {
  const u32 start = state.address;
  const auto budget = static_cast<i64>(std::min(max_instructions, safe_slice));
  run_fast_loop(state, budget);
  const std::span ends{state.log.ends.data(), state.next_run_end};
  if (state.counter != nullptr) {
    const bool unfinished = state.pending && state.pending.kind != Outcome::Kind::leave;
    state.counter->add_slice(start, budget - state.budget + i64{unfinished}, state.log, ends.size(),
                             budget);
  }
  const auto stop = finish_slice(state, start, budget);
  count_entry(state, start);
  for (const RunEnd& end : ends) count_entry(state, end.target);
  return stop;
}

/// Runs a slice, a careful step, or one after the other.
std::optional<Stop> run_some(State& state, u64 budget) {
  const u32 address = state.address;
  if (state.psw.key() != 0 || address % 2 != 0 || state.installed != storage_size)
    return step_or_stop(state);
  if (state.history.crowded()) settle_history(state);
  if (state.engine == Engine::translate) translate_at(state, address);
  if ((state.guards[address] & guard::entry) != 0) return run_translated(state, budget);
  if (!is_serial(state))
    return run_interpreted(state, state.engine == Engine::translate ? 1 : budget);
  // A block can start only after a branch, or after an EX, which is never translated here.
  const u8 code = state.storage[address];
  const auto stop = step_or_stop(state);
  if (state.address != address + instruction_length(code) || code == execute_code)
    count_entry(state, state.address);
  return stop;
}

/// How many instructions may run before the clock must be read again; none once it shows `alarm`.
/// MVCL and CLCL may take any time, but they are careful steps, after which it is read anyway.
u64 instructions_before(const State& state, u64 alarm) {
  const u64 now = time_of_day(state);
  if (now >= alarm) return 0;
  const u64 longest = state.counter != nullptr ? state.counter->longest_instruction : 0;
  return std::max<u64>((alarm - now) / std::max(longest, clock_microsecond), 1);
}

}  // namespace

bool can_translate() { return s370_can_translate != nullptr && s370_can_translate(); }

Stop run_until(State& state, u64 budget, std::optional<u64> alarm) {
  const u64 start = state.instructions;
  while (true) {
    if (auto stop = stop_before_fetch(state)) return *stop;
    u64 left = budget - (state.instructions - start);
    if (alarm) left = std::min(left, instructions_before(state, *alarm));
    if (left == 0 || (state.halt != nullptr && *state.halt != 0)) return {};
    if (auto stop = run_some(state, left)) return *stop;
  }
}

}  // namespace s370::core
