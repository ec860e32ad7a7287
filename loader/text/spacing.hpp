// Tab stops and carriage control. Header-only, so that the supervisor can use it.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

namespace s370::loader {

/// Where a tab in `column` leads. Columns count from 0.
constexpr std::size_t next_tab_stop(std::size_t column) { return column / 8 * 8 + 8; }

/// What stands in a text file for an ASA control character, before its line. Nothing if `control`
/// is not one. An overprinted line gets a line of its own, and the first page needs no form feed.
constexpr std::optional<std::string_view> carriage_spacing(char32_t control,
                                                           bool first_line = false) {
  switch (control) {
    case ' ':
    case '+': return "";
    case '0': return "\n";
    case '-': return "\n\n";
    case '1': return first_line ? "" : "\f";
    default: return {};
  }
}

}  // namespace s370::loader
