#include "core/timing/timer.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "core/cpu/step.hpp"
#include "core/timing/serial.hpp"
#include "core/timing/tallies.hpp"

namespace s370::core {
namespace {

constexpr u32 max_segment = 64;
constexpr u32 no_target = storage_size;
constexpr int run_index_bits = 12;

/// Adds the segment's stores to the trail as well.
u64 signature_of(const Segment& segment, const std::array<u32, 2>* operands, auto& trail) {
  u64 signature = 0;
  for (const Segment::Access& access : segment.accesses) {
    const Extent where = access.at(*(operands - access.instruction));
    if (access.stores) {
      push_store(trail, where);
    } else {
      signature |= stores_met(trail, where) << access.shift;
    }
  }
  return signature;
}

/// In units of the time-of-day clock. It allows for an EX with its subject, the stages of the
/// pipeline, and an interruption.
u64 longest_instruction_of(const Profile& profile) {
  constexpr unsigned stages = 4;
  double most = most_cycles(profile.fallback);
  for (const Cost& cost : profile.costs) most = std::max(most, most_cycles(cost));
  most += profile.index + profile.fetch + profile.store + profile.loop_branch + stages;
  return static_cast<u64>((2 * most + profile.interruption) * profile.cycle_nanoseconds *
                          clock_microsecond / 1000);
}

}  // namespace

void attach_timer(State& state, std::shared_ptr<const Profile> profile) {
  state.counter = new Timer(state.storage.data(), state.code_version, std::move(profile));
}

Timer::Timer(const u8* storage, const u64& code_version, std::shared_ptr<const Profile> profile)
    : storage_(storage),
      code_version_(code_version),
      profile_(std::move(profile)),
      defaulted_rows_(opcodes().size() / 32 + 1),
      trail_(profile_->store_buffers),
      pipeline_(*profile_) {
  needs_steps = profile_->serial();
  longest_instruction = longest_instruction_of(*profile_);
  pipeline_.save(scratch_);
  state_id_ = memo_.id_of(scratch_);
}

void Timer::count(const TimedInstruction& timed, u32& operations, u32& defaulted) {
  if (timed.opcode == nullptr) return;
  const Arithmetic kind = timed.opcode->arithmetic;
  operations +=
      u32{timed.opcode->has_steps() && kind != Arithmetic::compare && kind != Arithmetic::round};
  if (profile_->cost_of(timed.opcode).listed) return;
  ++defaulted;
  const auto row = timed.opcode - opcodes().data();
  defaulted_rows_[row / 32] |= 1U << row % 32;
}

void Timer::add_serially(const TimedInstruction& timed) {
  u32 operations = 0;
  u32 defaulted = 0;
  count(timed, operations, defaulted);
  totals_.operations += operations;
  totals_.defaulted += defaulted;
  Schedule& own = serial_schedule_;
  own.clear();
  Schedule* described = tallies_ || schedule != nullptr ? &own : nullptr;
  const u64 begin = totals_.next_issue;
  u64& end = totals_.next_issue;
  if (timed.part != TimedInstruction::Part::interruption) {
    end += serial_cycles(*profile_, timed, begin, described);
  } else if ((end += profile_->interruption) != begin && described != nullptr) {
    described->phases.push_back({Activity::interruption, begin, end});
    described->holds.push_back({Resource::instruction_unit, begin, end});
  }
  if (tallies_) tally(*tallies_, timed, static_cast<i64>(end - begin), own, 1);
  if (schedule == nullptr) return;
  schedule->phases.insert(schedule->phases.end(), own.phases.begin(), own.phases.end());
  schedule->holds.insert(schedule->holds.end(), own.holds.begin(), own.holds.end());
}

void Timer::add(const TimedInstruction& timed) {
  if (profile_->serial()) return add_serially(timed);
  make_room();
  const Segment& segment = segment_of({&timed, 1});
  if (schedule != nullptr) {
    TimedInstruction met = timed;
    for (const Segment::Access& access : segment.accesses) {
      if (!access.stores) met.stores |= stores_met(trail_, access.at(timed.operands));
    }
    pipeline_.restore(memo_.state(state_id_), totals_.next_issue);
    pipeline_.issue(met, schedule);
  }
  pass(segment, &timed.operands);
}

Outcome Timer::execute(Cpu cpu, const Instruction& instruction) {
  State& state = *cpu.state;
  TimedInstruction timed = TimedInstruction::of(instruction);
  const bool has_subject = timed.opcode != nullptr && timed.opcode->flow == Flow::execute;
  if (has_subject)
    timed = TimedInstruction::of({instruction.address, subject_of(state, instruction)->bytes},
                                 TimedInstruction::Part::subject);
  if (timed.opcode != nullptr) timed.note_operands(state.gpr);
  // The work of MVCL and CLCL is what they take off the lengths in their registers.
  const bool in_pairs = timed.opcode != nullptr && timed.opcode->lengths[0] == Length::pair;
  const auto pairs = [&] {
    return storage_operands({timed.opcode, timed.fields}, std::span{state.gpr}.first<16>());
  };
  std::array<StorageOperand, 2> before;
  if (in_pairs) before = pairs();

  const Outcome outcome = execute_fetched(cpu, instruction);
  if (outcome.kind == Outcome::Kind::unsupported) return outcome;
  if (outcome.kind == Outcome::Kind::branch) timed.branch_to(outcome.value);
  timed.zero_code = state.condition.code() == 0;
  if (state.executed != nullptr) timed.steps = state.executed->arithmetic;
  if (in_pairs) {
    const auto after = pairs();
    timed.operands = {before[0].address, before[1].address};
    timed.lengths = {before[0].length - after[0].length, before[1].length - after[1].length};
    timed.bytes = std::max(timed.lengths[0], timed.lengths[1]);
  }
  if (has_subject) add(TimedInstruction::of(instruction));
  add(timed);
  return outcome;
}

void Timer::add_interruption(const Instruction& instruction) {
  add(TimedInstruction::of(instruction, TimedInstruction::Part::interruption));
}

const Segment& Timer::segment_of(std::span<const TimedInstruction> instructions) {
  bool fresh = false;
  Segment& segment = memo_.segment_of(instructions, fresh);
  if (!fresh) return segment;
  for (const TimedInstruction& timed : instructions) {
    const auto i = static_cast<u8>(&timed - instructions.data());
    count(timed, segment.operations, segment.defaulted);
    if (!profile_->overlapped) continue;
    const Usage usage = usage_of(timed);
    const auto shift = static_cast<u8>(segment.fetches * trail_.size());
    const auto extent = [&](int operand) {
      return Extent{-timed.lead(operand) << 8, (timed.lengths[operand] - 1) << 8};
    };
    for (u8 operand = 0; operand < 2; ++operand) {
      if (usage.fetches[operand])
        segment.accesses.push_back({i, operand, false, shift, extent(operand)});
    }
    if (usage.stores) segment.accesses.push_back({i, 0, true, 0, extent(0)});
    if (usage.fetches_any()) ++segment.fetches;
  }
  return segment;
}

inline void Timer::pass(const Segment& segment, const std::array<u32, 2>* operands) {
  u64 signature = 0;
  if (trail_.size() == 3) {  // IBM's number of store buffers; these stay in registers
    std::array trail{trail_[0], trail_[1], trail_[2]};
    signature = signature_of(segment, operands, trail);
    for (std::size_t i = 0; i < 3; ++i) trail_[i] = trail[i];
  } else {
    signature = signature_of(segment, operands, trail_);
  }
  follow(segment, signature);
}

void Timer::follow(const Segment& segment, u64 signature) {
  Transition* transition = &memo_.find(Transition::key_of(segment.number, state_id_), signature);
  if (transition->key == 0) transition = &learn_transition(segment, signature);
  ++transition->count;
  state_id_ = transition->to_state;
  totals_.next_issue += transition->cycles;
  totals_.operations += segment.operations;
  totals_.defaulted += segment.defaulted;
}

/// Calls `issue` for each of the segment's instructions, with its part of the signature.
void Timer::replay(const Segment& segment, u64 signature, auto issue) {
  auto access = segment.accesses.begin();
  for (std::size_t i = 0; i < segment.instructions.size(); ++i) {
    TimedInstruction timed = segment.instructions[i];
    for (; access != segment.accesses.end() && access->instruction == i; ++access) {
      if (!access->stores)
        timed.stores = signature >> access->shift & ~u64{0} >> (64 - trail_.size());
    }
    issue(timed);
  }
}

[[gnu::noinline]] Transition& Timer::learn_transition(const Segment& segment, u64 signature) {
  pipeline_.restore(memo_.state(state_id_), 0);
  if (profile_->overlapped)
    replay(segment, signature,
           [&](const TimedInstruction& timed) { pipeline_.issue(timed, nullptr); });
  pipeline_.save(scratch_);
  return memo_.add({Transition::key_of(segment.number, state_id_), signature,
                    memo_.id_of(scratch_) & 0xFF'FFFF, pipeline_.now() & 0xFF'FFFF'FFFF});
}

/// A segment ends when its signature is full.
[[gnu::noinline]] void Timer::learn_run(KnownRun& run, u32 address, u32 count, u32 target) {
  instructions_.clear();
  run.bytes.clear();
  for (std::size_t bits = 0;
       instructions_.size() < std::min(count, max_segment) && bits + trail_.size() <= 64;) {
    const u8* bytes = &storage_[address];
    const unsigned length = instruction_length(*bytes);
    run.bytes.insert(run.bytes.end(), bytes, bytes + length);
    Instruction instruction{address};
    std::copy_n(bytes, length, instruction.bytes.begin());
    instructions_.push_back(TimedInstruction::of(instruction));
    if (usage_of(instructions_.back()).fetches_any()) bits += trail_.size();
    if ((address += length) >= storage_size) break;
  }
  if (instructions_.size() == count && target != no_target) instructions_.back().branch_to(target);
  run.segment = &segment_of(instructions_);
}

inline void Timer::add_run(u32 address, u32 count, u32 target, const std::array<u32, 2>* operands) {
  while (count != 0) {
    const u64 key = u64{address} << 40 | (count > max_segment ? 0xFF : u64{target} << 8 | count);
    KnownRun& run = runs_[key * 0x9E3779B97F4A7C15 >> (64 - run_index_bits)];
    if (run.key != key || run.code_version != code_version_) [[unlikely]] {
      if (run.key != key ||
          std::memcmp(run.bytes.data(), &storage_[address], run.bytes.size()) != 0)
        learn_run(run, address, count, target);
      run.key = key;
      run.code_version = code_version_;
    }
    pass(*run.segment, operands);
    const auto added = static_cast<u32>(run.segment->instructions.size());
    count -= added;
    operands -= added;
    address = (address + run.bytes.size()) & address_mask;
  }
}

void Timer::add_slice(u32 address, i64 count, const SliceLog& log, std::size_t ends, i64 budget) {
  make_room();
  runs_.resize(std::size_t{1} << run_index_bits);
  const i64 left = budget - count;
  for (const RunEnd& end : std::span{log.ends}.first(ends)) {
    add_run(address, static_cast<u32>(budget - end.budget),
            end.executes != 0 ? no_target : end.target, &log.operands[budget]);
    if (end.executes != 0) [[unlikely]] {
      const TimedInstruction subject =
          TimedInstruction::of({(end.target - 4) & address_mask, log.subjects[end.budget + 1]},
                               TimedInstruction::Part::subject);
      pass(segment_of({&subject, 1}), &log.operands[end.budget + 1]);
    }
    address = end.target;
    budget = end.budget;
  }
  add_run(address, static_cast<u32>(budget - left), no_target, &log.operands[budget]);
}

void Timer::make_room() {
  if (memo_.full()) clear_memo();
}

void Timer::clear_memo() {
  clear_transition_cache();
  fold_counts();
  scratch_ = memo_.state(state_id_);
  memo_.clear();
  runs_.clear();
  state_id_ = memo_.id_of(scratch_);
}

Totals Timer::totals() {
  u64& rest = memo_.cycles_to_finish(state_id_);
  if (rest == 0 && profile_->overlapped) {
    pipeline_.restore(memo_.state(state_id_), 0);
    rest = pipeline_.finish();
  }
  totals_.cycles = totals_.next_issue + rest;
  return totals_;
}

std::optional<fpu::Uint128> Timer::picoseconds() {
  if (!profile_->timed()) return {};
  return fpu::Uint128{cycles()} *
         static_cast<u64>(std::llround(profile_->cycle_nanoseconds * 1000));
}

void Timer::forecast(Schedule& rest) {
  pipeline_.restore(memo_.state(state_id_), totals_.next_issue);
  pipeline_.finish(&rest);
}

std::vector<std::string_view> Timer::defaulted_mnemonics() const {
  std::vector<std::string_view> names;
  for (std::size_t i = 0; i < opcodes().size(); ++i) {
    if ((defaulted_rows_[i / 32] >> i % 32 & 1) != 0) names.push_back(opcodes()[i].mnemonic);
  }
  return names;
}

/// Each transition is looked at once, however often it ran.
void Timer::fold_counts() {
  for (const u16 index : cache_slots_in_use_) fold_use(cache_->uses[index]);
  Schedule cycles;
  for (Transition& transition : memo_.transitions()) {
    const u64 times = std::exchange(transition.count, 0);
    if (times == 0 || !tallies_) continue;
    pipeline_.restore(memo_.state(transition.from_state()), 0);
    u64 finish = pipeline_.finish();
    replay(memo_.segment(transition.segment()), transition.signature,
           [&](const TimedInstruction& timed) {
             cycles.clear();
             if (profile_->overlapped) pipeline_.issue(timed, &cycles);
             const u64 before = std::exchange(finish, pipeline_.finish());
             tally(*tallies_, timed, static_cast<i64>(finish - before), cycles, times);
           });
  }
}

void Timer::start_tallies() {
  fold_counts();
  tallies_.emplace();
}

Tallies Timer::tallies() {
  fold_counts();
  Tallies all = tallies_.value_or(Tallies{});
  Schedule rest;
  forecast(rest);
  tally(all, rest, 1);
  return all;
}

Totals Timer::save(std::vector<u32>& words) {
  words = memo_.state(state_id_);
  for (const Extent& store : trail_) words.insert(words.end(), {store.first, store.reach});
  words.insert(words.end(), defaulted_rows_.begin(), defaulted_rows_.end());
  return totals_;
}

void Timer::restore(const Totals& totals, std::span<const u32> words) {
  totals_ = totals;
  const auto rows = words.last(defaulted_rows_.size());
  // A row is marked only when a segment is new, so the segments go with the marks.
  if (!std::ranges::equal(rows, defaulted_rows_)) clear_memo();
  std::ranges::copy(rows, defaulted_rows_.begin());
  words = words.first(words.size() - rows.size());
  const auto trail = words.last(2 * trail_.size());
  for (std::size_t i = 0; i < trail_.size(); ++i) trail_[i] = {trail[2 * i], trail[2 * i + 1]};
  state_id_ = memo_.id_of({words.begin(), trail.begin()});
}

}  // namespace s370::core
