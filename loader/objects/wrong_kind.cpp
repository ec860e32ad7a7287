#include "loader/objects/wrong_kind.hpp"

#include <algorithm>
#include <cstdint>
#include <initializer_list>

#include "loader/text/encoding.hpp"

namespace s370::loader {
namespace {

using namespace std::string_view_literals;

/// Whether one of the marks starts at a byte from `first` to `last`.
bool has_mark(Bytes bytes, std::initializer_list<std::string_view> marks, std::size_t first = 0,
              std::size_t last = 0) {
  const std::string_view text{reinterpret_cast<const char*>(bytes.data()), bytes.size()};
  return std::ranges::any_of(marks, [&](std::string_view mark) {
    return text.substr(0, std::max(first, last) + mark.size()).find(mark, first) != text.npos;
  });
}

/// For a mark that could also be the first word of source.
bool has_early_zero(Bytes bytes) { return has_mark(bytes, {"\0"sv}, 0, 31); }

/// A host's header has PACK or SPACK, fixed or variable, and LRECL in either or both of two fields.
bool is_terse(Bytes bytes) {
  if (has_mark(bytes, {"\x01\x89\x69\xA5", "\x07\x89\x69\xA5"})) return true;
  if (bytes.size() <= 12 || (bytes[0] != 2 && bytes[0] != 5) || bytes[1] > 1) return false;
  const std::uint32_t first = number_at(bytes, 2, 2);
  const std::uint32_t second = number_at(bytes, 8, 4);
  return first != 0 ? second == 0 || second == first : second != 0 && second <= max_block_size;
}

bool is_disk_volume(Bytes bytes) {
  return has_mark(bytes, {"CKD_", "FBA_"}) && has_mark(bytes, {"370", "064"}, 5) &&
         has_early_zero(bytes);
}

bool is_goff(Bytes bytes) {
  constexpr auto header = "\x03\xF0\0"sv;
  return has_mark(bytes, {header}) ||
         (described_length(bytes) != 0 && has_mark(bytes, {header}, Descriptor::size));
}

bool is_web_page(Bytes bytes) {
  const std::string text = decode_text(bytes.first(std::min<std::size_t>(bytes.size(), 512)));
  const std::string start =
      upper_case(text.substr(std::min(text.find_first_not_of(" \t\n"), text.size())));
  return start.starts_with("<!DOCTYPE HTML") || start.starts_with("<HTML");
}

/// From EBCDIC to ASCII, or as if from Latin-1 to UTF-8. Control statements may come first.
bool is_translated_deck(Bytes bytes) {
  return has_mark(bytes, {"\002ESD  ", "\002SYM  ", "\002\xC3\x85\xC3\xA2\xC3\x84"},
                  described_length(bytes) != 0 ? Descriptor::size : 0) ||
         has_mark(bytes, {"\n\002ESD  "}, 0, 4000) ||
         (has_mark(bytes, {" "}) && has_mark(bytes, {" \002ESD  "}, 0, 4000));
}

/// The first bytes of an XMIT file, a VMARC archive, an unload and a tape, translated to ASCII.
bool is_translated_container(Bytes bytes) {
  return (has_early_zero(bytes) &&
          (has_mark(bytes, {"INMR01"}, 2, 4) || has_mark(bytes, {":CFF    "}) ||
           has_mark(bytes, {"\xAD_\x0F"}, 1, 10))) ||
         has_mark(bytes, {"\0\0\xB5\0"sv, "\0\0\xC2\xB5\0"sv, "\0\0~\0\xCC"sv}, 2) ||
         (has_mark(bytes, {"&\0\0\0"sv}) && has_mark(bytes, {"VOL1"}, 6, 8));
}

/// An XMIT file, a VMARC archive or a tape, with a line end after every 80 bytes.
bool is_container_in_lines(Bytes bytes) {
  if (!has_text(bytes, 2, "INMR01") && !has_text(bytes, 0, ":CFF    ") &&
      !has_mark(bytes, {"\0\0\xA0\0"sv, "\0\0\xA1\0"sv, "\0\0\xA2\0"sv}, 2))
    return false;
  for (const std::string_view end : {"\n", "\r\n", "\x15", "%"}) {  // EBCDIC has NL, and LF is %
    std::size_t at = card_size;
    while (has_mark(bytes, {end}, at)) at += card_size + end.size();
    if (at > 2 * card_size + end.size() && at >= bytes.size()) return true;
  }
  return false;
}

constexpr WrongKind wrong_kinds[] = {
    {"ZIP archive", "this is a ZIP archive; unzip it first",
     [](Bytes bytes) {
       return has_mark(bytes, {"PK\3\4", "PK\5\6", "PK\7\b"});
     }},
    {"gzip file", "this is compressed by gzip; unpack it first",
     [](Bytes bytes) { return has_mark(bytes, {"\x1F\x8B\x08"}); }},
    {"bzip2 file", "this is compressed by bzip2; unpack it first",
     [](Bytes bytes) { return has_mark(bytes, {"BZh"}) && has_mark(bytes, {"1AY&SY"}, 4); }},
    {"xz file", "this is compressed by xz; unpack it first",
     [](Bytes bytes) { return has_mark(bytes, {"\3757zXZ\0"sv}); }},
    {"7z archive", "this is a 7z archive; unpack it first",
     [](Bytes bytes) { return has_mark(bytes, {"7z\xBC\xAF\x27\x1C"}); }},
    {"tar archive", "this is a tar archive; unpack it first",
     [](Bytes bytes) {
       return has_mark(bytes, {"ustar\0"sv, "ustar  \0"sv}, 257);
     }},
    {"TERSE file", "this is packed by TERSE; unpack it first", is_terse},
    {"disk volume",
     "this is a Hercules disk volume (CKD, CCKD or FBA); copy its data sets out first",
     is_disk_volume},
    {"program object",
     "this is a program object, which is not supported; bind it as a load module, into a PDS",
     [](Bytes bytes) { return has_text(bytes, 0, "IEWPLMH") && has_early_zero(bytes); }, true},
    {"GOFF file",
     "this is a GOFF object file, which is not supported; assemble or compile it with NOGOFF",
     is_goff, true},
    {"web page", "this is a web page (HTML); download the raw file instead", is_web_page},
    {"LFS pointer", "this is a Git LFS pointer; fetch the file itself with git lfs pull",
     [](Bytes bytes) { return has_mark(bytes, {"version https://git-lfs.github.com/spec/"}); },
     true},
    {"sent as text",
     "this container was translated to ASCII, as by a transfer in text mode; send it again in "
     "binary",
     is_translated_container, true},
    {"sent as text",
     "this container has a line end after every 80 bytes, as from a transfer in text mode; send it "
     "again in binary",
     is_container_in_lines, true},
    {"sent as text",
     "this deck was translated to ASCII or UTF-8, as by a transfer in text mode; send it again in "
     "binary",
     is_translated_deck, true},
};

}  // namespace

const WrongKind* wrong_kind(Bytes bytes) {
  for (const WrongKind& kind : wrong_kinds) {
    if (kind.sniff(bytes)) return &kind;
  }
  return nullptr;
}

void refuse_wrong_kind(const File& file) {
  if (const WrongKind* kind = wrong_kind(file.bytes)) throw kind->error(file.name);
}

}  // namespace s370::loader
