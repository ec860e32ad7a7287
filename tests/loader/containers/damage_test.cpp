// Containers that are damaged, padded or oddly written, and files of a wrong kind.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "loader/containers/container.hpp"
#include "tests/support/container_builder.hpp"
#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

Bytes card_of(const std::string& text) { return padded_ebcdic(text, 80); }

PdsMember note_named(const std::string& name) {
  return {{{name, 0}}, {card_of(name + " starts"), card_of(name + " ends")}};
}

Blocks three_notes() { return unload_of({note_named("A"), note_named("B"), note_named("C")}); }

Bytes described(const Blocks& records) {
  Blocks all;
  for (const Bytes& record : records) all.push_back(with_descriptor(record));
  return joined(all);
}

Blocks one_to_a_block(Blocks records) {
  for (Bytes& record : records) record = with_descriptor(with_descriptor(record));
  return records;
}

/// The same three members in each form of container.
std::vector<Bytes> forms_of_three_notes() {
  const Blocks unload = three_notes();
  Blocks files;
  for (const std::string name : {"A", "B", "C"}) {
    files.push_back(vmarc_member(name, "MEMO", 0x40,
                                 joined({big_endian(80, 2), card_of(name + " starts"),
                                         big_endian(80, 2), card_of(name + " ends"), Bytes(2)})));
  }
  return {xmit_of(unload),
          xmit_of({xmit_of(unload)}),
          tape_file(one_to_a_block(unload)),
          labelled_data_set("LIB", "V0000000000", spanned_blocks(unload), 1),
          described(unload),
          joined(one_to_a_block(unload)),
          joined(unload),
          joined(files)};
}

/// The names of the notes that can be read, and a ! if damage is reported. Each must be right.
std::string sound_notes(const Bytes& bytes) {
  const loader::Member root = loader::open_container({"c", bytes});
  std::string names;
  for (const loader::Member* member : all_members(root)) {
    const loader::Member::Name& name = member->names.back();
    if (member->fault || !name.loadable) continue;
    EXPECT_EQ(text_of(member->records), name.text + " starts\n" + name.text + " ends\n");
    names += name.text;
  }
  return damage_in(root).empty() ? names : names + '!';
}

Bytes cut_in(Bytes bytes, const std::string& text) {
  const Bytes mark = ebcdic(text);
  bytes.erase(std::search(bytes.begin(), bytes.end(), mark.begin(), mark.end()) + 1, bytes.end());
  return bytes;
}

TEST(Damage, PaddingIsNone) {
  for (const Bytes& whole : forms_of_three_notes()) {
    EXPECT_EQ(sound_notes(whole), "ABC");
    for (const std::uint8_t filler : from_hex("00 40 1A")) {
      for (const std::size_t count : {1, 5, 68, 400})
        EXPECT_EQ(sound_notes(joined({whole, Bytes(count, filler)})), "ABC") << count;
    }
  }
}

TEST(Damage, ACutKeepsTheMembersBeforeIt) {
  for (const Bytes& whole : forms_of_three_notes()) {
    bool kept_two = false;
    for (std::size_t size = 24; size != whole.size(); ++size) {
      const std::string notes = sound_notes({whole.data(), whole.data() + size});
      const bool between_cms_files = whole[0] == ebcdic(":")[0] && (size + 239) % 240 >= 203;
      EXPECT_TRUE(notes == "ABC" || notes.ends_with('!') || between_cms_files) << size;
      kept_two = kept_two || notes == "AB!";
    }
    EXPECT_TRUE(kept_two || whole == forms_of_three_notes()[1]);
  }
}

TEST(Damage, ABadBlockCostsOnlyItsMember) {
  constexpr std::size_t in_b = 10;
  Blocks unload = three_notes();
  Blocks chunks;
  for (const Bytes& block : one_to_a_block(unload)) chunks.push_back(tape_block(block, 1));
  for (std::size_t i = 1; i != chunks.size(); ++i) chunks[i][2] = chunks[i - 1][0];
  // The length, the flags and the compressed data.
  for (const std::size_t at : {0, 1, 4, 12}) {
    Blocks spoilt = chunks;
    spoilt[in_b][at] ^= 0x1C;
    EXPECT_EQ(sound_notes(joined({joined(spoilt), tape_file({})})), "AC!") << at;
  }
  unload[in_b][10] = 0x7F;
  EXPECT_EQ(sound_notes(xmit_of(unload)), "AC!");
  Bytes archive = forms_of_three_notes().back();
  for (const std::size_t at : {240, 276, 278}) {
    archive[at] ^= 0x11;
    EXPECT_EQ(sound_notes(archive), "AC!") << at;
    archive[at] ^= 0x11;
  }
  std::fill(&archive[360], &archive[500], 0);
  EXPECT_EQ(sound_notes(archive), "A!");
}

TEST(Damage, DataWithoutANameIsReported) {
  Blocks unload = three_notes();
  unload.insert(unload.begin() + 3, unload[5]);  // the directory's end, after A
  EXPECT_EQ(sound_notes(xmit_of(unload)), "ABC!");
  unload.erase(unload.begin() + 4, unload.begin() + 6);
  EXPECT_EQ(sound_notes(xmit_of(unload)), "A!");
  const Scratch folder;
  folder.write("c", xmit_of(unload));
  const Finished listed = folder.s370("dump c");
  EXPECT_EQ(listed.status, 2);
  EXPECT_TRUE(holds(listed.out, {"2/A"}));
  EXPECT_TRUE(holds(listed.err, {"c(2): record 10", "no name"}));
}

TEST(Damage, EveryCommandTakesASoundMemberAndWarns) {
  const Scratch folder;
  const Bytes deck = program("1BFF 07FE").bytes();
  folder.write("t", cut_in(joined({labelled_data_set("P", "F0080000080", {deck}),
                                   labelled_data_set("Q", "F0080000080", {card_of("lost")})}),
                           "lost"));
  folder.write("x", cut_in(xmit_of(unload_of({{{{"P", 0}}, {deck}}, note_named("Q")})), "Q ends"));
  folder.write("p.obj", deck);
  for (const char* command :
       {"extract 't(1)' -o out", "run 't(p)'", "dump 't(p)'", "run p.obj --library t",
        "extract 'x(p)' -o out", "run 'x(p)'", "run p.obj --library 'x(2)'"}) {
    const Finished result = folder.s370(command);
    EXPECT_EQ(result.status, 0) << command;
    EXPECT_TRUE(holds(result.err, {"warning", "cut off"})) << command;
  }
  EXPECT_EQ(folder.bytes("out"), deck);
  for (const char* command : {"dump t", "run t", "extract 't(2)' -o -", "extract 'x(q)' -o -",
                              "extract 'x(2)' -o -", "dump 'x(2)'", "run 'x(none)'"}) {
    const Finished result = folder.s370(command);
    EXPECT_EQ(result.status, 2) << command;
    EXPECT_TRUE(holds(result.err, {"cut off"})) << command;
  }
}

TEST(Container, BusTechCompressionAndExtendedBlockDescriptors) {
  Bytes tape = tape_file({card_of("packed")}, 1);
  put(tape, 4, 0xA080, 2);
  const Bytes records = described(Blocks(600, padded_ebcdic("long", 70)));
  const Scratch folder;
  folder.write(
      "c",
      joined({tape, tape_file({joined({big_endian(0x80000004 + records.size(), 4), records})})}));
  EXPECT_EQ(folder.s370("dump 'c(1)'").out, "packed\n");
  EXPECT_EQ(folder.s370("dump 'c(2)'").out, repeated(600, "long\n"));
  EXPECT_EQ(raw_file_of(loader::read_member(folder.path() / "c(1)")).bytes, card_of("packed"));
  EXPECT_EQ(raw_file_of(loader::read_member(folder.path() / "c(2)")).bytes, records);
}

TEST(Container, ANameWinsOverANumber) {
  const Scratch folder;
  folder.write("c", xmit_of(unload_of({note_named("$A"), note_named("#1"), note_named("B")})));
  for (const std::string pick : {"#1", "2/#1", "#2/#1"})
    EXPECT_EQ(folder.s370("dump 'c(" + pick + ")'").out, "#1 starts\n#1 ends\n") << pick;
  EXPECT_EQ(folder.s370("dump 'c(2/#3)'").out, "B starts\nB ends\n");
}

TEST(Container, ServesAsAMacroLibrary) {
  const Scratch folder;
  const Bytes library = xmit_of(
      unload_of({{{{"SET", 0}},
                  {card_of(" MACRO"), card_of(" SET &N"), card_of(" LA 15,&N"), card_of(" MEND")}},
                 {{{"LEAVE", 0}}, {card_of(" BR 14")}}}));
  folder.write("c", library);
  folder.write("cut", cut_in(library, " BR 14"));
  folder.write("Parts/More/one.cpy", " COPY ..\\parts\\two.MLC");
  folder.write("Parts/two.mlc", " LA 15,1(15)");
  folder.write("src/p.asm", R"(
P CSECT
 SET 6
 COPY ../parts/more\ONE
 COPY LEAVE
 END
)");
  for (const std::string place : {"c", "'c(2)'"})
    EXPECT_TRUE(holds(folder.s370("run src/p.asm -I " + place).err, {"code 7"})) << place;
  EXPECT_TRUE(holds(folder.s370("run src/p.asm -I cut").err, {"cut(2/LEAVE)", "cut off"}));
}

TEST(WrongKind, IsNamedByEveryCommand) {
  const auto ascii = [](const std::string& text) { return Bytes(text.begin(), text.end()); };
  const auto translated = [](Bytes bytes) {
    for (std::uint8_t& byte : bytes) byte = loader::latin1_by_ebcdic[byte];
    return bytes;
  };
  const Bytes deck = program("07FE").bytes();
  const Bytes xmit = xmit_of(three_notes());
  Blocks lines;
  for (std::size_t at = 0; at != xmit.size(); at += 80)
    lines.push_back(joined({{&xmit[at], &xmit[at] + 80}, ascii("\r\n")}));
  const std::pair<Bytes, const char*> kinds[] = {
      {joined({from_hex("504B0304"), Bytes(29), deck}), "ZIP"},
      {from_hex("1F8B0800 00000000"), "gzip"},
      {ascii("BZh91AY&SY"), "bzip2"},
      {from_hex("FD377A585A00"), "xz"},
      {joined({Bytes(257, 1), ascii("ustar"), Bytes(250), deck}), "tar"},
      {from_hex("0500 0050 0000 0C30 00000050 1234"), "TERSE"},
      {joined({ascii("CKD_C370"), Bytes(504)}), "disk volume"},
      {joined({ebcdic("IEWPLMH "), Bytes(72)}), "program object"},
      {joined({from_hex("03F000"), Bytes(77)}), "GOFF"},
      {ascii("\n<!DOCTYPE html><html>"), "web page"},
      {ascii("version https://git-lfs.github.com/spec/v1"), "Git LFS"},
      {translated(deck), "text mode"},
      {translated(xmit), "text mode"},
      {translated(tape_file({deck})), "text mode"},
      {joined(lines), "text mode"}};
  const Scratch folder;
  folder.write("p.obj", deck);
  for (const auto& [bytes, name] : kinds) {
    folder.write("c", bytes);
    for (const char* command : {"dump c", "run c", "run 'c(a)'", "run p.obj --library c", "asm c",
                                "compile c", "extract c -o -"}) {
      const Finished result = folder.s370(command);
      EXPECT_EQ(result.status, 2) << command << ' ' << name;
      EXPECT_TRUE(holds(result.err, {name})) << command;
    }
  }
  folder.write("c", xmit_of(unload_of({{{{"PAY", 0}}, {kinds[7].first}}})));
  EXPECT_TRUE(holds(folder.s370("dump c").out, {"program object"}));
  for (const char* command : {"run c", "run 'c(pay)'", "run p.obj --library c"})
    EXPECT_TRUE(holds(folder.s370(command).err, {"program object"})) << command;
}

}  // namespace
}  // namespace s370::test
