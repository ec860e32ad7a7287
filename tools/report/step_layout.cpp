#include "tools/report/step_layout.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include <fmt/format.h>

#include "core/isa/opcode.hpp"
#include "tools/report/registers.hpp"
#include "tools/support/address_names.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

// In columns.
constexpr std::size_t address_field = 7;
constexpr std::size_t usual_location = 13;
constexpr std::size_t bytes_field = 13;
constexpr std::size_t cc_field = 5;
constexpr std::size_t cycles_field = 11;
constexpr std::size_t short_result = 13;  // " R13=00010000"
constexpr std::size_t usual_result = 24;  // " F0=4120000000000000 (2)"
constexpr std::size_t long_result = 56;   // a store, with its length
constexpr std::size_t bar_field = 4;      // "  | "
constexpr std::size_t some_text = 12;
constexpr std::size_t enough_text = 24;

std::size_t left_of(std::size_t all, std::size_t used) { return all - std::min(all, used); }

/// Where the items would end on a line of which `used` columns are taken.
std::size_t end_after(std::size_t used, std::span<const LineItem> items) {
  for (const LineItem& item : items)
    used = std::max(used + std::size_t{used != 0}, item.column) + columns_of(item.text);
  return used;
}

class LineFiller {
 public:
  LineFiller(std::size_t width, bool colour) : width_(width), colour_(colour) {
    lines_.reserve(width + 1);
  }

  std::size_t used() const { return used_; }

  void put(std::string_view text, std::size_t column, const char* colour) {
    lines_.append(left_of(column, used_), ' ');
    used_ = std::max(used_, column) + columns_of(text);
    if (colour_ && colour != nullptr) {
      lines_.append("\x1B[").append(colour).append("m").append(text).append("\x1B[0m");
    } else {
      lines_.append(text);
    }
  }

  /// Puts those that end by `limit`, and returns the rest.
  std::span<const LineItem> put_until(std::size_t limit, std::span<const LineItem> items) {
    for (; !items.empty() && end_after(used_, items.first(1)) <= limit; items = items.subspan(1))
      put(items[0].text, std::max(used_ + std::size_t{used_ != 0}, items[0].column),
          items[0].colour);
    return items;
  }

  void new_line() {
    if (used_ != 0) lines_.erase(lines_.find_last_not_of(' ') + 1) += '\n';
    used_ = 0;
  }

  /// On further lines: from `column` if one line there holds them, and otherwise further left.
  void put_below(std::span<const LineItem> items, std::size_t column) {
    std::size_t all = 0;
    for (const LineItem& item : items) all += columns_of(item.text) + std::size_t{all != 0};
    const std::size_t margin = width_ > address_field + long_result ? address_field : 2;
    const std::size_t indent =
        column + all <= width_ ? column
        : all <= long_result   ? std::max(margin, std::min(column, left_of(width_, long_result)))
                               : margin;
    bool first = true;
    for (const LineItem& item : items) {
      if (!std::exchange(first, false) && used_ + 1 + columns_of(item.text) <= width_) {
        put(item.text, used_ + 1, item.colour);
        continue;
      }
      for (std::string_view rest = item.text; !rest.empty();) {
        new_line();
        put(take_columns(rest, width_ - indent), indent, item.colour);
      }
    }
  }

  std::string lines() && { return std::move(lines_ += '\n'); }

 private:
  std::size_t width_;
  bool colour_;
  std::string lines_;
  std::size_t used_ = 0;
};

/// With as many of its last folders as fit, which may be none.
std::string path_within(const std::string& file, std::size_t columns) {
  std::string path = one_line(file);
  if (columns_of(path) <= columns) return path;
  for (std::size_t at = 0; (at = path.find('/', at + 1)) != std::string::npos;) {
    if (3 + columns_of(std::string_view{path}.substr(at)) <= columns)
      return path.replace(0, at, "...");
  }
  return path.substr(path.rfind('/') + 1);
}

std::string text_within(const std::string& text, std::size_t columns) {
  constexpr std::size_t worth_cutting = 6;
  if (columns_of(text) <= columns) return text;
  const std::string shorter = squeezed(text);
  return columns < worth_cutting && columns_of(shorter) > columns ? "" : cut_to(shorter, columns);
}

std::string numbered_within(std::size_t number, const std::string& text, std::size_t columns) {
  std::string note = std::to_string(number);
  const std::string shown = text_within(text, left_of(columns, note.size() + 2));
  if (!shown.empty()) note.append(": ").append(shown);
  return note;
}

}  // namespace

std::string squeezed(std::string text) {
  const auto end = std::ranges::find(text, '\'');
  text.erase(std::unique(text.begin(), end, [](char a, char b) { return a == ' ' && b == ' '; }),
             end);
  return text;
}

std::string filled(std::string_view start, std::span<const std::string> items, std::size_t width) {
  std::vector<LineItem> all{{std::string{start}}};
  for (const std::string& item : items) all.push_back({item});
  LineFiller filler{width, false};
  filler.put_below(filler.put_until(width, all), columns_of(start) + 1);
  return std::move(filler).lines();
}

std::string cited_within(const SourceLine& line, std::size_t columns) {
  const std::size_t room = left_of(columns, fmt::formatted_size(":{}", line.number));
  std::string path =
      path_within(line.file, left_of(room, 2 + std::min(columns_of(line.text), enough_text)));
  if (columns_of(path) > room) {
    std::string_view end = path;
    while (!end.empty() && 3 + columns_of(end) > room) take_utf8(end);
    path = fmt::format("...{}", end);
  }
  return fmt::format(
      "{}:{}", path,
      numbered_within(line.number, line.text, left_of(columns, columns_of(path) + 1)));
}

struct StepLayout::Row {
  std::uint32_t address = 0;
  const SourceLine* source = nullptr;
  std::vector<LineItem> items;
  std::size_t before_results = 0;  ///< so many items do not make way for the source
  bool padded = false;
  std::size_t next_column = 0;
  std::size_t source_column = 0;
};

StepLayout::StepLayout(const Session& session, std::size_t width, bool colour)
    : session_(session),
      width_(width),
      colour_(colour),
      has_source_(!session.source_map().lines().empty()) {
  for (const loader::Section& section : session.image().sections) {
    const std::string last = location(session.image(), section.address + section.length - 1);
    longest_location_ = std::clamp(columns_of(last), longest_location_, usual_location);
  }
}

/// The bytes are shown if they leave `wanted` columns, and so is the location where there is a line
/// of source to tell the place. The fields are aligned if that leaves `needed`.
StepLayout::Row StepLayout::row_of(std::string_view prefix, const core::Instruction& instruction,
                                   const SourceLine* source, std::size_t wanted,
                                   std::size_t needed) const {
  constexpr std::size_t text_field = 19;
  constexpr std::size_t roomy_text_field = 23;
  const std::size_t start = prefix.size() + address_field;
  const std::size_t tight = start + longest_location_ + 1 + text_field;
  const bool roomy = !has_source_ &&
                     start + usual_location + 1 + bytes_field + roomy_text_field + wanted <= width_;
  const bool located = source == nullptr || tight + wanted <= width_;
  Row row{.address = instruction.address,
          .source = source,
          .padded = (located ? tight : start + text_field) + needed <= width_};
  const auto add = [&](std::string text, std::size_t field) {
    if (!text.empty()) row.items.push_back({std::move(text), nullptr, row.next_column});
    if (row.padded) row.next_column += field;
  };
  row.items.reserve(10);
  add(fmt::format("{}{:06X}", prefix, instruction.address), start);
  // On the narrowest lines, the results of a step matter more than its location.
  if (located && (row.padded || needed <= some_text + bar_field)) {
    add(location(session_.image(), instruction.address),
        1 + (roomy && longest_location_ != 0 ? usual_location : longest_location_));
  }
  if (tight + bytes_field + wanted <= width_) add(hex(instruction), bytes_field);
  std::string text = core::disassemble(instruction);
  add(row.padded ? std::move(text) : squeezed(text), roomy ? roomy_text_field : text_field);
  row.before_results = row.items.size();
  row.source_column = row.next_column + 1;
  return row;
}

std::string StepLayout::lines_of(const Row& row) {
  const SourceLine* source = row.source;
  const SourceLine* last = std::exchange(last_, source);
  const bool in_list = std::exchange(last_in_list_, true);
  const std::span<const LineItem> items = row.items;
  const std::size_t below = std::max<std::size_t>(row.next_column, 2);
  LineFiller filler{width_, colour_};
  if (source == nullptr) {
    filler.put_below(filler.put_until(width_, items), below);
    return std::move(filler).lines();
  }

  const bool new_file = last == nullptr || last->file != source->file;
  const bool new_text = new_file || !in_list || last->number != source->number;
  const std::size_t text = new_text ? 2 + columns_of(source->text) : 0;
  const std::size_t place = bar_field + std::to_string(source->number).size() +
                            (new_file ? columns_of(path_within(source->file, 0)) + 1 : 0);
  // The disassembly says much the same as a line of assembler, but not as a compiled statement.
  const bool compiled = new_text && session_.source_map().line_at(row.address + 1) == source;
  const std::size_t least = place + std::min(text, compiled   ? enough_text
                                                   : new_file ? some_text
                                                              : 0);
  const auto put_source = [&](std::size_t column) {
    const std::size_t room = width_ - filler.used() - bar_field;
    std::string note = new_file
                           ? cited_within(*source, room)
                           : numbered_within(source->number, new_text ? source->text : "", room);
    note.insert(0, "| ");
    if (!new_file && column + columns_of(note) > width_) note = squeezed(note);
    filler.put(note, std::clamp(column, filler.used() + 2, width_ - columns_of(note)), "2");
  };

  const bool results = items.size() > row.before_results;
  if (end_after(0, items) + (results && !compiled ? place : least) <= width_) {
    filler.put_until(width_, items);
    put_source(row.source_column);
  } else if (const std::size_t head = end_after(0, items.first(row.before_results));
             head + least <= width_) {
    const std::size_t wanted = std::max(least, place + std::min(text, enough_text));
    const auto rest = filler.put_until(std::max(head, left_of(width_, wanted)), items);
    put_source(row.source_column);
    filler.put_below(rest, below);
  } else {
    filler.put_below(filler.put_until(width_, items), below);
    if (filler.used() + least > width_) filler.new_line();
    put_source(address_field);
  }
  return std::move(filler).lines();
}

std::string StepLayout::listed(std::string_view prefix, const core::Instruction& instruction) {
  const std::size_t needed = has_source_ ? bar_field + some_text : 0;
  return lines_of(row_of(prefix, instruction, session_.source_map().line_at(instruction.address),
                         2 * needed, needed));
}

std::string StepLayout::alone(std::string_view prefix, const core::Instruction& instruction) {
  restart();
  std::string lines = listed(prefix, instruction);
  last_in_list_ = false;
  return lines;
}

std::string StepLayout::remarked(std::string_view prefix, const core::Instruction& instruction,
                                 std::string remark) {
  Row row = row_of(prefix, instruction, nullptr, usual_result + short_result, short_result);
  row.items.push_back({std::move(remark), nullptr, row.next_column});
  return lines_of(row);
}

std::string StepLayout::step(const core::Instruction& instruction, std::vector<LineItem> state,
                             std::vector<LineItem> results) {
  const std::size_t state_fields = cc_field + (state.size() - 1) * cycles_field;
  Row row = row_of("", instruction, session_.source_map().line_at(instruction.address),
                   state_fields + usual_result + short_result, state_fields + short_result);
  state[0].column = row.next_column;
  for (LineItem& item : state) row.items.push_back(std::move(item));
  row.before_results = row.items.size();
  if (row.padded) {
    row.next_column += state_fields;
    const bool wide = row.next_column + usual_result + short_result <= width_;
    row.source_column = row.next_column + (wide ? usual_result : short_result) + 1;
  }
  if (!results.empty()) results[0].column = row.next_column;
  for (LineItem& item : results) row.items.push_back(std::move(item));
  return lines_of(row);
}

}  // namespace s370::tools
