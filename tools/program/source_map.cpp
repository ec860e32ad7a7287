#include "tools/program/source_map.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "loader/objects/cards.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {

bool is_source(const loader::File& file) { return !loader::is_deck(file) && is_text(file); }

void require_no_errors(const Compilation& assembly, const std::string& file) {
  if (!assembly.errors.empty())
    throw Failure(fmt::format("{}: {}", file, counted(assembly.errors.size(), "error")));
}

std::string cited(const SourceLine& line) {
  return fmt::format("{}:{}: {}", line.file, line.number, line.text);
}

void cite_lines_for_cards(std::string& message, const std::string& file,
                          const Compilation& assembly) {
  const std::string card = fmt::format(" ({}: card ", file);
  for (std::size_t at = 0; (at = message.find(card, at + 1)) != std::string::npos;) {
    const std::size_t first = message.rfind(' ', at - 1) + 1;
    const std::string name = message.substr(first, at - first);
    const auto mark = std::ranges::find_if(assembly.lines, [&](const LineMark& each) {
      const std::string text = fmt::format(" {} ", upper_case(each.line.text));
      const std::size_t place = text.find(name, 1);
      return place != std::string::npos && !continues_name(text[place - 1]) &&
             !continues_name(text[place + name.size()]);
    });
    if (mark == assembly.lines.end()) continue;
    message.replace(at, message.find(')', at + card.size()) - at,
                    fmt::format(" ({}:{}", mark->line.file, mark->line.number));
  }
}

void SourceMap::add(const std::string& file, Compilation assembly, const loader::Image& image) {
  std::unordered_map<std::string, std::uint32_t> origins;
  for (const loader::Section& section : image.sections) {
    if (section.file == file || (section.common && !section.name.empty()))
      origins.try_emplace(section.name, section.address);
    if (section.common && section.name.empty()) origins.emplace(blank_common, section.address);
  }
  for (LineMark& line : assembly.lines) {
    if (!origins.contains(line.section)) continue;
    const std::uint32_t address = origins[line.section] + line.offset;
    lines_[address] = std::move(line);
  }
  // Of the names of one place, a plain one comes before ROUTINE:NAME.
  std::ranges::sort(assembly.labels, {}, [](const LabelMark& label) {
    return std::pair{label.text.find(':') != std::string::npos, std::string_view{label.text}};
  });
  for (LabelMark& label : assembly.labels) {
    if (!origins.contains(label.section)) continue;
    labels_.push_back({std::move(label.text), origins[label.section] + label.offset});
    label_at_.try_emplace(labels_.back().address, labels_.back().name);
  }
}

const SourceLine* SourceMap::line_at(std::uint32_t address) const {
  const auto after = lines_.upper_bound(address);
  if (after == lines_.begin()) return nullptr;
  const auto& [first, mark] = *std::prev(after);
  return address - first < mark.length ? &mark.line : nullptr;
}

std::string_view SourceMap::label_at(std::uint32_t address) const {
  const auto found = label_at_.find(address);
  return found != label_at_.end() ? found->second : std::string_view{};
}

}  // namespace s370::tools
