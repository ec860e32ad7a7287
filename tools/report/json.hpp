// The machine-readable reports. docs/running.md lists their fields.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "tools/session/session.hpp"

namespace s370::tools {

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
