#include "core/translate/runtime.hpp"

#include "core/cpu/fast_loop.hpp"
#include "core/cpu/step.hpp"

namespace s370::core::translate {
namespace {

constexpr Lanes in_each(u32 value) { return {{value, value, value, value}}; }

fpu::Uint128 left_justified(const State& state, unsigned r) {
  return fpu::Uint128{state.fpr[r]} << 64 | state.fpr[(r + 2) % 8];
}

}  // namespace

Runtime::Runtime(State& state, Frame& frame, const std::vector<SegmentEnd>& segment_ends)
    : state_(state), timer_(timer_of(state)), frame_(frame), segment_ends_(segment_ends) {
  for (unsigned code = 0; code < 4; ++code) frame.codes[code].set(code);
  frame.digits = {0x0FFFFFF000000000, 0x0FFFFFFFFFFFFFF0};
  frame.short_with_guard = 0x0FFFFFFF00000000;
  if (timer_ == nullptr) return;
  frame.transition_cache = timer_->transition_cache();
  frame.spread = in_each(0x02010080);  // a byte of 80 makes a zero
  frame.gather = {{0x01008080, 0x09080504}};
  frame.whole = in_each(~0x7FFU);
  frame.within = in_each(0x700);
  for (u32 length = 1; length < frame.reach.size(); ++length)
    frame.reach[length] = {in_each((length - 1) << 8), in_each(((length - 1) << 8) + sign_bias)};
}

void Runtime::read_timer() {
  frame_.state_id = u64{timer_->state_id()} << 32;
  frame_.sums = 0;
  frame_.apart = {};
  for (std::size_t i = 0; i < timer_->trail().size(); ++i) {
    frame_.firsts.of[i] = timer_->trail()[i].first;
    frame_.reaches.of[i] = timer_->trail()[i].reach + sign_bias;
  }
}

void Runtime::write_timer() {
  timer_->state_id() = static_cast<u32>(frame_.state_id >> 32);
  timer_->add_sums(frame_.sums);
  for (std::size_t i = 0; i < timer_->trail().size(); ++i)
    timer_->trail()[i] = {frame_.firsts.of[i], frame_.reaches.of[i] - sign_bias};
}

void Runtime::run(const u8* gateway, i64 budget) {
  frame_.count_at_end = state_.instructions + budget;
  state_.pending = done;
  if (timer_ != nullptr) read_timer();
  const auto enter = reinterpret_cast<BlockExit (*)(BlockExit)>(const_cast<u8*>(gateway));
  const BlockExit end = enter({state_.address, static_cast<u32>(budget) << 16});
  if (timer_ != nullptr) write_timer();
  state_.address = end.address & address_mask;
  state_.budget = end.word >> 16;
  state_.next_run_end = state_.log.ends.data() + (end.word & 0xFFFF) / sizeof(RunEnd);
}

/// Tells the timer of the first `count` sites of the segment that `site` is in.
void Runtime::pass_segment(const Site& site, std::size_t count, std::array<u32, 3> misses,
                           const std::array<u64, 2>* key, std::optional<u32> target) {
  const TimedInstruction* first = site.timed - (site.index - site.segment);
  instructions_.assign(first, first + count);
  if (target) instructions_.back().branch_to(*target);
  timer_->add_segment(instructions_, misses, key);
}

void Runtime::miss(Runtime& self, u64 first, u64 second) noexcept {
  const auto [last, taken] = self.segment_ends_[(first & 0xFFFF) - 1];
  const auto lane = [&](int i) { return static_cast<u32>(first >> 16 * i & 0xFFFF); };
  const std::array key{first, second};
  self.write_timer();
  self.pass_segment(*last, last->index + 1 - last->segment, {lane(1), lane(2), lane(3)}, &key,
                    taken ? std::optional{static_cast<u32>(second)} : std::nullopt);
  self.read_timer();
}

inline Outcome Runtime::run_handler(const Site& site, unsigned length, bool quick) {
  const u32 address = site.instruction.address;
  if (frame_.declined) return leave_fast_loop;
  const Cpu cpu{&state_, address + length, static_cast<u8>(length), quick};
  const Opcode& row = *site.opcode;
  const u8* bytes = &state_.storage[address];
  if (!site.self_modified && !state_.strict_alignment) return row.execute(cpu, site.fields);
  const bool same_row =
      bytes[0] == row.code && (bytes[1] & row.reserved) == 0 && row.extension_mask == 0;
  return same_row && !state_.strict_alignment ? row.execute(cpu, decode_fields(row.syntax, bytes))
                                              : interpret(cpu, fetch_instruction(state_, address));
}

/// A guarded store is done here too, if the slice may go on after it.
Outcome Runtime::complete(const Site& site, Outcome outcome, const Instruction& instruction,
                          u32 word) {
  frame_.declined = code_changed = false;
  if (outcome.kind != Outcome::Kind::retry) return outcome;
  if (!may_store_in_slice(state_, instruction)) return leave_fast_loop;
  state_.current = frame_.count_at_end - (word >> 16) + site.index;
  outcome = run_handler(site, instruction.length(), false);
  refresh_mirror(state_);
  return outcome;
}

/// Leaves the block: after the instruction if it completed, else before it with `outcome` pending.
BlockExit Runtime::exit_after(const Site& site, const Instruction& instruction, Outcome outcome,
                              u32 word) {
  word -= u32{site.index} << 16;
  if (outcome.kind == Outcome::Kind::next)
    return {(instruction.address + instruction.length()) & address_mask, word - 0x10000};
  if (outcome.kind == Outcome::Kind::branch) {
    word -= 0x10000;
    state_.log.ends[(word & 0xFFFF) / sizeof(RunEnd)] = {.target = outcome.value,
                                                         .budget = static_cast<u16>(word >> 16)};
    return {outcome.value, word + u32{sizeof(RunEnd)}};
  }
  state_.pending = outcome;
  state_.pending_instruction = instruction;
  return {instruction.address | BlockExit::leave, word};
}

/// Tells the timer of the segment so far, as the block will not reach its end.
BlockExit Runtime::stop_timed(const Site& site, Outcome outcome, const std::array<u32, 2>& operands,
                              u32 word) {
  write_timer();
  const auto [a, b, c, unused] = frame_.apart.of;
  pass_segment(site, site.index - site.segment, {a & 0xFFFF, b & 0xFFFF, c & 0xFFFF}, nullptr, {});
  if (outcome.kind != Outcome::Kind::leave) {
    TimedInstruction last = *site.timed;
    if (!timer_->profile().serial()) last.operands = operands;
    if (outcome.kind == Outcome::Kind::branch) last.branch_to(outcome.value);
    timer_->add(last);
  }
  read_timer();
  return exit_after(site, site.instruction, outcome, word);
}

BlockExit Runtime::execute_timed(const Site& site, u32 word) {
  const auto operands = site.fields.addresses(site.opcode->syntax, state_.gpr);
  Outcome outcome = run_handler(site, site.instruction.length(), true);
  if (!outcome) return {BlockExit::in_place};
  outcome = complete(site, outcome, site.instruction, word);
  return outcome || code_changed ? stop_timed(site, outcome, operands, word)
                                 : BlockExit{BlockExit::in_place};
}

/// Under a serial model, adds the cycles by which the data make it differ from Site::usual_cycles.
BlockExit Runtime::execute_with_data_cost(const Site& site, u32 word) {
  const Cpu cpu{&state_};
  const Fields& f = site.fields;
  const bool rr = site.opcode->syntax == Syntax::rr;
  TimedInstruction timed = *site.timed;
  timed.note_operands(state_.gpr);
  const fpu::Uint128 first = left_justified(state_, f.r1 % 8);
  const fpu::Uint128 second =
      rr ? left_justified(state_, f.r2 % 8) : fpu::Uint128{cpu.fetch<u64>(timed.operands[0])} << 64;
  const Outcome outcome =
      complete(site, run_handler(site, site.instruction.length(), true), site.instruction, word);
  const bool goes_on = !outcome && !code_changed;
  if (outcome.kind != Outcome::Kind::leave && (site.cost_cache == nullptr || !goes_on)) {
    timed.zero_code = state_.condition.code() == 0;
    timer_->add_cycles(serial_cycles(timer_->profile(), timed, first, second, state_.program_mask) -
                       site.usual_cycles);
  }
  return goes_on ? BlockExit{BlockExit::in_place} : stop_timed(site, outcome, {}, word);
}

/// For an instruction that is in no segment: there is no timer, or its bytes are not known.
inline BlockExit Runtime::execute_alone(const Site& site, u32 word) {
  const u32 address = site.instruction.address;
  const unsigned length = instruction_length(state_.storage[address]);
  const bool resized = length != site.instruction.length();
  if (resized) guard_code(state_, address, length, guard::self_modified);
  Outcome outcome = run_handler(site, length, true);
  if (!outcome && !resized) return {BlockExit::in_place};
  if (outcome.kind == Outcome::Kind::branch)
    return exit_after(site, site.instruction, outcome, word);
  const Instruction instruction = fetch_instruction(state_, address);
  outcome = complete(site, outcome, instruction, word);
  return outcome || resized || code_changed ? exit_after(site, instruction, outcome, word)
                                            : BlockExit{BlockExit::in_place};
}

BlockExit Runtime::execute_self_modified_timed(const Site& site, u32 word) {
  TimedInstruction timed =
      TimedInstruction::of(fetch_instruction(state_, site.instruction.address));
  if (timed.opcode == nullptr || timed.opcode->has_hidden_work())
    return exit_after(site, site.instruction, leave_fast_loop, word);
  timed.note_operands(state_.gpr);
  const BlockExit exit = execute_alone(site, word);
  if (state_.pending.kind == Outcome::Kind::leave) return exit;
  if (exit.address != BlockExit::in_place && (exit.word & 0xFFFF) != (word & 0xFFFF))
    timed.branch_to(exit.address);
  write_timer();
  timer_->add(timed);
  read_timer();
  return exit;
}

BlockExit Runtime::fall_back(Runtime& self, const Site& site, u32 word) noexcept {
  if (site.timed == nullptr) return self.execute_alone(site, word);
  if (site.self_modified) return self.execute_self_modified_timed(site, word);
  return site.dependence == Dependence::none ? self.execute_timed(site, word)
                                             : self.execute_with_data_cost(site, word);
}

}  // namespace s370::core::translate
