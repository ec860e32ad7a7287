// The one decoder of text, and lines that are added to a file.
#include <string>
#include <string_view>

#include "loader/text/ebcdic.hpp"
#include "loader/text/encoding.hpp"
#include "s370/loader/link.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

using namespace std::string_literals;

std::string decoded_from(std::string_view file) {
  return loader::decode_text(Bytes(file.begin(), file.end()));
}

std::string added_to(std::string_view file, std::string_view lines) {
  return loader::text_to_append(Bytes(file.begin(), file.end()), lines);
}

std::string in_ebcdic(std::string_view latin1) {
  const Bytes bytes = loader::ebcdic_of(latin1);
  return {bytes.begin(), bytes.end()};
}

std::string as_card(std::string text) { return text.append(80 - text.size(), ' '); }

TEST(Encoding, EachLineIsUtf8OrElseWindows1252) {
  EXPECT_EQ(decoded_from("Ren\xE9\x65\r\n\x80 \x85 \x9F\r\n"), "Renée\n€ … Ÿ\n");
  EXPECT_EQ(decoded_from("Jürgen\nJ\xFCrgen\n"), "Jürgen\nJürgen\n");
}

TEST(Encoding, EbcdicIsCardsOrLines) {
  EXPECT_EQ(decoded_from(in_ebcdic(as_card("A") + as_card("B"))),
            as_card("A") + '\n' + as_card("B") + '\n');
  EXPECT_EQ(decoded_from(in_ebcdic(std::string(80, '7'))), std::string(80, '7') + '\n');
  for (const std::string end : {"\x85", "\n", "\r\n"})
    EXPECT_EQ(decoded_from(in_ebcdic(std::string{"12"}.append(end).append("34").append(end))),
              "12\n34\n");
}

TEST(Encoding, AtSignsAreNotEbcdic) {
  const std::string signs(90, '@');
  EXPECT_EQ(decoded_from(signs + "ééé\n"), signs + "ééé\n");
  EXPECT_EQ(decoded_from("@@@@@\xE9\xE9\xE9"), "@@@@@ééé");
  EXPECT_EQ(decoded_from("\xC4\xD6\xDC\xE4\xF6\xFC\n"), "ÄÖÜäöü\n");
}

TEST(Encoding, AddedLinesFollowTheOldOnes) {
  for (const std::string& file :
       {"old"s, "old\n"s, "old\r"s, "old\r\n\x1A"s, "old\x1A\x1A"s, "old\n\0\0"s, "old\x1A\0"s,
        "\xEF\xBB\xBFold"s, "\xFF\xFEo\0l\0d\0\x1A"s, "\0o\0l\0d\0\n"s, in_ebcdic("old\x85")}) {
    EXPECT_EQ(decoded_from(file + added_to(file, "\né\n")), "old\n\né\n") << file;
  }
  EXPECT_EQ(added_to("", "é\n"), "é\n");
  EXPECT_EQ(added_to("old", ""), "");
  EXPECT_EQ(added_to("\xE9\r\nx", "ü€\nπ\n"), "\r\n\xFC\x80\r\nπ\r\n");
  EXPECT_EQ(added_to("\xFE\xFF", "😀\n"), "\xD8\x3D\xDE\0\0\n"s);
}

TEST(Encoding, AddedCardsAreWholeOrRefused) {
  const std::string file = in_ebcdic(as_card("OLD")) + '\x1A';
  EXPECT_EQ(decoded_from(file + added_to(file, "NEW\n")),
            as_card("OLD") + '\n' + as_card("NEW") + '\n');
  EXPECT_THROW(added_to(file, std::string(81, 'X')), loader::Error);
  EXPECT_THROW(added_to(file, "π\n"), loader::Error);
}

TEST(Encoding, ADataSetMayBeInWindows1252) {
  const Scratch folder;
  folder.write("copy.asm", R"(COPY CSECT
 USING *,15
 XREAD CARD,80
 XPRNT LINE,81
 SR 15,15
 BR 14
LINE DC C' '
CARD DS CL80
 END
)");
  folder.write("names.txt", "J\xFCrgen\r\n");
  EXPECT_TRUE(holds(folder.s370("run copy.asm --dd SYSIN=names.txt").out, {"Jürgen"}));
}

}  // namespace
}  // namespace s370::test
