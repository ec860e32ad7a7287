#include "loader/text/ebcdic.hpp"

#include "loader/text/encoding.hpp"
#include "loader/text/spacing.hpp"

namespace s370::loader {

std::string printable(std::span<const std::uint8_t> ebcdic, char substitute) {
  std::string text;
  for (const std::uint8_t byte : ebcdic) {
    const char32_t character = from_ebcdic(byte);
    append_utf8(text, is_control(character) ? substitute : character);
  }
  return text;
}

bool record_of_line(std::string_view line, std::vector<std::uint8_t>& record) {
  constexpr std::uint8_t substitute = 0x3F;
  record.clear();
  bool valid = true;
  while (!line.empty()) {
    const char32_t c = take_utf8(line);
    if (c == '\t') {
      record.resize(next_tab_stop(record.size()), ebcdic_blank);
    } else {
      const auto byte = to_ebcdic(c);
      record.push_back(byte.value_or(substitute));
      valid = valid && byte.has_value();
    }
  }
  return valid;
}

std::string line_of_record(std::span<const std::uint8_t> record, char substitute) {
  std::string line = printable(record, substitute);
  line.erase(line.find_last_not_of(' ') + 1);
  return line;
}

}  // namespace s370::loader
