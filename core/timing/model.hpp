// What a machine's timer has counted, and under which model.
#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "core/isa/opcode.hpp"
#include "core/timing/schedule.hpp"
#include "s370/core/machine.hpp"

namespace s370::core {

enum class Basis : u8 { sourced, fitted, assumed };
inline constexpr std::array<std::string_view, 3> basis_names = {"sourced", "fitted", "assumed"};

/// What most of a model's figures come from.
enum class Evidence : u8 { assumptions, microcode, measurement };
inline constexpr std::array<std::string_view, 3> evidence_names = {"assumptions", "microcode",
                                                                   "measurement"};

/// The part of a profile that describes the machine to people.
struct Model {
  std::string name;
  std::string description;
  Evidence evidence{};
  bool overlapped = false;
  double cycle_nanoseconds = 0;
  unsigned default_cycles = 0;
  std::array<unsigned, 3> figures{};  ///< how many have each basis

  // Overlapped only.
  unsigned operation_stack = 0;
  unsigned operand_buffers = 0;
  unsigned store_buffers = 0;
  unsigned add_stations = 0;
  unsigned multiply_stations = 0;
  unsigned fixed_stack = 0;

  std::string_view rests_on() const { return evidence_names[static_cast<int>(evidence)]; }

  unsigned capacity(Resource resource) const {
    switch (resource) {
      case Resource::stack: return operation_stack;
      case Resource::operand_buffer: return operand_buffers;
      case Resource::store_buffer: return store_buffers;
      case Resource::add_station: return add_stations;
      case Resource::multiply_station: return multiply_stations;
      case Resource::fixed_stack: return fixed_stack;
      default: return 1;
    }
  }
};

const Model& model_of(const Profile& profile);
/// Null if the machine counts no cycles. The functions below need one that does.
const Model* model_of(const Machine& machine);

struct Totals {
  u64 cycles = 0;      ///< until everything issued has finished
  u64 next_issue = 0;  ///< the first cycle in which the instruction unit is free
  u64 operations = 0;  ///< floating-point adds, subtracts, multiplies, divides and halves
  u64 defaulted = 0;   ///< instructions for which the profile has no figure
};
Totals totals_of(const Machine& machine);

/// The mnemonics counted in Totals::defaulted.
std::vector<std::string_view> defaulted_mnemonics(const Machine& machine);

/// Describes the cycles that are left if nothing more is issued.
void forecast(const Machine& machine, Schedule& rest);

struct Share {
  u64 count = 0;
  i64 cycles = 0;  ///< added to the total

  friend bool operator==(const Share&, const Share&) = default;
};

/// Where a run's cycles went. It grows with the program's size, not with the length of the run.
struct Tallies {
  /// By address and operation code, which is null if it is not assigned.
  std::map<std::pair<u32, const Opcode*>, Share> by_instruction;
  std::array<u64, std::size(activity_names)> by_activity{};
  std::array<u64, std::size(resource_names)> by_resource{};
  /// By the instruction's address, the cause, and Span::awaited.
  std::map<std::tuple<u32, Activity, u32>, u64> waits;

  friend bool operator==(const Tallies&, const Tallies&) = default;
};

/// Under any model, or none.
void start_tallies(Machine& machine);
Tallies tallies_of(const Machine& machine);

}  // namespace s370::core
