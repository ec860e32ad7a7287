// The few characters that the supervisor itself reads and writes.
#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/supervisor/task.hpp"

namespace s370::core {
namespace {

/// Characters with consecutive codes in EBCDIC.
constexpr struct {
  u8 first;
  std::string_view characters;
} character_runs[] = {{0x40, " "},  {0x4B, "."},        {0x5B, "$*"},        {0x60, "-/"},
                      {0x6D, "_"},  {0x7A, ":#@"},      {0xC1, "ABCDEFGHI"}, {0xD1, "JKLMNOPQR"},
                      {0xE0, "\\"}, {0xE2, "STUVWXYZ"}, {0xF0, "0123456789"}};

constexpr u8 question_mark = 0x6F;

}  // namespace

std::vector<u8> ebcdic_of(std::string_view text) {
  std::vector<u8> bytes(text.size(), question_mark);
  for (std::size_t i = 0; i < text.size(); ++i) {
    for (const auto& [first, characters] : character_runs) {
      if (const std::size_t at = characters.find(text[i]); at != std::string_view::npos)
        bytes[i] = static_cast<u8>(first + at);
    }
  }
  return bytes;
}

std::string name_of(std::span<const u8> ebcdic) {
  std::string name;
  for (const u8 byte : ebcdic) {
    if (byte == blank || byte == 0) break;
    const unsigned capital = byte > 0x80 && byte < 0xAA ? byte + 0x40U : byte;
    const auto* run = std::ranges::find_if(character_runs, [=](const auto& each) {
      return capital - each.first < each.characters.size();
    });
    name += run != std::end(character_runs) ? run->characters[capital - run->first] : '?';
  }
  return name;
}

}  // namespace s370::core
