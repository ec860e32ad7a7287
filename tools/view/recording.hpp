// All that the page shows of a run. page/recording.d.ts describes the same for the script.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/timing/model.hpp"
#include "tools/hfp/blackboard.hpp"
#include "tools/timeline/passages.hpp"

namespace s370::tools::view {

/// R0 to R15, F0 to F6 and the condition code, as effects.hpp numbers them; then the PSW.
inline constexpr unsigned psw_register = core::condition_code_register + 1;

struct RegisterValue {
  unsigned number = 0;
  /// The hex digits. A floating-point register adds its sign, characteristic, fraction, decimal
  /// value, precision and correct digits.
  std::vector<std::string> parts;
};

/// A line of source, an instruction that has no source, or a heading.
struct Row {
  std::string place;
  std::string text;
  bool heading = false;
  std::uint64_t count = 0;
  std::int64_t cycles = 0;
};

struct Code {
  core::Instruction instruction;
  std::string place;
  std::string text;
  std::optional<std::size_t> row{};
};

struct Touch {
  std::string place;
  std::uint32_t length = 0;
  std::string before;   ///< the first bytes, in hex
  std::string after{};  ///< empty for a fetch
  std::string meaning{};
};

struct ShownStep {
  std::size_t code = 0;
  std::size_t next = 0;      ///< the code that follows
  std::uint64_t issue = 0;   ///< the cycle in which it takes effect
  std::int64_t cycles = 0;   ///< added to the total
  std::uint32_t writes = 0;  ///< a bit for each register, even if its value stays
  std::vector<RegisterValue> changes{};
  std::vector<Touch> storage{};
  Blackboard board{};
  std::vector<std::string> notes{};
  std::string output{};
};

struct Recording {
  std::string title;
  std::optional<core::Model> model;
  std::uint64_t first = 0;  ///< the instructions before the window
  std::vector<Row> rows;
  std::vector<Code> codes;
  std::vector<ShownStep> steps;  ///< the first only gives the state before the window
  /// Those of the steps come last, after any that were in flight when the window began.
  std::vector<Passage> passages;
  std::uint64_t end_cycle = 0;
  std::string ending;  ///< empty if the program goes on
  bool abend = false;
};

// rows.cpp
using Sources = std::map<std::string, loader::File>;

/// Makes the rows for the recording's codes, gives each code its row, and adds up the steps.
void list_rows(Recording& recording, const Session& session, const Sources& sources);

// page.cpp
std::string page_of(const Recording& recording);

}  // namespace s370::tools::view
