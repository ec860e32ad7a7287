#include "core/timing/operation_window.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace s370::core {
namespace {

constexpr std::size_t max_operations = 64;

bool in_floating_stack(const IssuedOperation& op) {
  return is_floating(op.unit) && op.stage == Stage::stacked;
}
/// The fixed-point unit has no stations, so an operation keeps its place until it starts.
bool in_fixed_stack(const IssuedOperation& op) {
  return op.unit == ExecutionUnit::fixed && !op.has_started();
}

u32 highest(u64 set) { return static_cast<u32>(63 - std::countl_zero(set)); }

}  // namespace

OperationSet OperationWindow::which(auto test) const {
  OperationSet set = 0;
  for (std::size_t i = 0; i < operations.size(); ++i) set |= OperationSet{test(operations[i])} << i;
  return set;
}

unsigned OperationWindow::count(auto test) const { return std::popcount(which(test)); }

std::optional<u32> OperationWindow::pending(RegisterSet registers) const {
  const OperationSet set =
      which([&](const IssuedOperation& op) { return (op.latest & registers) != 0; });
  if (set == 0) return {};
  return highest(operations[highest(set)].latest & registers);
}

bool OperationWindow::has_predicted_branch() const {
  return std::ranges::count(operations, ExecutionUnit::branch, &IssuedOperation::unit) != 0;
}

std::optional<Wait> OperationWindow::wait_for_place(const Usage& usage) const {
  const bool floating = is_floating(usage.unit);
  if (operations.size() == max_operations ||
      (floating && count(in_floating_stack) == profile_.operation_stack) ||
      (usage.unit == ExecutionUnit::fixed && count(in_fixed_stack) == profile_.fixed_stack))
    return Wait{Activity::wait_stack};
  if (floating && usage.fetches[0] && count([](const IssuedOperation& op) {
                                        return op.has_buffer != 0;
                                      }) == profile_.operand_buffers)
    return Wait{Activity::wait_operand_buffer};
  const auto holds_next_buffer = [&](const IssuedOperation& op) {
    return op.in_trail >> (profile_.store_buffers - 1) != 0;
  };
  if (usage.stores && which(holds_next_buffer) != 0) return Wait{Activity::wait_store_buffer};
  return {};
}

void OperationWindow::add(const TimedInstruction& timed, const Usage& usage, Schedule* schedule) {
  const bool floating = is_floating(usage.unit);
  const bool fetches = usage.fetches_any();
  const bool one_cycle = usage.branches || usage.unit == ExecutionUnit::load;
  IssuedOperation op{
      .awaits =
          which([&](const IssuedOperation& older) { return (older.latest & usage.reads) != 0; }),
      .stores =
          which([&](const IssuedOperation& older) { return (older.in_trail & timed.stores) != 0; }),
      .in_trail = u64{usage.stores},
      .reads = usage.reads,
      .results = usage.writes,
      .latest = usage.writes,
      .address = timed.address(),
      .work_left =
          one_cycle
              ? 1
              : static_cast<u32>(whole_cycles(timed.plain_cycles(profile_.cost_of(timed.opcode)))),
      .fetch_left = fetches ? profile_.fetch : 0,
      .unit = usage.unit,
      .has_buffer = floating && fetches,
      .uses_bus = (usage.writes & floating_registers) != 0};
  if (floating && usage.unit != ExecutionUnit::store) {
    // Decoding waits while the sink's pending result has the other precision.
    const Opcode& opcode = *timed.opcode;
    const unsigned size = opcode.has_two_operands() ? opcode.operand_size : opcode.result_size;
    const RegisterSet sink = usage.writes | floating_set(timed.fields.r1, 8);
    op.precision = which([&](const IssuedOperation& older) {
      return (older.latest & sink & floating_registers &
              (size == 4 ? ~older.shorts : older.shorts)) != 0;
    });
    if (opcode.result_size == 4) op.shorts = usage.writes;
  }
  for (IssuedOperation& older : operations) {
    older.latest &= ~usage.writes;
    if (usage.stores) older.in_trail <<= 1;
  }
  if (usage.unit ==
      ExecutionUnit::copy) {  // takes the value, or else the tag of the result to come
    if (op.awaits != 0) {
      IssuedOperation& source = operations[highest(op.awaits)];
      source.results |= usage.writes;
      source.latest |= usage.writes;
      source.shorts = (source.shorts & ~usage.writes) | op.shorts;
    }
    op.awaits = op.latest = 0;
  } else if (usage.unit == ExecutionUnit::instruction) {
    if (op.awaits == 0) return;
    op.unit = ExecutionUnit::branch;
    op.stage = Stage::waiting;
  }
  operations.push_back(op);
  if (schedule == nullptr) return;
  const std::size_t first = schedule->holds.size();
  describe(op, Activity::issue, now, *schedule);
  for (std::size_t i = first; i < schedule->holds.size(); ++i) --schedule->holds[i].begin;
}

/// Hands out the decoders, the units and the bus for one cycle. Operations ask oldest first.
class OperationWindow::Cycle {
 public:
  explicit Cycle(const OperationWindow& window) : profile_(window.profile_) {
    for (const IssuedOperation& op : window.operations) {
      stations_[index(op.unit)] += unsigned{op.stage != Stage::stacked};
      if (op.stage == Stage::executing && op.unit != ExecutionUnit::adder)
        busy_[index(op.unit)] = true;
    }
  }

  Activity activity_of(IssuedOperation& op) {
    conditional_ = conditional_ || op.unit == ExecutionUnit::branch;
    if (op.stage == Stage::stacked) return decoding(op);
    if (op.stage == Stage::waiting) {
      if (const auto wait = start(op)) return *wait;
    }
    if (op.stage == Stage::storing) return Activity::store;
    if (op.uses_bus == 0 || op.work_left > 1) return Activity::execute;
    return std::exchange(bus_taken_, true) ? Activity::wait_bus : Activity::bus;
  }

  /// The operation that the adder has taken in, if any.
  const IssuedOperation* enters_adder = nullptr;

 private:
  static std::size_t index(ExecutionUnit unit) { return static_cast<std::size_t>(unit); }

  Activity decoding(const IssuedOperation& op) {
    if (conditional_) return Activity::wait_branch;
    if (std::exchange(decoder_taken_[op.unit == ExecutionUnit::fixed ? 0 : 1], true))
      return Activity::wait_turn;
    if ((op.unit == ExecutionUnit::adder && stations_[index(op.unit)] == profile_.add_stations) ||
        (op.unit == ExecutionUnit::multiplier &&
         stations_[index(op.unit)] == profile_.multiply_stations))
      return Activity::wait_station;
    return op.precision != 0 ? Activity::wait_precision : Activity::decode;
  }

  /// The adder starts one operation a cycle. The other two units do one at a time.
  std::optional<Activity> start(IssuedOperation& op) {
    if (op.awaits != 0)
      return op.unit == ExecutionUnit::branch ? Activity::wait_condition_code
                                              : Activity::wait_result;
    if (op.stores != 0) return Activity::wait_store;
    if (op.fetch_left != 0) return Activity::wait_storage;
    const bool needs_unit = op.unit == ExecutionUnit::fixed || op.unit == ExecutionUnit::adder ||
                            op.unit == ExecutionUnit::multiplier;
    if (needs_unit && std::exchange(busy_[index(op.unit)], true)) return Activity::wait_unit;
    if (op.unit == ExecutionUnit::adder) enters_adder = &op;
    op.stage = Stage::executing;
    if (op.unit == ExecutionUnit::store) {
      op.stage = Stage::storing;
      op.work_left = std::max(profile_.store, 1U);
    }
    return {};
  }

  const Profile& profile_;
  std::array<unsigned, 8> stations_{};
  std::array<bool, 8> busy_{};
  std::array<bool, 2> decoder_taken_{};
  bool bus_taken_ = false;
  bool conditional_ = false;
};

void OperationWindow::advance(u64 max_cycles, Schedule* schedule) {
  Cycle cycle{*this};
  std::array<Activity, max_operations> activities{};
  u64 span = max_cycles;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    IssuedOperation& op = operations[i];
    const Stage before = op.stage;
    activities[i] = cycle.activity_of(op);
    if (activities[i] == Activity::decode || op.stage != before) span = 1;
    // A result can be on the bus in its last cycle of execution.
    if (op.has_started()) span = std::min<u64>(span, std::max(op.work_left - op.uses_bus, 1U));
    if (op.stores == 0 && op.fetch_left != 0) span = std::min<u64>(span, op.fetch_left);
  }
  if (schedule != nullptr) {
    for (std::size_t i = 0; i < operations.size(); ++i)
      describe(operations[i], activities[i], now + span, *schedule);
    if (const IssuedOperation* op = cycle.enters_adder)
      schedule->holds.push_back({Resource::adder, now, now + 1, op->age, op->address});
  }
  now += span;

  OperationSet with_result = 0;
  OperationSet finished = 0;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    IssuedOperation& op = operations[i];
    const OperationSet self = OperationSet{1} << i;
    if (op.stores == 0 && op.fetch_left != 0) op.fetch_left -= static_cast<u32>(span);
    if (activities[i] == Activity::decode) {
      op.stage = Stage::waiting;
      if (op.unit == ExecutionUnit::copy) finished |= self;
    } else if (!is_wait(activities[i]) && (op.work_left -= static_cast<u32>(span)) == 0) {
      with_result |= self;
      if (op.stage == Stage::storing || op.in_trail == 0) finished |= self;
      op.stage = Stage::storing;
      op.work_left = std::max(profile_.store, 1U);
      op.latest = 0;
    }
    if (op.unit != ExecutionUnit::load && op.stage != Stage::stacked && op.stores == 0 &&
        op.fetch_left == 0)
      op.has_buffer = 0;
  }
  if ((with_result | finished) != 0) retire(with_result, finished);
}

void OperationWindow::retire(OperationSet with_result, OperationSet finished) {
  for (IssuedOperation& op : operations) {
    op.awaits &= ~with_result;
    op.precision &= ~with_result;
    op.stores &= ~finished;
  }
  while (finished != 0) {
    const u32 place = highest(finished);
    const OperationSet older = (OperationSet{1} << place) - 1;
    finished &= older;
    operations.erase(operations.begin() + place);
    for (IssuedOperation& op : operations) {
      for (OperationSet* set : {&op.awaits, &op.precision, &op.stores})
        *set = (*set & older) | (*set >> 1 & ~older);
    }
  }
}

/// The instruction unit describes its own phase, but not the places that it has taken.
void OperationWindow::describe(const IssuedOperation& op, Activity activity, u64 end,
                               Schedule& schedule) const {
  const u32 awaited = activity == Activity::wait_store ? operations[highest(op.stores)].address
                      : activity == Activity::wait_result
                          ? highest(operations[highest(op.awaits)].results & op.reads)
                          : 0;
  const OperationSet from = activity == Activity::wait_store    ? op.stores
                            : activity == Activity::wait_result ? op.awaits
                                                                : 0;
  if (activity != Activity::issue) {
    schedule.phases.push_back({activity, now, end, op.age, op.address, awaited,
                               from != 0 ? operations[highest(from)].age : 0});
  }
  const auto hold = [&](Resource resource, bool held) {
    if (held) schedule.holds.push_back({resource, now, end, op.age, op.address});
  };
  const bool in_station = op.stage != Stage::stacked || activity == Activity::decode;
  hold(Resource::stack, in_floating_stack(op));
  hold(Resource::fixed_stack, in_fixed_stack(op));
  hold(Resource::operand_buffer, op.has_buffer != 0);
  hold(Resource::store_buffer, op.in_trail != 0);
  hold(Resource::add_station, op.unit == ExecutionUnit::adder && in_station);
  hold(Resource::multiply_station, op.unit == ExecutionUnit::multiplier && in_station);
  hold(Resource::multiplier, op.unit == ExecutionUnit::multiplier && op.stage == Stage::executing);
  hold(Resource::fixed_unit, op.unit == ExecutionUnit::fixed && op.stage == Stage::executing);
  hold(Resource::bus, activity == Activity::bus);
}

}  // namespace s370::core
