// What the instructions in flight did in each cycle. Cycles count from 0.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/isa/effects.hpp"

namespace s370::core {

enum class Activity : u8 {
  issue,
  decode,
  execute,
  bus,
  store,
  interruption,
  // The serial engine's parts of an execution.
  align,
  recomplement,
  normalize,
  multiplier_digits,
  // Waits of the instruction unit.
  wait_stack,
  wait_operand_buffer,
  wait_store_buffer,
  wait_address,
  wait_condition_code,
  wait_drain,
  // Waits in an operation stack.
  wait_branch,
  wait_turn,
  wait_station,
  wait_precision,
  // Waits in a station or a buffer.
  wait_result,
  wait_store,
  wait_storage,
  wait_unit,
  wait_bus,
};

struct ActivityName {
  char letter;
  std::string_view words;
};

/// One for each Activity. Capitals are work, and the rest are waits.
inline constexpr ActivityName activity_names[] = {
    {'I', "issue"},
    {'D', "decode"},
    {'E', "execute"},
    {'B', "result on the bus"},
    {'W', "write to storage"},
    {'X', "interruption"},
    {'A', "align"},
    {'C', "recomplement"},
    {'N', "normalize"},
    {'M', "multiplier digits"},
    {'k', "operation stack full"},
    {'o', "no operand buffer"},
    {'w', "no store buffer"},
    {'a', "address or branch waiting for a register"},
    {'c', "waiting for the condition code"},
    {'x', "waiting for all to finish"},
    {'?', "issued conditionally, behind a branch"},
    {'.', "queued in the stack"},
    {'s', "no reservation station"},
    {'p', "pending result of the other precision"},
    {'r', "waiting for a register's result"},
    {'f', "fetch waiting for an earlier store"},
    {'m', "waiting for storage"},
    {'u', "unit busy"},
    {'b', "bus busy"},
};
static_assert(std::size(activity_names) == static_cast<int>(Activity::wait_bus) + 1);

constexpr const ActivityName& name_of(Activity activity) {
  return activity_names[static_cast<int>(activity)];
}
constexpr bool is_wait(Activity activity) {
  return name_of(activity).letter < 'A' || name_of(activity).letter > 'Z';
}

enum class Resource : u8 {
  instruction_unit,
  stack,
  operand_buffer,
  store_buffer,
  add_station,
  multiply_station,
  adder,
  multiplier,
  bus,
  fixed_stack,
  fixed_unit,
};

inline constexpr std::string_view resource_names[] = {
    "instruction unit", "operation stack",   "operand buffers", "store buffers",
    "add stations",     "multiply stations", "adder",           "multiplier-divider",
    "common data bus",  "fixed-point stack", "fixed-point unit"};
static_assert(std::size(resource_names) == static_cast<int>(Resource::fixed_unit) + 1);

constexpr bool awaits_register(Activity activity) {
  return activity == Activity::wait_address || activity == Activity::wait_result;
}

/// From cycle `begin` up to, but not including, `end`.
template <class What>
struct Span {
  What what;
  u64 begin;
  u64 end;
  u32 age = 0;          ///< of the instruction: 0 is the one issued last
  u32 address = 0;      ///< of the instruction
  u32 awaited = 0;      ///< a register; for wait_store, the address of the instruction that stores
  u32 awaited_age = 0;  ///< for wait_result and wait_store, the age of the instruction waited for

  bool covers(u64 cycle) const { return begin <= cycle && cycle < end; }
};

struct Schedule {
  std::vector<Span<Activity>> phases;
  std::vector<Span<Resource>> holds;

  void clear() {
    phases.clear();
    holds.clear();
  }
};

}  // namespace s370::core
