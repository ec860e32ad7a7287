// Data sets on files and on streams.
#include <filesystem>
#include <string>
#include <utility>

#include <fmt/format.h>

#include "tests/support/container_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

class BoundFile : public testing::Test {
 protected:
  BoundFile() {
    write_copier("OUTPUT");
    folder.write("in", "1\n2\n");
    folder.write("out", "old\n");
  }

  void write_copier(const char* access, const char* format = "") const {
    folder.write("copy.asm", fmt::format(R"(MAIN CSECT
 BALR 12,0
 USING *,12
 LR 11,14
 OPEN (IN,INPUT,OUT,{0})
NEXT GET IN,REC
 PUT OUT,REC
 B NEXT
DONE CLOSE (IN,,OUT)
 SR 15,15
 BR 11
REC DS CL84
IN DCB DDNAME=IN,DSORG=PS,MACRF=GM,EODAD=DONE{1}
OUT DCB DDNAME=OUT,DSORG=PS,MACRF=PM{1}
 END MAIN
)",
                                         access, format));
  }

  Finished copy(const std::string& in, const std::string& out, const char* before = "") const {
    return folder.shell(
        fmt::format("{} \"$S370\" run -q copy.asm --dd 'IN={}' --dd OUT={}", before, in, out));
  }

  const Scratch folder;
};

TEST_F(BoundFile, AMistypedInputKeepsTheOutput) {
  EXPECT_EQ(copy("ni", "out").status, 3);
  EXPECT_EQ(folder.text("out"), "old\n");
}

TEST_F(BoundFile, OutputMayLieInALibraryFolder) {
  EXPECT_EQ(copy("in", "out --library .").status, 0);
  EXPECT_EQ(folder.text("out"), "1\n2\n");
}

TEST_F(BoundFile, ReplacingKeepsLinksAndTheMode) {
  using std::filesystem::perms;
  copy("in", "link", "chmod 604 out; ln -s out link;");
  EXPECT_EQ(folder.text("out"), "1\n2\n");
  EXPECT_EQ(status(folder.path() / "out").permissions(), perms{0604});
  copy("in", "dangling", "mkdir sub; ln -s sub/new dangling;");
  EXPECT_EQ(folder.text("sub/new"), "1\n2\n");
  for (const char* link : {"link", "dangling"}) EXPECT_TRUE(is_symlink(folder.path() / link));
}

TEST_F(BoundFile, ExtendKeepsTheOldBytes) {
  using namespace std::string_literals;
  write_copier("EXTEND");
  for (const auto& [old, added] : {std::pair{"a\tb  \n"s, "1\n2\n"s},
                                   {"a\r\n", "1\r\n2\r\n"},
                                   {"no end", "\n1\n2\n"},
                                   {"Ren\xE9 \n", "1\n2\n"},
                                   {"\xFF\xFEz\0\n\0"s, "1\0\n\0002\0\n\0"s}}) {
    folder.write("out", old);
    EXPECT_EQ(copy("in", "out").status, 0);
    EXPECT_EQ(folder.text("out"), old + added);
  }
}

TEST_F(BoundFile, WhatExtendCannotAddIsNotLost) {
  write_copier("EXTEND", ",RECFM=F,LRECL=84");
  folder.write("in", std::string(84, 'x') + '\n');
  folder.write("out", padded_ebcdic("CARD", 80));
  EXPECT_TRUE(holds(copy("in", "out").err, {"a new line is longer, so out is left as it was"}));
  EXPECT_EQ(folder.bytes("out"), padded_ebcdic("CARD", 80));
  EXPECT_TRUE(folder.text("out.partial").ends_with(folder.text("in")));
}

TEST_F(BoundFile, AStreamIsDecodedAsAFileIs) {
  for (const Bytes& text : {joined({from_hex("C151"), Bytes(78, 0x40), padded_ebcdic("B", 80)}),
                            from_hex("4100 E900 0D00 0A00 4200 0D00 0A00"),
                            from_hex("FEFF 0041 00E9 000A 0042"), from_hex("41 E9 0D 42 1A")}) {
    folder.write("in", text);
    EXPECT_EQ(copy("in", "/dev/stdout").out, "Aé\nB\n");
    EXPECT_EQ(copy("/dev/stdin", "/dev/stdout", "cat in |").out, "Aé\nB\n");
  }
}

TEST_F(BoundFile, AFileThatIsOnlyWrittenIsNotRead) {
  EXPECT_EQ(copy("in", "out", "truncate -s 200M out;").status, 0) << "too large to be read";
  EXPECT_EQ(folder.text("out"), "1\n2\n");
}

TEST_F(BoundFile, PipesAndDescriptorsAreStreams) {
  EXPECT_EQ(copy("/dev/stdin", "/dev/fd/1 | cat", "cat in |").out, "1\n2\n");
  EXPECT_EQ(copy("a", "b; wait", "mkfifo a b; cat in >a & cat b &").out, "1\n2\n");
  EXPECT_TRUE(is_fifo(folder.path() / "b"));
  copy("/dev/fd/3", "/dev/fd/4 3<in 4>>out");
  EXPECT_EQ(folder.text("out"), "old\n1\n2\n");
  EXPECT_TRUE(holds(copy("in", "/dev/fd/9").err, {"/dev/fd/9: cannot write"}));
}

TEST_F(BoundFile, AStreamCanBeReadBackButNotTakenBack) {
  folder.write("work.asm", R"(MAIN CSECT
 USING MAIN,12
 LR 12,15
 LR 11,14
 OPEN (W,OUTPUT)
 PUT W,ONE
 CLOSE (W)
 OPEN (W,INPUT)
NEXT GET W,LINE+1
 XPRNT LINE,80
 B NEXT
DONE CLOSE (W)
 OPEN (W,OUTPUT)
 PUT W,ONE
 SR 15,15
 BR 11
ONE DC CL80'1'
LINE DC CL81' '
W DCB DDNAME=W,DSORG=PS,MACRF=(GM,PM),EODAD=DONE
 END
)");
  const Finished discarded = folder.s370("run -q work.asm --dd W=/dev/null");
  EXPECT_EQ(discarded.out + discarded.err, "1\n");
  const Finished sent = folder.s370("run -q work.asm --dd W=/dev/fd/3 3>out");
  EXPECT_EQ(sent.out, "1\n");
  EXPECT_TRUE(holds(sent.err, {"later taken back"}));
  const char* debug = "debug copy.asm --dd IN=in --dd OUT=/dev/fd/3 3>out";
  EXPECT_TRUE(holds(folder.s370(debug, "g\nback 20\ng\n").err, {"later taken back"}));
  EXPECT_FALSE(holds(folder.s370(debug, "g\n").err, {"later taken back"}));
}

TEST_F(BoundFile, TheFileBehindADescriptorIsProtected) {
  for (const char* use :
       {"asm copy.asm -o /dev/fd/3 3>>copy.asm", "run copy.asm --dd IN=in --dd OUT=/dev/fd/3 3>>in",
        "run copy.asm --dd IN=in --dd OUT=/dev/fd/3 --json out 3>>out",
        "run copy.asm --dd IN=/dev/fd/3 --dd OUT=/dev/stdout 3<in >>in"}) {
    EXPECT_EQ(folder.s370(use).status, 2) << use;
    EXPECT_EQ(folder.text("in") + folder.text("out"), "1\n2\nold\n") << use;
  }
}

TEST_F(BoundFile, AStreamMayBeLargerThanAnyFile) {
  write_copier("OUTPUT", ",RECFM=F,LRECL=80");
  const Finished result =
      copy("/dev/stdin,binary", "/dev/stdout,binary | wc -c", "head -c 136000000 /dev/zero |");
  EXPECT_EQ(result.out, "136000000\n") << result.err;
}

TEST_F(BoundFile, TextNeverStraysIntoAnotherFile) {
  const Finished both = copy("in", "out >>out");
  EXPECT_EQ(both.status, 2);
  EXPECT_TRUE(holds(both.err, {"out: standard output is redirected to this file too"}));
  EXPECT_EQ(folder.text("out"), "old\n");
  for (const char* closed : {">&-", "2>&-", "<&- >&- 2>&-"}) {
    folder.s370(fmt::format("run copy.asm --dd IN=in --dd OUT=out --trace --map {}", closed));
    EXPECT_EQ(folder.text("out"), "1\n2\n") << closed;
    folder.write("out", "old\n");
  }
}

TEST_F(BoundFile, AReadErrorIsNotTheEndOfInput) {
  folder.write("read.asm", "A CSECT\n USING A,15\n XREAD C\n SR 15,15\n BR 14\nC DS CL80\n END\n");
  for (const char* command : {"run read.asm <.", "run read.asm <&-", "debug read.asm <."}) {
    const Finished result = folder.s370(command);
    EXPECT_EQ(result.status, 2) << command;
    EXPECT_TRUE(holds(result.err, {"standard input: cannot read"}));
  }
}

TEST_F(BoundFile, TheDebuggersCopiesOfItAreBounded) {
  folder.write("again.asm", R"(MAIN CSECT
 USING MAIN,12
 LR 12,15
AGAIN OPEN (OUT,OUTPUT)
 LA 2,60
NEXT PUT OUT,MAIN
 BCT 2,NEXT
 CLOSE (OUT)
 B AGAIN
OUT DCB DDNAME=OUT,DSORG=PS,MACRF=PM,RECFM=F,LRECL=32000
 END
)");
  const Finished result =
      folder.shell(fmt::format("{}\"$S370\" debug again.asm --dd OUT=out,binary",
                               *memory_cap != 0 ? "ulimit -v 700000; " : ""),
                   "b AGAIN\n" + repeated(400, "g\n") + "assert r2=0\n");
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_TRUE(holds(result.out, {"ok: R2"}));
}

TEST_F(BoundFile, DamageInItsContainerIsNamed) {
  const Bytes data_set = labelled_data_set("A", "F0080000080", {padded_ebcdic("sound", 80)});
  Bytes tape = joined({data_set, data_set});
  tape.resize(data_set.size() + 200);
  folder.write("cut.aws", tape);
  const Finished result = folder.s370("run copy.asm --dd 'IN=cut.aws(1)' --dd OUT=out");
  EXPECT_TRUE(holds(result.err, {"cut.aws", "cut off"}));
  EXPECT_EQ(folder.text("out"), "sound\n");
}

TEST_F(BoundFile, ABinaryMemberGivesItsRecordsAsTheyAre) {
  const Bytes card = joined({padded_ebcdic("NAILS", 76), from_hex("0000125C")});
  folder.write("f.aws", labelled_data_set("STOCK", "F0080000080", {card}));
  write_copier("OUTPUT", ",RECFM=F,LRECL=80");
  copy("f.aws(1),binary", "out,binary");
  EXPECT_EQ(folder.bytes("out"), card);

  const Bytes records = joined({with_descriptor(ebcdic("FOUR")), with_descriptor(Bytes(8, 3))});
  folder.write("v.aws", labelled_data_set("COUNTS", "V0080000084", {with_descriptor(records)}));
  write_copier("OUTPUT", ",RECFM=VB,LRECL=84");
  copy("v.aws(1),binary", "out,binary");
  EXPECT_EQ(folder.bytes("out"), records);
}

}  // namespace
}  // namespace s370::test
