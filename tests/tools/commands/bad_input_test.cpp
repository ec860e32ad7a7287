// Input that passes a limit or holds control characters, and output that cannot be written.
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tools/support/text.hpp"

namespace s370::test {
namespace {

#ifdef __SANITIZE_ADDRESS__
constexpr const char* cap = "";  // ASan reserves terabytes
#else
constexpr const char* cap = "ulimit -v 2097152; ";
#endif

std::string times(std::size_t count, std::string_view text) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

std::size_t files_in(const Scratch& folder) {
  return std::distance(std::filesystem::directory_iterator{folder.path()}, {});
}

TEST(Limits, SourceIsRefusedWithItsPlace) {
  const std::string endless = " ACTR 2000000000\n.A ANOP\n";
  const std::pair<std::string, const char*> cases[] = {
      {"*" + times(1 << 20, "A"), "a.asm:1:1: more than the limit of 1048576 bytes in a line"},
      {times(2'000'001, "\n"), "a.asm:2000001:1: more than the limit of 2000000 lines"},
      {" DC D'0." + times(131'072, "1") + "'", "longer than 131072 characters"},
      {" DC 0XL65535'" + times(1000, "0,") + "0'", "limit of 48 MiB"},
      {" DC 1000000A(" + times(1000, "1+") + "1)", "limit of 48 MiB"},
      {" COPY A", "COPY is nested more than 32"},
      {endless + "&A(100000) SETA 1\n MACRO\n M\n&B(100000) SETA 1\n MEND\n M\n AGO .A",
       "endless loop"},
      {endless + " MACRO\n M\n" + times(20'000, "*\n") + " MEND\n AGO .A", "endless loop"},
      {endless + " NONE\n AGO .A", "a.asm:3:2: unknown operation NONE"},
      {times(1001, " IF (Z)\n"), "a.asm:1001:2: IF and DO are nested more than 1000"},
      {times(1001, " PUSH USING\n"), "a.asm:1001:7: PUSH is nested more than 1000"},
      {"A CSECT\n USING A,1\n USING A" + times(1001, ",A"), "more than 1000 USINGs"},
      {" DO INF\n DOEXIT DOEXIT,1,Z,Z\n ENDDO", "a.asm:2:9: expected a test"},
      {"A DS F\nB EQU A+5\n ENTRY B", "a.asm:3:8: B is not an address in a control section"},
      {"A DS F\n END A+4", "a.asm:2:6: the entry point is outside its section"},
      {" DC C'" + times(65, "A") + "X\n\n END", "the closing apostrophe is missing"},
  };
  const Scratch folder;
  for (const auto& [source, cause] : cases) {
    folder.write("a.asm", source);
    const Finished result = folder.shell(fmt::format("{}\"$S370\" asm a.asm", cap));
    EXPECT_EQ(result.status, 2) << cause;
    EXPECT_TRUE(holds(result.err, {cause}));
    EXPECT_FALSE(folder.has("a.obj"));
  }
}

TEST(Limits, OtherFilesAreRefusedWithTheirPlace) {
  const Scratch folder;
  folder.write("large", "");
  resize_file(folder.path() / "large", (128 << 20) + 1);
  const Bytes start = DeckBuilder{}.esd(1, {{"A", sd, 0, 8}}).bytes();
  folder.write("short.obj",
               std::string(start.begin(), start.end()) + times(2'000'000, {"\0\5\0\0\x5C", 5}));
  folder.write("wide.tsv", times(1 << 21, ","));
  const std::pair<const char*, const char*> cases[] = {
      {"run large", "large: larger than the limit of 128 MiB"},
      {"run /dev/zero", "/dev/zero: larger than the limit of 128 MiB"},
      {"run short.obj", "short.obj: card 2000001: more than the limit of 2000000 cards"},
      {"hfp verify wide.tsv", "wide.tsv:1: the line is over"},
      {"models wide.tsv", "wide.tsv:1: the line is over"},
  };
  for (const auto& [arguments, cause] : cases) {
    const Finished result = folder.shell(fmt::format("{}\"$S370\" {}", cap, arguments));
    EXPECT_EQ(result.status, 2) << cause;
    EXPECT_TRUE(holds(result.err, {cause}));
  }
}

#ifndef __SANITIZE_ADDRESS__
TEST(Limits, TooLittleMemoryIsNamed) {
  const Scratch folder;
  folder.write("a.obj", program("1BFF 07FE").bytes());
  for (const char* arguments : {"run a.obj", "debug a.obj", "bench", "hfp explain AER 1 2"}) {
    const Finished result = folder.shell(fmt::format("ulimit -v 150000; \"$S370\" {}", arguments));
    EXPECT_EQ(result.status, 2) << arguments;
    EXPECT_TRUE(holds(result.err, {"out of memory", "161 MiB", "ulimit -v"}));
  }
}
#endif

TEST(Arguments, ANameIsTakenAsItStands) {
  const Scratch folder;
  for (const char* name : {"[a]", "[a,b]", "[]", "[[a]]", "{}", "++", "%%", "a\x1F", "debug"}) {
    folder.write(name, program("41F00007 07FE").bytes());
    EXPECT_TRUE(holds(folder.s370(fmt::format("run '{}'", name)).err, {"Returned with code 7"}));
    EXPECT_EQ(folder.s370(fmt::format("dump '{}'", name)).status, 0) << name;
    folder.s370(fmt::format("run '{0}' --json='out{0}'", name));
    EXPECT_TRUE(folder.has(fmt::format("out{}", name))) << name;
  }
  EXPECT_TRUE(holds(folder.s370("run '[a]' --library '[x,y]'").err, {"[x,y]: cannot read"}));
  EXPECT_TRUE(holds(folder.s370("hfp encode '[1,2]'").err, {"[1,2]"}));
}

TEST(Output, AFailedWriteKeepsTheOldFile) {
  const Scratch folder;
  folder.write("a.obj", program("1BFF 07FE").bytes());
  folder.write("old", "kept");
  const Finished result = folder.shell("ulimit -f 8; \"$S370\" run -q a.obj --save-storage old");
  EXPECT_EQ(result.status, 2);
  EXPECT_TRUE(holds(result.err, {"old: cannot write"}));
  const std::size_t count = files_in(folder);
  EXPECT_EQ(count, 5U) << "those two, and the shell's three streams";
  EXPECT_EQ(folder.s370("run a.obj --json old < old").status, 2);
  EXPECT_EQ(folder.text("old"), "kept");
  for (const char* arguments : {"--help", "--version", "models", "dump a.obj", "hfp vectors"})
    EXPECT_EQ(folder.s370(fmt::format("{} >/dev/full", arguments)).status, 2) << arguments;
}

TEST(Output, AClosedPipeOrASignalEndsAnEndlessRunCleanly) {
  const Scratch folder;
  folder.write("a.asm", "A CSECT\n USING A,15\nL WTO 'GO'\n B L\n END\n");
  const Finished piped = folder.shell("{ \"$S370\" run a.asm --json j; echo $? >&2; } | head -n 1");
  EXPECT_EQ(piped.out, "GO\n");
  EXPECT_TRUE(holds(piped.err, {"standard output: cannot write", "\n2\n"}));
  const Finished killed = folder.shell(
      "\"$S370\" run a.asm --json j >go & until [ -s go ]; do sleep 0.05; done; kill $!; wait $!");
  EXPECT_EQ(killed.status, 128 + 15);
  EXPECT_EQ(files_in(folder), 5U) << "the source, go, and the shell's three streams";
}

TEST(Output, TextStaysText) {
  const Scratch folder;
  // The section's name and the message hold ESC, a C1 control, and the marks of XML and JSON.
  const std::string name = "<&\"\\\x1B\u009B";
  folder.write("\x1B.obj",
               DeckBuilder{}
                   .esd(1, {{name, sd, 0, 20}})
                   .txt(1, 0, "4510F00E 000A0000" + to_hex(ebcdic(name)) + "0A23 1BFF 07FE")
                   .end()
                   .bytes());
  folder.write("\x1B.asm", " MNOTE 8,'\x1B[2J\u009B'\n\x1B LR 1,2 \x1B[2J\n END\n");
  const Finished result = folder.shell(
      "\"$S370\" run *.obj --map --trace --trace-json t; \"$S370\" dump *.obj; "
      "\"$S370\" timeline *.obj --svg s; \"$S370\" asm *.asm --listing -; "
      "\"$S370\" models 360-50 | sed 's/^name = \"/&\\\\u009B/' >p; \"$S370\" models p");
  for (const std::string& text : {result.out, result.err, folder.text("s")}) {
    for (const std::string_view line : split_lines(text)) EXPECT_EQ(tools::one_line(line), line);
  }
  EXPECT_TRUE(holds(result.out, {"<&\"\\..\n", "?360-50", "MNOTE: ?[2J?"}));
  EXPECT_TRUE(holds(folder.text("s"), {">&lt;&amp;\"\\..+0<"}));
  const std::string trace = folder.text("t");
  EXPECT_EQ(nlohmann::json::parse(split_lines(trace).at(0))["location"], "<&\"\\..+0");
}

TEST(StandardInput, TakesAnyLineEnd) {
  const Scratch folder;
  for (const char* end : {"\n", "\r\n", "\r", "\r\r\n"}) {
    EXPECT_EQ(folder.s370("hfp encode -", fmt::format("X'1'{0}X'2'{0}X'3'{0}", end)).out,
              "01\n02\n03\n");
  }
}

}  // namespace
}  // namespace s370::test
