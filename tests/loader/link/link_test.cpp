// Records, quirks and errors, through the public interface.
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

using Deck = DeckBuilder;

loader::Image link(const Deck& deck, const loader::LinkOptions& options = {}) {
  return loader::link(std::vector{deck.file()}, options);
}

std::string storage(const Deck& deck, const loader::LinkOptions& options = {}) {
  return to_hex(link(deck, options).bytes);
}

std::string plain(std::string_view hex) { return to_hex(from_hex(hex)); }

std::string error_of(const loader::File& file, const loader::LinkOptions& options = {}) {
  try {
    loader::link({&file, 1}, options);
  } catch (const loader::Error& error) {
    return error.what();
  }
  return "no error";
}

Deck section(std::uint32_t length = 8) { return Deck{}.esd(1, {{"A", sd, 0, length}}); }

/// Calls `name`, with a V-type constant at offset 0.
Deck caller(const std::string& name, Esd type = er) {
  return Deck{}.esd(1, {{"CALLER", sd, 0, 4}, {name, type}}).rld("0002 0001 1C000000").end();
}

TEST(Link, RelocatesEveryFormOfConstant) {
  const Deck deck = Deck{}
                        .esd(1, {{"A", sd, 0, 24}, {"B", sd, 24, 8}, {"B", er}})
                        .txt(1, 0, "00000004 80000018 FF00001C 00000018 00000000 0018 0000")
                        .rld("0001 0001 0C000000 0002 0001 0D000004 09000009 0D00000C 04000014")
                        .rld("0001 0001 0F00000C 06000014 0003 0001 1C000010")
                        .end();
  EXPECT_EQ(storage(deck),
            plain("00010004 80010018 FF01001C 00000018 00010018 0018 0000 0000000000000000"));
}

TEST(Link, ShortConstantsMustHoldTheirAddress) {
  const Deck deck = section(2).txt(1, 0, "0002").rld("0001 0001 04000000").end();
  EXPECT_EQ(storage(deck, {.origin = 0x2000}), "2002");
  EXPECT_TRUE(holds(error_of(deck.file()), {"a.obj: card 3", "2-byte", "--origin"}));
}

TEST(Link, PseudoregistersGetOffsetsAndATotal) {
  const Deck deck = Deck{}
                        .esd(1, {{"A", sd, 0, 12}, {"P", pr, 0, 1, 0}, {"Q", pr, 0, 4, 7}})
                        .rld("0002 0001 2C000000 0003 0001 2C000004 0000 0001 3C000008")
                        .end()
                        .esd(1, {{"Q", pr, 0, 16, 3}})
                        .end();
  EXPECT_EQ(storage(deck), plain("00000000 00000008 00000018"));
}

TEST(Link, CommonTakesItsGreatestLength) {
  const Deck deck = Deck{}
                        .esd(1, {{"A", sd, 0, 8}, {"BLK", cm, 0, 16}, {"", cm, 0, 8}})
                        .txt(1, 0, "00000004")
                        .rld("0002 0001 0C000000 0003 0001 0C000004")
                        .end()
                        .esd(1, {{"BLK", cm, 0, 800'000}})
                        .end();
  const loader::Image image = link(deck);
  EXPECT_EQ(get(image.bytes, 0, 4), 0x1000CU);
  EXPECT_EQ(get(image.bytes, 4, 4), 0x10008U + 800'000);
}

TEST(Link, BlockDataInitializesCommon) {
  const Deck deck = Deck{}
                        .esd(1, {{"A", sd, 0, 8}, {"BLK", cm, 0, 8}})
                        .rld("0002 0001 0C000000")
                        .end()
                        .esd(1, {{"BLK", sd, 0, 2}})
                        .txt(1, 0, "ABCD")
                        .end();
  EXPECT_EQ(storage(deck), plain("00010008 00000000 ABCD0000 00000000"));
}

TEST(Link, QuadwordTypesAreAlignedToSixteen) {
  const auto image = link(Deck{}
                              .esd(1, {{"A", sd, 0, 2}})
                              .esd(2, {{"B", 0x0D, 0, 2}, {"", 0x0E, 0, 2}, {"C", 0x0F, 0, 2}})
                              .end());
  ASSERT_EQ(image.sections.size(), 4U);
  for (std::uint32_t i = 0; i < 4; ++i) EXPECT_EQ(image.sections[i].address, 0x10000 + 16 * i);
}

TEST(Link, WeakExternalsAreZeroOnlyWhenAbsent) {
  EXPECT_EQ(storage(caller("W", wx)), "00000000");
  EXPECT_EQ(storage(caller("W", wx).esd(1, {{"W", sd, 0, 0}}).end()), "0001000800000000");
}

TEST(Link, TextMayComeInAnyOrderAndRepGoesLast) {
  const Deck deck = section()
                        .record("REP  000002 001AAAA,BBBB")
                        .txt(1, 4, "44556677")
                        .txt(1, 0, "0011223388")
                        .record("SYM anything")
                        .record("REP  000006    CCCC  a comment")
                        .end();
  EXPECT_EQ(storage(deck), "0011AAAABBBBCCCC");
  EXPECT_EQ(storage(section().txt(1, 4, "44556677").txt(1, 0, "0011223388").end()),
            "0011223388556677");
}

TEST(Link, TakesTheLengthFromEnd) {
  EXPECT_EQ(storage(section(0).txt(1, 0, "0102").end().punch(29, "00000004")), "01020000");
}

TEST(Link, LabelsMayComeFirstAndAlone) {
  const Deck deck = Deck{}
                        .esd(blanks, {{"L", ld, 0x104, 2}})
                        .esd(1, {{"A", sd, 0, 8}, {"M", ld, 2, 1}, {"B", sd, 0x100, 8}})
                        .esd(3, {{"L", er}})
                        .txt(2, 0x100, "00000102")
                        .rld("0003 0001 0C000000 0002 0002 0C000100")
                        .end();
  EXPECT_EQ(storage(deck), plain("0001000C 00000000 0001000A 00000000"));
}

TEST(Link, UnnamedSectionsStayApart) {
  Deck deck;
  for (int i = 0; i < 30; ++i)
    deck.esd(1, {{"", i % 2 == 0 ? pc : sd, 0, 4}}).rld("0001 0001 0C000000").end();
  const loader::Image image = link(deck);
  EXPECT_TRUE(image.warnings.empty());
  for (std::size_t i = 0; i < 30; ++i) EXPECT_EQ(get(image.bytes, 8 * i, 4), 0x10000 + 8 * i);
}

TEST(Link, ReadsZ390sSectionRelativeAddresses) {
  const Deck deck = Deck{}
                        .esd(1, {{"A", sd, 0, 8, 7}})
                        .esd(5, {{"B", sd, 8, 8, 7}})
                        .txt(1, 0, "00000004 00000004")
                        .txt(5, 0, "11111111 00000004")
                        .rld("0005 0001 0C000000")
                        .rld("0005 0001 0C000004")
                        .rld("0001 0001 30000004")
                        .rld("0001 0005 0C000004")
                        .end(5, 4);
  EXPECT_EQ(storage(deck), plain("0001000C 0000000C 11111111 00010004"));
  EXPECT_EQ(link(deck).entry, 0x1000CU);
}

TEST(Link, ChoosesTheEntryPoint) {
  const auto second = [] {
    return section().end().esd(1, {{"B", sd, 0x20, 8}, {"L", ld, 0x26, 1}});
  };
  EXPECT_EQ(link(second().end()).entry, 0x10000U);
  EXPECT_EQ(link(second().end(1, 0x22)).entry, 0x1000AU);
  EXPECT_EQ(link(second().end(0, 0x24)).entry, 0x1000CU);
  EXPECT_EQ(link(second().end_naming("L")).entry, 0x1000EU);
  EXPECT_EQ(link(second().end(1, 0x22).esd(1, {{"C", sd, 0, 8}}).end(1, 0)).entry, 0x1000AU);
  EXPECT_EQ(link(second().end(1, 0x22).card("  ENTRY L").card(" NAME X(R)")).entry, 0x1000EU);
  EXPECT_EQ(link(second().end(1, 0x22), {.entry = "l"}).entry, 0x1000EU);
  EXPECT_EQ(link(Deck{}.esd(1, {{"", pc}, {"X", cm, 0, 8}, {"A", sd, 0, 2}}).end()).entry,
            0x10000U);
}

TEST(Link, TheFirstOfTwoDefinitionsWinsWithAWarning) {
  const auto image =
      link(caller("X").esd(1, {{"X", sd, 0, 8}}).end().esd(1, {{"X", sd, 0, 8}}).end());
  EXPECT_EQ(get(image.bytes, 0, 4), 0x10008U);
  ASSERT_EQ(image.warnings.size(), 1U);
  EXPECT_TRUE(holds(image.warnings[0], {"card 6", "X is defined again"}));
}

TEST(Link, ASecondSectionOfANameServesNotEvenItsOwnModule) {
  const auto both = [] {
    return section(4)
        .txt(1, 0, "00000007")
        .end()
        .esd(1, {{"B", sd, 0, 4}, {"A", sd, 8, 4}})
        .txt(1, 0, "0000000A")
        .txt(2, 8, "00000008")
        .rld("0002 0001 0C000000 0002 0002 0C000008");
  };
  EXPECT_EQ(storage(both().end()), plain("00000007 00000000 00010002"));
  EXPECT_EQ(link(both().end(2, 8)).entry, 0x10000U);
}

TEST(Link, NamesFileCardAndCause) {
  const std::pair<Deck, const char*> cases[] = {
      {section().txt(1, 0, "00"), "card 2: the deck ends here, and the module has no END"},
      {section().end().card(" ORDER A"),
       "card 3: the linkage editor's ORDER statement is not supported"},
      {section().txt(1, 6, "000000").end(),
       "card 2: TXT at 000006 for 3 bytes is outside its section A"},
      {section().txt(2, 0, "00").end(), "card 2: TXT names ESDID 2, which no ESD card defines"},
      {section().txt(1, 0, "00").punch(11, "0039").end(), "card 2: the TXT byte count is 57"},
      {section().esd(2, {{"X", er}}).txt(2, 0, "00").end(),
       "card 3: TXT names ESDID 2, which is ER X"},
      {section().rld("0001 0001 0C000006").end(), "card 2: RLD address constant at 000006"},
      {section().rld("0007 0001 0C000000").end(), "card 2: RLD names ESDID 7"},
      {section().rld("0001 0001 0C00").end(), "card 2: the RLD byte count ends inside"},
      {section().rld("0001 0001 2C000000").end(), "card 2: a Q-type constant"},
      {section().esd(1, {{"B", sd}}).end(), "card 2: ESDID 1 is defined twice"},
      {section().esd(2, {{"B", 0x33}}).end(), "card 2: ESD item 'B' has the unknown type X'33'"},
      {section().esd(blanks, {{"L", ld, 9, 1}}).end(), "card 2: LD L at 000009 is outside"},
      {section().record("REP  00000G 0010000").end(), "card 2: REP columns 7-12"},
      {section().record("REP  000008 0010000").end(), "card 2: REP at 000008"},
      {section().record("XYZ").end(), "card 2: unknown record type 'XYZ'"},
      {section().card("").card("HELLO").end(), "card 3: not an object record"},
      {section().end(1, 8), "card 2: the END entry at 000008 is outside"},
      {section().end_naming("NOWHERE"), "card 2: the entry point NOWHERE"},
      {section(0xFF8000).end(), "card 1: SD A of 16744448 bytes does not fit"},
      {Deck{}.txt(1, 0, "00").end(), "card 1: TXT card outside a module"},
      {Deck{}.card("HELLO"), "card 1: not an object deck"},
      {Deck{}, "card 1: the file is empty"},
  };
  for (const auto& [deck, message] : cases) {
    EXPECT_TRUE(holds(error_of(deck.file()), {std::string{"a.obj: "} + message}));
  }
}

TEST(Link, ListsEveryUnresolvedName) {
  const Deck deck = section()
                        .esd(2, {{"X", er}, {"Y", er}, {"W", wx}})
                        .end()
                        .esd(1, {{"Z", er}, {"X", er}})
                        .end();
  EXPECT_EQ(error_of(deck.file()),
            "unresolved external names: X (a.obj: card 2), Y (a.obj: card 2), Z (a.obj: card 4)");
}

Deck member(const std::string& name, std::string_view text) {
  return Deck{}.esd(1, {{name, sd, 0, 1}}).txt(1, 0, text).end(1, 0);
}

TEST(Library, GivesTheFirstDefinitionAndWhatThatNeeds) {
  const Scratch folder;
  folder.write("lib/1", member("UNUSED", "00")
                            .esd(1, {{"M", sd, 0, 1}, {"X", ld, 0, 1}, {"Y", er}})
                            .txt(1, 0, "11")
                            .end(1, 0)
                            .bytes());
  folder.write("lib/2", member("X", "22").bytes());
  folder.write("lib/README", "Not a deck.\n");
  folder.write("other", member("Y", "33").bytes());
  const loader::LinkOptions options{.libraries = {folder.path() / "lib", folder.path() / "other"}};
  EXPECT_EQ(storage(caller("X"), options), plain("00010008 00000000 11000000 00000000 33"));
  EXPECT_EQ(link(caller("X"), options).entry, 0x10000U);
  EXPECT_EQ(storage(caller("X", wx), options), "00000000");
}

TEST(Library, ADamagedDeckInAFolderMattersOnlyWhenNeeded) {
  const Scratch folder;
  folder.write("cut", member("GOOD", "11").esd(1, {{"BAD", sd, 0, 8}}).bytes());
  const loader::LinkOptions options{.libraries = {folder.path()}};
  EXPECT_EQ(link(caller("GOOD"), options).warnings.size(), 1U);
  EXPECT_TRUE(holds(error_of(caller("BAD").file(), options), {"cut: card 4", "no END"}));
}

TEST(Library, ReadsCmsLibraries) {
  Deck library;
  library.card("DMSLIB").punch(7, "0002000700010018");
  for (const char* name : {"P", "Q"}) {
    library.esd(1, {{name, sd, 0, 1}}).txt(1, 0, to_hex(ebcdic(name))).end();
    library.record("LDT").card("").punch(1, "61FFFF61");
  }
  library.card("P")
      .punch(9, "00020000D84040404040404000070000")
      .card("")
      .punch(1, "000000000000000000000001");
  const Scratch folder;
  folder.write("TXTLIB", library.bytes());
  EXPECT_EQ(storage(caller("Q"), {.libraries = {folder.path() / "TXTLIB"}}),
            plain("00010008 00000000 D8"));
}

/// The text holds every byte that also frames cards.
Deck awkward() {
  return section(12).txt(1, 0, "0D0A1A00 00540000 0A251523").rld("0001 0001 0C000004").end();
}

std::string each_card(const std::string& before, const std::string& after, bool as_hex = false) {
  const Bytes bytes = awkward().bytes();
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 80) {
    const auto card = std::span{bytes}.subspan(at, 80);
    text.append(before)
        .append(as_hex ? to_hex(card) : std::string(card.begin(), card.end()))
        .append(after);
  }
  return text;
}

loader::File file_of(const std::string& text) { return {"a.obj", {text.begin(), text.end()}}; }

TEST(Cards, EveryTransferGivesTheSameImage) {
  using namespace std::string_literals;
  std::string utf16 = "\xFF\xFE";
  for (const char c : each_card("", "\r\n", true)) utf16 += {c, '\0'};
  std::string wrapped = each_card("", "", true);
  for (std::size_t at = 60; at < wrapped.size(); at += 61) wrapped.insert(at, "\n");
  const std::string forms[] = {
      each_card("", "\n"),
      each_card("", "\r\n") + "\x1A",
      each_card("", "\x15"),
      each_card("\0\x54\0\0"s, ""),
      each_card("\0\x50\0\0"s, ""),
      "\x01\x54\0\0"s + each_card("\0\x54\0\0"s, ""),
      each_card("\0\x54\0\0"s, "") + std::string(100, '\0'),
      each_card(std::string(80, '\x40'), std::string(80, ' ')),
      each_card(std::string(80, '\x40') + "\r\n", "\r\n\r\n"),
      each_card(std::string(80, '\0'), ""),
      each_card("", "") + std::string(123, '\0'),
      each_card("", "") + std::string(64, '\x1A'),
      each_card("", "\n", true),
      each_card("", "#\r\n", true) + "\r\n\x1A",
      each_card("00540000", "\n", true),
      "\xEF\xBB\xBF" + each_card("  ", " \n\n", true),
      utf16,
      wrapped,
  };
  for (const std::string& form : forms) {
    const loader::File file = file_of(form);
    ASSERT_EQ(error_of(file), "no error") << "form " << &form - forms;
    EXPECT_EQ(loader::link({&file, 1}).bytes, link(awkward()).bytes) << "form " << &form - forms;
  }
}

TEST(Cards, DamageIsPlaced) {
  EXPECT_TRUE(holds(error_of(file_of(each_card("", "").substr(0, 200))),
                    {"card 3", "cut off after column 40"}));
  EXPECT_TRUE(holds(error_of(file_of(each_card("", "\n", true).replace(170, 1, "G"))),
                    {"card 2", "line 2", "'G'"}));
  EXPECT_TRUE(
      holds(error_of(file_of(each_card("", "\n", true).erase(170, 1))), {"card 2", "odd number"}));
  EXPECT_TRUE(
      holds(error_of(file_of(each_card("", "#", true).erase(170, 2))), {"card 2", "79 bytes"}));
}

}  // namespace
}  // namespace s370::test
