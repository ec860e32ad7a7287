#include "tools/support/text.hpp"

#include <algorithm>
#include <utility>

namespace s370::tools {
namespace {

/// Removes a character, and returns its columns.
std::size_t take_character(std::string_view& text) {
  constexpr std::pair<char32_t, char32_t> wide[] = {
      {0x1100, 0x115F}, {0x2E80, 0xA4CF}, {0xAC00, 0xD7A3}, {0xF900, 0xFAFF},
      {0xFE30, 0xFE6F}, {0xFF00, 0xFF60}, {0xFFE0, 0xFFE6}, {0x1F300, 0x3FFFD}};
  const char32_t character = take_utf8(text);
  for (const auto& [first, last] : wide) {
    if (character <= last) return character >= first ? 2 : 1;
  }
  return 1;
}

}  // namespace

std::string one_line(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    const char32_t character = take_utf8(text);
    append_utf8(line, is_control(character) ? '?' : character);
  }
  return line;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
}

std::size_t columns_of(std::string_view text) {
  // A fast path for ASCII, since a trace measures every line that it prints.
  const char* at = text.data();
  for (const char* end = at + text.size(); at != end && (*at & 0x80) == 0;) ++at;
  auto columns = static_cast<std::size_t>(at - text.data());
  for (text.remove_prefix(columns); !text.empty();) columns += take_character(text);
  return columns;
}

std::string_view first_columns(std::string_view text, std::size_t columns) {
  std::size_t used = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const std::size_t size = text.size() - rest.size();
    used += take_character(rest);
    if (used > columns) return text.substr(0, size);
  }
  return text;
}

std::string cut_to(std::string_view text, std::size_t columns) {
  if (first_columns(text, columns).size() == text.size()) return std::string{text};
  if (columns < 3) return {};
  return std::string{trimmed(first_columns(text, columns - 3))} + "...";
}

std::string_view take_columns(std::string_view& text, std::size_t columns) {
  constexpr std::size_t none = std::string_view::npos;
  std::string_view part = first_columns(text, std::max<std::size_t>(columns, 2));
  if (part.size() < text.size() && text[part.size()] != ' ') {
    const std::size_t blank = part.rfind(' ');
    const std::size_t equals = part.rfind('=');
    if (blank != none && blank > part.find_first_not_of(' ')) {
      part = part.substr(0, blank);
    } else if (equals != none) {
      part = part.substr(0, equals + 1);
    }
  }
  text.remove_prefix(std::min(text.find_first_not_of(' ', part.size()), text.size()));
  return part.substr(0, part.find_last_not_of(' ') + 1);
}

std::string wrapped(std::string_view text, std::size_t width, std::size_t indent) {
  std::string lines{take_columns(text, width)};
  while (!text.empty())
    lines.append("\n").append(indent, ' ').append(take_columns(text, width - indent));
  return lines + '\n';
}

std::string with_commas(std::uint64_t number) {
  std::string text = std::to_string(number);
  for (std::size_t at = text.size(); at > 3;) text.insert(at -= 3, ",");
  return text;
}

std::string counted(std::uint64_t number, std::string_view noun) {
  return with_commas(number).append(" ").append(noun).append(number == 1 ? "" : "s");
}

}  // namespace s370::tools
