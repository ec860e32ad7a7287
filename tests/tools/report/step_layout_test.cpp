// Steps, listings and profiles at each width.
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>
#include <string>
#include <string_view>

#include <fmt/format.h>
#include <unistd.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tests/support/pseudo_terminal.hpp"
#include "tools/report/step_layout.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"

namespace s370::test {
namespace {

/// Every kind of long result, and an abend.
constexpr const char* long_results = R"(P        CSECT
         USING P,15
         LD    0,THIRD            größe ééééééééééééééééééééééééééé
         MXR   0,0
         STM   0,15,SAVE
         EX    0,MOVE
         LE    0,THIRD
         MD    0,TINY
         MD    0,TINY
         LM    0,14,ONES
         DP    SAVE(16),ONES(8)
MOVE     MVC   SAVE(60),ONES
THIRD    DC    D'-0.333333333333333333'
TINY     DC    D'1E-70'
ONES     DC    16F'-1'
SAVE     DS    16F
         END
)";

std::size_t max_characters(std::string_view text) {
  std::ptrdiff_t most = 0;
  for (const std::string_view line : split_lines(text))
    most = std::max(most, std::ranges::count_if(line, [](char c) { return (c & 0xC0) != 0x80; }));
  return static_cast<std::size_t>(most);
}

std::string_view part_between(std::string_view text, std::string_view first, std::string_view end) {
  text.remove_prefix(text.find(first));
  return text.substr(0, text.find(end));
}

/// Each step from its condition code on, without source or white space.
std::string results_only(std::string_view trace) {
  std::string all;
  for (std::string_view line : split_lines(trace)) {
    if (!line.starts_with(' ')) line.remove_prefix(std::min(line.find("cc="), line.size()));
    all += line.substr(0, line.find("| "));
  }
  std::erase(all, ' ');
  return all;
}

class StepWidth : public testing::Test {
 protected:
  StepWidth() { folder.write("p.asm", long_results); }

  Finished at(std::size_t width, const std::string& arguments, std::string_view input = {}) const {
    return folder.shell(fmt::format("COLUMNS={} \"$S370\" {}", width, arguments), input);
  }
  std::string trace_at(std::size_t width, const std::string& file = "p.asm") const {
    const std::string all = at(width, "run --trace " + file).err;
    return all.substr(0, all.find("ABEND"));
  }

  Scratch folder;
};

TEST_F(StepWidth, NoResultIsLostAtAnyWidth) {
  const std::string widest = trace_at(120);
  EXPECT_TRUE(
      holds(widest, {"F0=401C71C71C71C71C3238E38E38E38E39 (0.11111111111111110802715826",
                     "R0=FFFFFFFF", "R14=FFFFFFFF", "... (64 bytes)", "(MVC   128(60,15),",
                     "! stale right half 1C71C71C of F0, left over from before a short load",
                     "! masked exponent underflow: true zero", "! data exception"}));
  for (std::size_t width = 40; width <= 120; width += 4) {
    const std::string trace = trace_at(width);
    EXPECT_LE(max_characters(trace), width) << trace;
    EXPECT_EQ(results_only(trace), results_only(widest)) << trace;
    EXPECT_EQ(trace.find(" \n"), std::string::npos) << trace;
    for (int line = 4; line <= 11; ++line) EXPECT_TRUE(holds(trace, {fmt::format("| {}", line)}));
  }
  EXPECT_EQ(trace_at(200), widest);
  EXPECT_EQ(trace_at(0), widest);
  EXPECT_EQ(trace_at(1), trace_at(40));
  EXPECT_TRUE(folder.s370("run --trace p.asm").err.starts_with(widest));
}

TEST_F(StepWidth, TheUsualStepIsOneLine) {
  folder.write("q.asm", R"(Q CSECT
 LA 1,2
 AR 1,1
 END
)");
  EXPECT_EQ(
      at(120, "debug q.asm --model none", "step 2\n").out,
      "010000 Q+0 41100002     LA    1,2          cc=0 R1=00000002              | q.asm:2: "
      "LA 1,2\n"
      "010004 Q+4 1A11         AR    1,1          cc=2 R1=00000004              | 3: AR 1,1\n");
  EXPECT_EQ(at(80, "debug q.asm", "step 2\n").out.find("\n "), std::string::npos);
  EXPECT_EQ(at(40, "debug q.asm --model none", "step 2\n").out,
            "010000 LA 1,2 cc=0  | q.asm:2: LA 1,2\n"
            "  R1=00000002\n"
            "010004 AR 1,1 cc=2 R1=00000004  | 3\n");
}

TEST_F(StepWidth, AFileIsNamedWhenItChanges) {
  folder.write("m.asm", R"(M CSECT
 USING M,15
 LR 2,14
 L 15,=V(S)
 BALR 14,15
 BR 2
 END
)");
  folder.write("s.asm", R"(S CSECT
 RETURN (2,3),RC=0
 END
)");
  std::string notes;
  const std::string out = at(120, "debug m.asm s.asm", R"(step 7
history 1
back
)")
                              .out;
  for (const std::string_view line : split_lines(out)) {
    if (const auto bar = line.find("| "); bar != std::string_view::npos) notes += line.substr(bar);
  }
  EXPECT_EQ(notes,
            "| m.asm:3: LR 2,14| 4: L 15,=V(S)| 5: BALR 14,15| s.asm:2: RETURN (2,3),RC=0| 2| 2"
            "| m.asm:6: BR 2| m.asm:6: BR 2| m.asm:6: BR 2");
}

TEST_F(StepWidth, ALongPathKeepsItsEnd) {
  const std::string path = std::string(150, 'd') + "/übung/prüfung.asm";
  folder.write(path, long_results);
  for (const std::size_t width : {120, 80, 40}) {
    const std::string err = at(width, "run --trace --profile " + path).err;
    for (const std::string_view part :
         {part_between(err, "010000", "Packed decimal"), part_between(err, "The last 9", "PSW"),
          part_between(err, "By instruction", "Unit use")})
      EXPECT_LE(max_characters(part), width) << part;
    EXPECT_TRUE(holds(part_between(err, "ABEND", "operand 1"), {"prüfung.asm:11"}));
    EXPECT_TRUE(holds(part_between(err, "The last 9", "PSW"), {"prüfung.asm:3", "| 11"}));
    EXPECT_TRUE(holds(part_between(err, "Hot addresses", "Unit use"),
                      {"prüfung.asm:3", "prüfung.asm:4", "prüfung.asm:10"}));
    const std::string out = at(width, "debug " + path, R"(step 3
tick 4
u
history
back
)")
                                .out;
    EXPECT_LE(max_characters(out), width) << out;
    EXPECT_TRUE(holds(out.substr(out.rfind("Next:")), {"prüfung.asm:"}));
  }
  EXPECT_EQ(tools::cited_within({"/a/long/way/to/p.f", 7, "x = 1"}, 20), ".../to/p.f:7: x = 1");
  EXPECT_EQ(tools::cited_within({"a_very_long_name.f", 7, "x = 1"}, 12), "..._name.f:7");
}

TEST_F(StepWidth, CharactersAreCountedAndNotBytes) {
  EXPECT_EQ(tools::columns_of("größe"), 5U);
  EXPECT_EQ(tools::columns_of("a計算"), 5U);
  EXPECT_EQ(tools::cut_to("éééééé", 6), "éééééé");
  EXPECT_EQ(tools::cut_to("éééééé", 5), "éé...");
  EXPECT_EQ(tools::cut_to("計算計算", 6), "計...");
  const std::string line = at(80, "debug p.asm", "u P.4\n").out;
  EXPECT_TRUE(holds(line, {"p.asm:3: LD 0,THIRD größe ", "é...\n"}));
  EXPECT_EQ(max_characters(line), 80U);
}

TEST_F(StepWidth, FollowsTheTerminal) {
  const PseudoTerminal terminal;
  if (terminal.slave < 0) GTEST_SKIP() << "no pseudo-terminal";
  terminal.resize(64);
  const std::string run =
      fmt::format("TERM=xterm NO_COLOR= \"$S370\" run -q --trace --max-instructions 8 p.asm 2>{}",
                  ttyname(terminal.slave));
  folder.shell(run);
  std::string shown = terminal.shown();
  EXPECT_TRUE(holds(shown, {"\x1B[1;32mR0=FFFFFFFF\x1B[0m", "\x1B[1;31m! masked"}));
  for (std::size_t code = 0; (code = shown.find('\x1B')) != std::string::npos;)
    shown.erase(code, shown.find('m', code) + 1 - code);
  EXPECT_EQ(shown, at(64, "run -q --trace --max-instructions 8 p.asm").err);
  folder.shell("COLUMNS=120 " + run);
  EXPECT_TRUE(holds(terminal.shown(), {"6800F030"}));

  unsetenv("COLUMNS");
  const tools::LineWidth width{terminal.slave};
  for (const auto& [columns, expected] :
       {std::array<unsigned short, 2>{90, 90}, {200, 120}, {20, 40}, {0, 120}}) {
    terminal.resize(columns);
    EXPECT_EQ(width(), expected);
  }
}

}  // namespace
}  // namespace s370::test
