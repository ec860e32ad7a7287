#include "tools/program/locations.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {

std::vector<loader::Symbol> symbols(const Program& program) {
  std::vector<loader::Symbol> all = program.image.labels;
  for (const loader::Section& section : program.image.sections) {
    all.push_back({upper_case(section_name(section)), section.address});
  }
  const auto& labels = program.source_map.labels();
  all.insert(all.end(), labels.begin(), labels.end());
  return all;
}

std::optional<std::uint32_t> address_of_symbol(const Program& program, std::string_view name) {
  for (const loader::Symbol& symbol : symbols(program)) {
    if (symbol.name == name) return symbol.address;
  }
  return {};
}

namespace {

/// The first instruction of FILE:LINE, or of the next line that has any. FILE may be left out, or
/// lack its folder.
std::uint32_t address_of_line(const Program& program, std::string_view file, std::uint64_t number) {
  std::optional<std::pair<std::size_t, std::uint32_t>> best;
  const std::string* chosen = nullptr;
  for (const auto& [address, mark] : program.source_map.lines()) {
    const std::string& name = mark.line.file;
    if (chosen == nullptr &&
        (file.empty() || name == file || name.ends_with(fmt::format("/{}", file))))
      chosen = &name;
    if (chosen != nullptr && name == *chosen && mark.line.number >= number &&
        (!best || mark.line.number < best->first))
      best = {mark.line.number, address};
  }
  if (best) return best->second;
  if (chosen == nullptr)
    throw Failure({std::string{file}, number}, "no source of that name has instructions");
  throw Failure({*chosen, number}, "no instruction comes from this line or a later one");
}

}  // namespace

std::uint32_t parse_address(const Program& program, std::string_view text, std::uint32_t next) {
  const auto known = symbols(program);
  const auto term = [&](std::string_view word, bool first) {
    if (first && word == "*") return next;
    if (const std::size_t colon = word.rfind(':'); first && colon != std::string_view::npos) {
      if (const auto number = parse_count(word.substr(colon + 1)))
        return address_of_line(program, word.substr(0, colon), *number);
    }
    const auto symbol = std::ranges::find(known, upper_case(word), &loader::Symbol::name);
    if (first && symbol != known.end()) return symbol->address;
    if (const auto value = parse_hex(word); value && *value <= core::address_mask)
      return static_cast<std::uint32_t>(*value);
    if (!first || word.empty() || parse_hex(word)) {
      throw Failure(
          fmt::format("{:?} is not an address: give up to six hex digits, or NAME+HEX", text));
    }
    std::vector<std::string> names;
    names.reserve(known.size());
    for (const loader::Symbol& each : known) names.push_back(each.name);
    throw Failure(fmt::format("{:?} is neither a name nor a hex address{}", word,
                              suggestion(upper_case(word), names)));
  };
  std::size_t end = text.find_first_of("+-", text.rfind(':') + 1);
  std::uint32_t address = term(text.substr(0, end), true);
  while (end != std::string_view::npos) {
    const std::size_t sign = std::exchange(end, text.find_first_of("+-", end + 1));
    const std::uint32_t offset = term(text.substr(sign + 1, end - sign - 1), false);
    address += text[sign] == '+' ? offset : -offset;
  }
  return address & core::address_mask;
}

}  // namespace s370::tools
