#include "tests/core/timing/ticking_unit.hpp"

#include <algorithm>
#include <array>
#include <list>
#include <set>
#include <utility>

namespace s370::test {
namespace {

using core::ExecutionUnit;

constexpr int no_tag = -1;
constexpr unsigned code_register = core::condition_code_register;

/// An instruction in flight. Its tag is its place in the program.
struct InFlight {
  enum class Stage { stacked, waiting, executing, storing, finished };

  int tag = 0;
  core::Usage usage;
  Stage stage = Stage::stacked;
  bool has_buffer = false;
  int guess = no_tag;  ///< the branch that it was issued behind
  std::set<int> results{}, stores{};
  std::uint64_t fetch_left = 0, work_left = 0;

  bool floating() const { return core::is_floating(usage.unit); }
};
using Stage = InFlight::Stage;

bool is_floating(unsigned r) { return r >= 16 && r < 20; }

/// Each part of a cycle sees the machine as it was when the cycle began.
class Ticker {
 public:
  Ticker(const core::Profile& profile, const std::vector<core::TimedInstruction>& program)
      : profile_(profile), program_(program), moments_(program.size()) {
    tags_.fill(no_tag);
  }

  std::vector<Moments> run() && {
    for (; next_ < program_.size() || !window_.empty(); ++cycle_) {
      if (issue_left_ == 0 && next_ < program_.size() && may_issue()) {
        issue_left_ = issue_cycles();
        moments_[next_] = {cycle_, cycle_ + issue_left_};
      }
      const std::array decodes{decodable(true), decodable(false)};
      const std::set<int> results = execute();
      for (InFlight* op : decodes) {
        if (op != nullptr) decode(*op);
      }
      end_cycle(results);
      if (issue_left_ != 0 && --issue_left_ == 0) issue();
    }
    return std::move(moments_);
  }

 private:
  unsigned count(auto which) const {
    return static_cast<unsigned>(std::ranges::count_if(window_, which));
  }
  bool in_flight(int tag) const { return std::ranges::count(window_, tag, &InFlight::tag) != 0; }
  std::uint64_t figure(const core::TimedInstruction& timed) const {
    return core::whole_cycles(timed.plain_cycles(profile_.cost_of(timed.opcode)));
  }
  bool closes_loop(const core::TimedInstruction& timed) const {
    return in_loop_ && timed.address() == loop_end_;
  }

  bool may_issue() const {
    const core::TimedInstruction& timed = program_[next_];
    const core::Usage usage = usage_of(timed);
    if (usage.drains && !window_.empty()) return false;
    for (unsigned r = 0; r < 16; ++r) {
      if ((usage.at_issue >> r & 1) != 0 && tags_[r] != no_tag) return false;
    }
    if (usage.branches && in_flight(guess_)) return false;
    if (timed.opcode->flow == core::Flow::condition && usage.reads != 0 &&
        tags_[code_register] != no_tag &&
        !(profile_.conditional_issue && timed.taken == closes_loop(timed)))
      return false;
    if (usage.stores && stores_.size() >= profile_.store_buffers &&
        in_flight(stores_[stores_.size() - profile_.store_buffers]))
      return false;
    if (usage.unit == ExecutionUnit::fixed)
      return count([](auto& o) {
               return o.usage.unit == ExecutionUnit::fixed && o.stage <= Stage::waiting;
             }) < profile_.fixed_stack;
    return !core::is_floating(usage.unit) ||
           (count([](auto& o) { return o.floating() && o.stage == Stage::stacked; }) <
                profile_.operation_stack &&
            (!usage.fetches[0] ||
             count([](auto& o) { return o.has_buffer; }) < profile_.operand_buffers));
  }

  std::uint64_t issue_cycles() const {
    const core::TimedInstruction& timed = program_[next_];
    if (timed.taken && closes_loop(timed) && timed.target == loop_start_)
      return profile_.loop_branch;
    return timed.opcode->is_branch() || usage_of(timed).unit == ExecutionUnit::instruction
               ? figure(timed)
               : 1;
  }

  void issue() {
    const core::TimedInstruction& timed = program_[next_];
    InFlight op{.tag = static_cast<int>(next_++), .usage = usage_of(timed), .guess = guess_};
    op.work_left = op.usage.branches || op.usage.unit == ExecutionUnit::load ? 1 : figure(timed);
    for (int operand = 0; operand < 2; ++operand) {
      if (!op.usage.fetches[operand]) continue;
      op.fetch_left = profile_.fetch;
      op.has_buffer = op.floating();
      for (const InFlight& older : window_) {
        const auto stored = doublewords_of(program_[older.tag], 0);
        if (older.usage.stores &&
            std::ranges::find_first_of(stored, doublewords_of(timed, operand)) != stored.end())
          op.stores.insert(older.tag);
      }
    }
    if (op.usage.stores) stores_.push_back(op.tag);
    rename(op, false);
    if (op.usage.unit == ExecutionUnit::instruction && !op.results.empty()) {
      op.stage = Stage::waiting;
      guess_ = op.tag;
    }
    if (op.usage.unit != ExecutionUnit::instruction || !op.results.empty()) window_.push_back(op);

    const std::uint32_t last = timed.address() + core::instruction_length(timed.opcode->code) - 1;
    if (timed.taken && timed.target <= timed.address() &&
        last / 8 < timed.target / 8 + profile_.instruction_stack) {
      in_loop_ = true;
      loop_start_ = timed.target;
      loop_end_ = timed.address();
    } else if (timed.taken ? timed.target < loop_start_ || timed.target > loop_end_
                           : closes_loop(timed)) {
      in_loop_ = false;
    }
  }

  /// The floating-point registers get their tags at decoding, and the rest at issue.
  void rename(InFlight& op, bool floating) {
    for (unsigned r = 0; r < tags_.size(); ++r) {
      if (is_floating(r) == floating && (op.usage.reads >> r & 1) != 0 && tags_[r] != no_tag)
        op.results.insert(tags_[r]);
    }
    const int copied = op.results.empty() ? no_tag : *op.results.begin();
    for (unsigned r = 0; r < tags_.size(); ++r) {
      if (is_floating(r) != floating || (op.usage.writes >> r & 1) == 0) continue;
      tags_[r] = op.usage.unit == ExecutionUnit::copy          ? copied
                 : op.usage.unit == ExecutionUnit::instruction ? no_tag
                                                               : op.tag;
      short_[r] = program_[op.tag].opcode->result_size == 4;
    }
  }

  InFlight* decodable(bool floating) {
    const auto head = std::ranges::find_if(
        window_, [&](auto& o) { return o.stage == Stage::stacked && o.floating() == floating; });
    if (head == window_.end() || in_flight(head->guess)) return nullptr;
    const ExecutionUnit unit = head->usage.unit;
    if (unit == ExecutionUnit::fixed || unit == ExecutionUnit::store) return &*head;
    const unsigned in_stations =
        count([&](auto& o) { return o.usage.unit == unit && o.stage != Stage::stacked; });
    if (unit == ExecutionUnit::adder && in_stations == profile_.add_stations) return nullptr;
    if (unit == ExecutionUnit::multiplier && in_stations == profile_.multiply_stations)
      return nullptr;
    const core::Opcode& opcode = *program_[head->tag].opcode;
    const bool is_short =
        (opcode.mnemonic[0] == 'L' ? opcode.result_size : opcode.operand_size) == 4;
    const unsigned sink = 16 + program_[head->tag].fields.r1 / 2;
    for (unsigned r = sink; r < sink + (opcode.result_size == 16 ? 2 : 1); ++r) {
      if (tags_[r] != no_tag && short_[r] != is_short) return nullptr;
    }
    return &*head;
  }

  void decode(InFlight& op) {
    rename(op, true);
    op.stage = op.usage.unit == ExecutionUnit::copy ? Stage::finished : Stage::waiting;
  }

  /// Oldest first. Returns the tags whose results exist after this cycle.
  std::set<int> execute() {
    std::set<ExecutionUnit> busy;
    for (const InFlight& op : window_) {
      if (op.stage == Stage::executing && op.usage.unit != ExecutionUnit::adder)
        busy.insert(op.usage.unit);
    }
    std::set<int> results;
    bool bus_taken = false;
    for (InFlight& op : window_) {
      const ExecutionUnit unit = op.usage.unit;
      const bool shared = unit == ExecutionUnit::adder || unit == ExecutionUnit::multiplier ||
                          unit == ExecutionUnit::fixed;
      if (op.stage == Stage::waiting && op.results.empty() && op.stores.empty() &&
          op.fetch_left == 0 && (!shared || busy.insert(unit).second)) {
        op.stage = unit == ExecutionUnit::store ? Stage::storing : Stage::executing;
        if (unit == ExecutionUnit::store) op.work_left = std::max(profile_.store, 1U);
      }
      if (op.stage != Stage::executing && op.stage != Stage::storing) continue;
      if (op.work_left != 0) --op.work_left;
      if (op.work_left != 0 || ((op.usage.writes & 0xF0000) != 0 && std::exchange(bus_taken, true)))
        continue;
      results.insert(op.tag);
      op.stage = op.stage == Stage::executing && op.usage.stores ? Stage::storing : Stage::finished;
      op.work_left = std::max(profile_.store, 1U);
    }
    return results;
  }

  void end_cycle(const std::set<int>& results) {
    for (const int tag : results) std::ranges::replace(tags_, tag, no_tag);
    for (InFlight& op : window_) {
      for (const int tag : results) op.results.erase(tag);
      if (op.stores.empty() && op.fetch_left != 0) --op.fetch_left;
      if (op.usage.unit != ExecutionUnit::load && op.stage != Stage::stacked && op.stores.empty() &&
          op.fetch_left == 0)
        op.has_buffer = false;
      if (op.stage == Stage::finished) moments_[op.tag].finish = cycle_ + 1;
    }
    window_.remove_if([](const InFlight& op) { return op.stage == Stage::finished; });
    for (InFlight& op : window_) std::erase_if(op.stores, [&](int tag) { return !in_flight(tag); });
  }

  const core::Profile& profile_;
  const std::vector<core::TimedInstruction>& program_;
  std::vector<Moments> moments_;
  std::size_t next_ = 0;
  std::uint64_t cycle_ = 0;
  std::uint64_t issue_left_ = 0;
  std::list<InFlight> window_;
  std::array<int, 21> tags_{};
  std::array<bool, 21> short_{};
  std::vector<int> stores_;
  int guess_ = no_tag;
  bool in_loop_ = false;
  std::uint32_t loop_start_ = 0;
  std::uint32_t loop_end_ = 0;
};

}  // namespace

std::vector<std::uint32_t> doublewords_of(const core::TimedInstruction& timed, int operand) {
  std::vector<std::uint32_t> all;
  for (std::uint32_t i = 0; i < timed.lengths[operand]; ++i) {
    const std::uint32_t number =
        ((timed.operands[operand] - timed.lead(operand) + i) & core::address_mask) / 8;
    if (all.empty() || all.back() != number) all.push_back(number);
  }
  return all;
}

std::vector<Moments> tick_through(const core::Profile& profile,
                                  const std::vector<core::TimedInstruction>& program) {
  return Ticker{profile, program}.run();
}

}  // namespace s370::test
