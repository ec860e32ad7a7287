#include "loader/text/encoding.hpp"

#include <algorithm>
#include <bit>
#include <vector>

#include "loader/text/ebcdic.hpp"
#include "s370/loader/link.hpp"

namespace s370::loader {
namespace {

using Bytes = std::span<const std::uint8_t>;

constexpr char control_z = '\x1A';
constexpr std::string_view padding{"\x1A\0", 2};
constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
constexpr std::u32string_view windows_1252_from_80 =
    U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
/// NL, LF, and the LF of ASCII.
constexpr std::string_view ebcdic_line_ends = "\x15\x25\n";
constexpr std::size_t card_columns = 80;

std::string_view characters(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

bool has_any(std::string_view text, std::string_view set) {
  return text.find_first_of(set) != std::string_view::npos;
}

std::string_view without_final(std::string_view text, std::string_view set) {
  return text.substr(0, text.find_last_not_of(set) + 1);
}

bool is_utf8(std::string_view text) {
  while (true) {
    text.remove_prefix(std::ranges::find_if(text, [](char c) { return (c & 0x80) != 0; }) -
                       text.begin());
    if (text.empty()) return true;
    const bool written = text.starts_with("\xEF\xBF\xBD");
    if (take_utf8(text) == replacement_character && !written) return false;
  }
}

/// Without a byte-order mark, UTF-16 shows in the zero halves of its first four characters, or of a
/// whole line that is shorter.
bool is_utf16(Bytes bytes, std::size_t high) {
  if (bytes.size() >= 2 && bytes[high] == 0xFE && bytes[1 - high] == 0xFF) return true;
  for (std::size_t i = 0; i < 8; i += 2) {
    if (i + 2 > bytes.size()) return i >= 4 && bytes[i - 1 - high] == '\n';
    if (bytes[i + high] != 0 || bytes[i + 1 - high] == 0) return false;
  }
  return true;
}

/// Of bytes that are not UTF-8. It takes a whole card or line, in which EBCDIC's blanks, line ends
/// and digits far outnumber the blanks, digits and commonest letters of ASCII.
bool is_ebcdic(Bytes bytes) {
  const auto count = [&](int low, int high) {
    return std::ranges::count_if(bytes, [=](int byte) { return byte >= low && byte <= high; });
  };
  const bool line = count(0x80, 0xFF) >= 3 && has_any(characters(bytes), ebcdic_line_ends);
  if (bytes.size() < card_columns && !line && count(0x15, 0x15) == 0) return false;
  const bool cards = bytes.size() % card_columns == 0 && count('\n', '\n') == 0;
  const auto ebcdic = count(ebcdic_blank, ebcdic_blank) + 4 * count(0x15, 0x15) +
                      (cards || bytes.back() == 0x25 ? count(0xF0, 0xF9) : 0);
  return ebcdic >
         8 * count(' ', ' ') + 2 * (count('0', '9') + count('b', 'i') + count('A', 'I')) + 3;
}

bool is_cards(std::string_view ebcdic) {
  return !has_any(ebcdic, ebcdic_line_ends) &&
         (ebcdic.size() % card_columns == 0 || !has_any(ebcdic, "\r"));
}

/// Removes and returns up to 80 bytes. A Ctrl-Z between cards has no column.
std::string_view take_card(std::string_view& cards) {
  while (cards.starts_with(control_z)) cards.remove_prefix(1);
  const std::string_view card = cards.substr(0, card_columns);
  cards.remove_prefix(card.size());
  return card;
}

std::string ebcdic_to_utf8(std::string_view rest) {
  std::string text;
  for (const bool cards = is_cards(rest); cards && !rest.empty();) {
    const std::string_view card = take_card(rest);
    for (const char byte : without_final(card, padding)) {
      if (byte != '\r') append_utf8(text, from_ebcdic(byte));
    }
    if (card.size() == card_columns) text += '\n';
  }
  for (const char byte : rest) {
    if (byte == 0 || byte == control_z) continue;
    append_utf8(text, has_any({&byte, 1}, ebcdic_line_ends) ? '\n' : from_ebcdic(byte));
  }
  return text;
}

std::string utf16_to_utf8(Bytes bytes, std::size_t high) {
  const auto unit = [&](std::size_t i) {
    return i + 1 < bytes.size() ? char32_t(bytes[i + high] << 8 | bytes[i + 1 - high]) : 0;
  };
  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    char32_t character = unit(i);
    if (character >> 10 == 0x36 && unit(i + 2) >> 10 == 0x37) {
      character = 0x10000 + ((character & 0x3FF) << 10 | (unit(i + 2) & 0x3FF));
      i += 2;
    }
    append_utf8(text, character);
  }
  return text;
}

/// Windows-1252 is left as it is, since each line is judged by itself.
std::string widened(Bytes bytes, Encoding encoding) {
  if (encoding == Encoding::ebcdic) return ebcdic_to_utf8(characters(bytes));
  if (encoding == Encoding::utf16_little) return utf16_to_utf8(bytes, 1);
  if (encoding == Encoding::utf16_big) return utf16_to_utf8(bytes, 0);
  return std::string{characters(bytes)};
}

/// Returns false if the text is not UTF-8, and so was taken as Windows-1252.
bool append_decoded(std::string& text, std::string_view part) {
  if (is_utf8(part)) {
    text += part;
    return true;
  }
  for (const std::uint8_t byte : part)
    append_utf8(text, byte >> 5 == 4 ? windows_1252_from_80[byte - 0x80] : byte);
  return false;
}

/// Where files were joined, the end of one and the start of the next are within a line.
bool append_line(std::string& text, std::string_view line) {
  bool utf8 = true;
  for (std::size_t mark = 0; (mark = line.find(byte_order_mark)) != std::string_view::npos;) {
    utf8 = append_decoded(text, without_final(line.substr(0, mark), padding)) && utf8;
    line.remove_prefix(mark + byte_order_mark.size());
  }
  while (line.starts_with(control_z)) line.remove_prefix(1);
  while (line.ends_with(control_z)) line.remove_suffix(1);
  return append_decoded(text, line) && utf8;
}

/// Not for EBCDIC.
std::string encoded(std::string_view utf8, Encoding encoding) {
  if (encoding == Encoding::utf8) return std::string{utf8};
  std::string bytes;
  const auto unit = [&](char32_t value) {
    const int first = encoding == Encoding::utf16_big ? 8 : 0;
    bytes += {static_cast<char>(value >> first), static_cast<char>(value >> (8 - first))};
  };
  for (std::string_view rest = utf8; !rest.empty();) {
    const char32_t c = take_utf8(rest);
    if (encoding == Encoding::windows_1252) {
      bytes += static_cast<char>(c <= 0xFF ? c : 0x80 + windows_1252_from_80.find(c));
    } else if (c >= 0x10000) {
      unit(0xD800 | (c - 0x10000) >> 10);
      unit(0xDC00 | (c & 0x3FF));
    } else {
      unit(c);
    }
  }
  if (encoding != Encoding::windows_1252) return bytes;
  std::string again;
  append_decoded(again, bytes);
  return again == utf8 ? bytes : std::string{utf8};
}

/// The end of the last line that has one: CRLF, or else the byte itself.
std::string_view last_line_end(std::string_view text, std::string_view ends) {
  const std::size_t at = text.find_last_of(ends);
  if (at == std::string_view::npos) return "\n";
  const bool pair = at > 0 && text[at] != '\r' && text[at - 1] == '\r';
  return pair ? text.substr(at - 1, 2) : text.substr(at, 1);
}

std::string ebcdic_to_append(std::string_view existing, std::string_view lines) {
  constexpr std::string_view ends = "\x15\x25\n\r";
  const bool cards = is_cards(existing);
  const std::string_view end = cards ? "" : last_line_end(existing, ends);
  std::string bytes;
  if (cards) {
    std::string_view last;
    while (!existing.empty()) last = take_card(existing);
    bytes.assign((card_columns - last.size()) % card_columns,
                 without_final(last, padding) == last ? char{ebcdic_blank} : '\0');
  } else if (ends.find(without_final(existing, padding).back()) == std::string_view::npos) {
    bytes = end;
  }
  for (std::vector<std::uint8_t> record; !lines.empty();) {
    if (!record_of_line(take_line(lines), record))
      throw Error("the file is EBCDIC, and code page 037 lacks a character of a new line");
    if (cards && record.size() > card_columns)
      throw Error("the file has EBCDIC records of 80 bytes, and a new line is longer");
    if (cards) record.resize(card_columns, ebcdic_blank);
    bytes.append(characters(record)).append(end);
  }
  return bytes;
}

}  // namespace

void append_utf8(std::string& text, char32_t character) {
  if (character < 0x80) {
    text += static_cast<char>(character);
    return;
  }
  const int more = 1 + int{character >= 0x800} + int{character >= 0x10000};
  text += static_cast<char>(0xFF80 >> more | character >> 6 * more);
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | (character >> 6 * i & 0x3F));
}

char32_t take_utf8(std::string_view& text) {
  const auto first = static_cast<std::uint8_t>(text.front());
  text.remove_prefix(1);
  if (first < 0x80) return first;
  const auto more = static_cast<std::size_t>(std::countl_one(first) - 1);
  if (more == 0 || more > 3 || more > text.size()) return replacement_character;
  char32_t character = first & 0x3FU >> more;
  for (const char next : text.substr(0, more)) {
    if ((next & 0xC0) != 0x80) return replacement_character;
    character = character << 6 | (next & 0x3F);
  }
  text.remove_prefix(more);
  constexpr char32_t least[] = {0, 0x80, 0x800, 0x10000};
  const bool valid = character >= least[more] && character <= 0x10FFFF && character >> 11 != 0x1B;
  return valid ? character : replacement_character;
}

Encoding encoding_of(Bytes bytes) {
  if (is_utf16(bytes, 1)) return Encoding::utf16_little;
  if (is_utf16(bytes, 0)) return Encoding::utf16_big;
  if (is_utf8(characters(bytes))) return Encoding::utf8;
  return is_ebcdic(bytes) ? Encoding::ebcdic : Encoding::windows_1252;
}

DecodedText decode_lines(Bytes bytes) {
  const std::string raw = widened(bytes, encoding_of(bytes));
  std::string_view rest = without_final(raw, padding);
  DecodedText decoded;
  decoded.text.reserve(rest.size());
  for (std::size_t number = 0; !rest.empty(); ++number) {
    const std::size_t size =
        std::ranges::find_if(rest, [](char c) { return c == '\n' || c == '\r'; }) - rest.begin();
    if (!append_line(decoded.text, rest.substr(0, size)) && !decoded.legacy_line)
      decoded.legacy_line = number;
    rest.remove_prefix(size);
    if (rest.empty()) break;
    decoded.text += '\n';
    // The first is from a file that was converted to CRLF twice.
    rest.remove_prefix(rest.starts_with("\r\r\n") ? 3 : rest.starts_with("\r\n") ? 2 : 1);
  }
  return decoded;
}

std::string text_to_append(Bytes existing, std::string_view utf8_lines) {
  if (utf8_lines.empty()) return {};
  const Encoding encoding = encoding_of(existing);
  if (encoding == Encoding::ebcdic) return ebcdic_to_append(characters(existing), utf8_lines);
  const bool wide = encoding == Encoding::utf16_little || encoding == Encoding::utf16_big;
  std::string bytes(wide ? existing.size() % 2 : 0, '\0');  // after a Ctrl-Z of one byte
  const std::string raw = widened(existing, encoding);
  const std::string_view text = without_final(raw, padding);
  const std::string end = encoded(last_line_end(text, "\r\n"), encoding);
  // Zeros within a file are data, unless a byte-order mark follows them.
  if (raw.find('\0', text.size()) != std::string::npos) bytes += encoded(byte_order_mark, encoding);
  std::string unfinished;
  append_line(unfinished, text.substr(text.find_last_of("\r\n") + 1));
  if (!unfinished.empty()) bytes += end;
  while (!utf8_lines.empty()) bytes.append(encoded(take_line(utf8_lines), encoding)).append(end);
  return bytes;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

std::string upper_case(std::string_view text) {
  std::string upper{text};
  for (char& c : upper) {
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  }
  return upper;
}

}  // namespace s370::loader
