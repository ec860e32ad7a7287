// The reports on a session, as text or JSON, by the file that defines them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "tools/report/registers.hpp"
#include "tools/report/step_layout.hpp"
#include "tools/support/terminal.hpp"

namespace s370::tools {

// abend.cpp
/// How the program ended, or where it was stopped. For an abend, also the failing instruction.
std::string ending_report(const Session& session, const core::Ending& ending, std::size_t width);
std::string last_instructions(const Session& session, std::size_t width);

// call_result.cpp
/// The registers in which a function returns its value, and the arguments that have changed.
std::string call_result(const Session& session);

// profile.cpp
/// Where the cycles went, since core::start_tallies.
std::string profile_report(const Session& session, std::size_t width);

// timing.cpp
/// 0 if `whole` is 0.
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

/// Warnings: an exception, one that is masked, or a stale right half that was read.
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
/// With a newline at the end. Bad UTF-8 is replaced.
std::string json_text(const Json& json, int indent = -1);

std::string final_state_json(const Session& session, const core::Ending& ending,
                             const MoreJson& more);
std::string trace_json(const Session& session, const StepRecord& step);

}  // namespace s370::tools
