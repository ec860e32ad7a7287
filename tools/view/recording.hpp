// All that the page shows of a run. page/recording.d.ts describes the same for the script.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "tools/timeline/passages.hpp"

namespace s370::tools::view {

/// With its keys in alphabetical order.
using Json = nlohmann::json;

/// An instruction that the page refers to, by its index. Steps that run it again share it.
struct Code {
  core::Instruction instruction;
  std::uint64_t count = 0;  ///< of the steps that ran it
  std::int64_t cycles = 0;
  std::optional<std::size_t> row{};
};

/// A line of source, an instruction that has no source, or a heading.
struct Row {
  std::string place;
  std::string text;
  bool heading = false;
  std::uint64_t count = 0;
  std::int64_t cycles = 0;
};

struct Recording {
  std::uint64_t first = 0;  ///< the instructions before the window
  std::vector<Code> codes;
  std::vector<Json> steps;  ///< the first only gives the state before the window
  /// Those of the steps come last, after any that were in flight when the window began.
  std::vector<Passage> passages;
};

using Sources = std::map<std::string, loader::File>;

/// Makes the listing, and gives each code its row.
std::vector<Row> list_rows(std::vector<Code>& codes, const Session& session,
                           const Sources& sources);

/// Comes when the window has been run, with this result.
std::string page_of(Recording recording, const Session& session, const RunResult& result,
                    const std::string& title, const Sources& sources);

}  // namespace s370::tools::view
