// Load modules, and the containers that bring them.
#include <filesystem>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "loader/containers/container.hpp"
#include "loader/link/linker.hpp"
#include "tests/support/container_builder.hpp"
#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

/// MAIN holds V(SUB), unresolved, and A(IN), which is 4 bytes into the section TWO.
Blocks calling_module() {
  return load_module_of({cesd_item("TWO", 0, 8, 8), cesd_item("MAIN", 0, 0, 8), cesd_item("", 7),
                         cesd_item("SUB", 2), cesd_item("IN", 3, 12, 1), cesd_item("NO", 2, 0, 6)},
                        "00000000 0000000C 11111111 22222222",
                        "0004 0002 9C000000 0005 0002 0C000004");
}

/// SUB holds A(TWO+4) and A(SUB), and has its own copy of TWO.
Blocks called_module() {
  return load_module_of({cesd_item("TWO", 0, 0, 8), cesd_item("SUB", 0, 8, 8)},
                        "33333333 44444444 00000004 00000008",
                        "0001 0002 0C000008 0002 0002 0C00000C");
}

Blocks sample_unload() {
  return unload_of({{{{"PROG", 0}, {"OTHER", 12}}, calling_module()},
                    {{{"SUB", 8}}, called_module()},
                    {{{"OVER", 0}}, load_module_of({cesd_item("OVER", 0, 0, 2)}, "07FE", ""), 0x20},
                    {{{"../NOTE", 0}}, {padded_ebcdic("Hello", 80)}}});
}

constexpr const char* both_linked = "000100100001000C11111111222222220001000C00010010";

std::string failure_of(auto action) {
  try {
    action();
  } catch (const loader::Error& error) {
    return error.what();
  }
  return "no error";
}

std::string fault_in(const Bytes& bytes) {
  return failure_of([&] { loader::link(std::vector{loader::File{"c", bytes}}); });
}

TEST(Container, EveryFormGivesTheSameProgram) {
  const Blocks unload = sample_unload();
  const Blocks blocks = spanned_blocks(unload);
  const Bytes stored = xmit_of(unload);
  for (const Bytes& bytes :
       {stored, xmit_of({stored}), tape_file({stored}), tape_file(blocks), tape_file(blocks, 1),
        labelled_data_set("A.B", "V0000000000", blocks, 2), joined(blocks),
        vmarc_member("A", "XMIT", 0x40,
                     joined({big_endian(stored.size(), 2), stored, Bytes(2)}))}) {
    const Scratch folder;
    folder.write("c", bytes);
    const loader::Image image =
        loader::link(std::vector{loader::read_file(folder.path() / "c(other)")},
                     {.libraries = {folder.path() / "c"}});
    EXPECT_EQ(to_hex(image.bytes), both_linked);
    EXPECT_EQ(image.entry, 0x1000CU);
    EXPECT_TRUE(image.warnings.empty());
  }
}

TEST(Container, LoadFindsMembersAndAliases) {
  const Scratch folder;
  folder.write("c", xmit_of(sample_unload()));
  loader::Library library;
  std::vector<std::string> warnings;
  library.add(folder.path() / "c", warnings);
  EXPECT_EQ(link_member("OTHER", {}, library).entry, 0x1000CU);
  EXPECT_EQ(to_hex(link_member("PROG", {}, library).bytes), both_linked);
  EXPECT_FALSE(library.holds("MAIN"));
  EXPECT_TRUE(holds(failure_of([&] { link_member("OVER", {}, library); }), {"overlay"}));
  library.leave_out("MAIN");
  EXPECT_FALSE(library.holds("OTHER"));
  EXPECT_TRUE(holds(library.find("TWO")->file, {"SUB"}));
}

TEST(Container, AMemberWinsOverACopyInAnEarlierLibrarysProgram) {
  const Scratch folder;
  folder.write("programs", xmit_of(unload_of({{{{"PROG", 0}}, called_module()}})));
  folder.write("routines", xmit_of(sample_unload()));
  loader::Library library;
  std::vector<std::string> warnings;
  for (const char* name : {"programs", "routines"}) library.add(folder.path() / name, warnings);
  EXPECT_TRUE(holds(library.find("SUB")->file, {"routines(2/SUB)"}));
  EXPECT_TRUE(holds(library.find("TWO")->file, {"programs(2/PROG)"}));
}

TEST(Container, LoneLoadModules) {
  Blocks described;
  for (const Bytes& record : called_module()) described.push_back(with_descriptor(record));
  const loader::Image image = loader::link(
      std::vector<loader::File>{{"a", joined(calling_module())}, {"b", joined(described)}});
  EXPECT_EQ(to_hex(image.bytes), both_linked);
  EXPECT_TRUE(holds(fault_in(joined(calling_module())), {"unresolved", "SUB (c: record 1)"}));
  described.pop_back();
  EXPECT_TRUE(holds(fault_in(joined(described)), {"c: record 4", "cut off"}));
}

TEST(Container, ListsPicksAndExtracts) {
  const Scratch folder;
  folder.write("c", xmit_of(sample_unload()));
  EXPECT_TRUE(holds(folder.s370("dump c").out, {"2/PROG", "load module", "OTHER=00000C", "A.B"}));
  EXPECT_EQ(folder.s370("dump 'c(a.b(#4))'").out, "Hello\n");
  EXPECT_TRUE(holds(folder.s370("run c").err, {"several programs", "2/PROG, 2/SUB"}));
  EXPECT_TRUE(holds(folder.s370("dump 'c(x)'").err, {"no such member", "2/SUB"}));
  EXPECT_EQ(folder.s370("extract 'c(sub)' -o c").status, 2);
  EXPECT_EQ(folder.s370("extract 'c(sub)' -o m").status, 0);
  EXPECT_TRUE(holds(folder.s370("dump m").out, {"Entry 000008 in SUB"}));
  EXPECT_EQ(
      loader::link(std::vector{loader::read_file(folder.path() / "c")}, {.entry = "sub"}).entry,
      0x10008U);
}

TEST(Container, ExtractGivesTheBytesOrTheTextOfAnyMember) {
  const Scratch folder;
  const Blocks text{padded_ebcdic("Olé\tnow", 80), padded_ebcdic("", 80)};
  const Blocks data{from_hex("C1 00 01 C2 40"), from_hex("02 03 F1")};
  folder.write("c", joined({tape_file(text), tape_file(data)}));
  const auto extracted = [&](const std::string& arguments) {
    const Finished result = folder.s370("extract " + arguments + " -o out");
    EXPECT_EQ(result.status, 0) << arguments << result.err;
    return folder.bytes("out");
  };
  EXPECT_EQ(extracted("'c(1)' --raw"), joined(text));
  EXPECT_EQ(extracted("'c(2)' --raw"), joined(data));
  EXPECT_EQ(extracted("'c(2)'"), joined(data));
  EXPECT_EQ(folder.s370("extract 'c(1)' -o -").out, "Olé\tnow\n\n");
  EXPECT_EQ(folder.s370("extract 'c(1)' --text -o -").out, "Olé now\n\n");
  EXPECT_EQ(folder.s370("extract 'c(2)' --text -o -").out, "A  B\n  1\n");
  EXPECT_EQ(folder.s370("extract 'c(1)' --raw --text -o both").status, 2);
  EXPECT_FALSE(folder.has("both"));
}

TEST(Container, ExtractRawLeavesOutALoadModulesDirectoryAndDescriptors) {
  const Scratch folder;
  folder.write("c", xmit_of(sample_unload()));
  EXPECT_EQ(folder.s370("extract 'c(sub)' --raw -o m").status, 0);
  EXPECT_EQ(folder.bytes("m"), joined(called_module()));
}

TEST(Container, ALoadModuleWinsOverTextOfItsName) {
  const Scratch folder;
  folder.write(
      "c",
      joined({tape_file(spanned_blocks(unload_of({{{{"SUB", 0}}, {padded_ebcdic("Hello", 80)}}}))),
              tape_file(spanned_blocks(sample_unload()))}));
  EXPECT_TRUE(holds(folder.s370("dump 'c(sub)'").out, {"TWO"}));
  EXPECT_EQ(folder.s370("dump 'c(1/sub)'").out, "Hello\n");
}

TEST(Container, VmarcMethods) {
  // A, the string being made (AA), an end, AA again, and two ends.
  const Scratch folder;
  folder.write("c", joined({vmarc_member("X", "S", 0x80, Bytes(99, 1)),
                            vmarc_member("X", "MEMO", 0, from_hex("0C2101 000101 000000"))}));
  EXPECT_EQ(folder.s370("dump 'c(x.memo)'").out, "AAA\nAA\n");
  EXPECT_TRUE(holds(folder.s370("dump 'c(x.s)'").err, {"S2"}));
  EXPECT_TRUE(holds(folder.s370("dump 'c(x)'").err, {"could be X.S, X.MEMO"}));
  EXPECT_TRUE(
      holds(fault_in(vmarc_member("X", "Y", 0, from_hex("0C2FFF"))), {"byte 41, in X.Y", "4095"}));
}

TEST(Container, EveryCutIsReported) {
  const Bytes deck = program("07FE").bytes();
  for (const Bytes& whole : {xmit_of({deck}), labelled_data_set("A", "F0080000080", {deck}, 1)}) {
    EXPECT_EQ(fault_in(whole), "no error");
    for (std::size_t size = 8; size + 80 < whole.size(); ++size)
      EXPECT_TRUE(holds(fault_in({whole.data(), whole.data() + size}), {"c: byte "})) << size;
  }
  Bytes tape = tape_file({deck}, 2);
  tape[20] ^= 1;
  EXPECT_TRUE(holds(fault_in(tape), {"byte 0 (tape file 1, block 1)", "bzip2"}));
}

TEST(Container, OnlyAContainerMakesAPick) {
  const Scratch folder;
  folder.write("out", "plain\n");
  EXPECT_TRUE(
      holds(folder.s370("dump 'out(1)'").err,
            {"has no members: it is not a tape, an XMIT file, a VMARC archive or an unload"}));
  folder.write("p.asm",
               R"(
P PROLOG
 OPEN (D,(OUTPUT))
 PUT D,=C'HI'
 CLOSE (D)
 EPILOG
D DCB DDNAME=O,MACRF=PM,DSORG=PS,RECFM=F,LRECL=2
 END
)");
  EXPECT_EQ(folder.s370("run p.asm --dd 'O=out(1)' --json out").status, 0);
  EXPECT_EQ(folder.text("out(1)"), "HI\n");
}

TEST(Container, OtherFilesDoNotSpoilAFolder) {
  const Scratch folder;
  folder.write("lib/a.xmi", xmit_of(sample_unload()));
  folder.write("lib/b", from_hex("01020000 8000 1234"));
  Bytes nested = program("07FE").bytes();
  for (int i = 0; i != 9; ++i) nested = xmit_of({nested});
  folder.write("lib/c", nested);
  folder.write("lib/d", "");
  std::filesystem::resize_file(folder.path() / "lib/d", loader::max_file + 1);
  folder.write("lib/z.asm", R"(
SUB CSECT
 BR 14
 END
)");
  folder.s370("asm lib/z.asm");
  loader::Library library;
  std::vector<std::string> warnings;
  library.add(folder.path() / "lib", warnings);
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_TRUE(holds(warnings[0], {"lib/c", "passed over"}));
  EXPECT_TRUE(holds(library.find("SUB")->file, {"z.obj"}));
  EXPECT_TRUE(holds(library.find_member("SUB").modules[0].file, {"z.obj"}));
  EXPECT_TRUE(library.holds("PROG"));
}

TEST(Container, BombsAreRefused) {
  EXPECT_TRUE(holds(fault_in(joined(Blocks(300, tape_block(Bytes(1 << 20), 1)))), {"256 MiB"}));
  Bytes nested = program("07FE").bytes();
  for (int i = 0; i != 9; ++i) nested = xmit_of({nested});
  EXPECT_TRUE(holds(fault_in(nested), {"nested deeper than the limit of 8"}));
}

}  // namespace
}  // namespace s370::test
