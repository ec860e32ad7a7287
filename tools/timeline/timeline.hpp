// A window of instructions with their schedules, and three ways to show it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/timeline/passages.hpp"

namespace s370::tools {

struct Timeline {
  struct Row {
    std::string place;
    std::string text;
    std::vector<Passage::Phase> phases{};  ///< in order

    std::uint64_t begin() const { return phases.front().begin; }
    std::uint64_t end() const { return phases.back().end; }
    std::optional<core::Activity> activity_at(std::uint64_t cycle) const;
    /// Such as "waits for F0", or nothing.
    std::string note() const;
  };

  std::string title;
  std::vector<Row> rows;  ///< not empty

  std::uint64_t begin() const { return rows.front().begin(); }
  std::uint64_t end() const;
  /// For the legend.
  std::vector<core::Activity> activities() const;
};

/// Cycles are shown counting from 1.
std::string timeline_text(const Timeline& timeline);
std::string timeline_svg(const Timeline& timeline);
/// The log format of the Konata pipeline viewer.
std::string timeline_kanata(const Timeline& timeline);

}  // namespace s370::tools
