// The reports on a session, as text or JSON, by the file that defines them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "tools/report/registers.hpp"
#include "tools/report/step_layout.hpp"
#include "tools/support/terminal.hpp"

namespace s370::tools {

// abend.cpp
/// The completion code in words, the failing instruction, its operands, and the likely cause.
std::string abend_report(const Session& session, const core::Ending& ending,
                         std::size_t width = max_line);

/// How the program ended, or where it was stopped.
std::string ending_report(const Session& session, const core::Ending& ending, std::size_t width);

std::string last_instructions(const Session& session, std::size_t width);

// call_result.cpp
/// The registers in which a function returns its value, and the arguments that have changed.
std::string call_result(const Session& session);

// profile.cpp
/// Where the cycles went, since core::start_tallies.
std::string profile_report(const Session& session, std::size_t width);

// timing.cpp
/// Zero of nothing.
double ratio(std::uint64_t part, std::uint64_t whole);
double simulated_seconds(const Session& session);
double simulated_mflops(const Session& session);

/// Instructions, and under a model cycles, time and rates.
std::string counts_summary(const Session& session);

/// Such as "R5", or "the store at MAIN+1A". Empty for a cause that awaits neither.
std::string awaited_name(const Session& session, core::Activity cause, std::uint32_t awaited);

// trace.cpp
/// Of a floating-point instruction. One that has a single operand gives it as both.
std::pair<Number, Number> floating_operands(const StepRecord& step);

/// The machine lists a store in pieces. Here those that adjoin are one.
std::vector<core::Executed::Store> joined_stores(const core::Executed& executed);

/// Exceptions, and the traps that catch people without one.
std::vector<std::string> step_marks(const StepRecord& step);

/// Floating-point registers are taken as `size` bytes.
std::vector<std::string> changed_registers(const core::Registers& before,
                                           const core::Registers& after, unsigned size);

/// Must be called before the next step, as it reads the stored bytes from the machine.
std::string trace_lines(StepLayout& layout, const StepRecord& step);

// json.cpp. docs/running.md lists the fields.
using Json = nlohmann::ordered_json;
/// Adds a command's own fields.
using MoreJson = std::function<void(Json&)>;

Json text_or_null(const std::string& text);

std::string final_state_json(const Session& session, const core::Ending& ending,
                             const MoreJson& more);
std::string trace_json(const Session& session, const StepRecord& step);

/// One run of s370 bench.
struct Measurement {
  std::string model;
  std::uint64_t instructions = 0;
  double host_instructions_per_second = 0;
  std::optional<core::Totals> totals{};
  double mflops = 0;
  std::string_view rests_on{};
};
struct Measured {
  std::string name;
  std::vector<Measurement> runs;
};
std::string bench_json(std::span<const Measured> programs);

}  // namespace s370::tools
