// A debugger that runs fast and replays must say all that one that only steps does.
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tests/support/random_program.hpp"
#include "tools/debugger/debugger.hpp"

namespace s370::test {
namespace {

/// Its input ends at every fifth read, and then goes on, as a terminal's can.
struct Transcript : tools::Frontend {
  std::string text;
  unsigned reads = 0;
  unsigned interrupted_read = 0;

  void show(std::string_view more, bool /*urgent*/) override { text += more; }
  std::optional<std::string> read_line() override {
    text += "(read)\n";
    if (++reads % 5 == 0 || wants_to_stop()) return {};
    return std::to_string(reads);
  }
  bool wants_to_stop() const override { return reads == interrupted_read; }
};

struct Debugged {
  Transcript frontend;
  tools::Session session;
  tools::Debugger debugger;

  Debugged(const tools::LoadOptions& options, const tools::Pace& pace)
      : session(options, frontend),
        debugger(
            session, [this](std::string_view text) { frontend.text += text; }, false, pace) {
    frontend.interrupted_read = 7;
  }
};

class FastAndStepped {
 public:
  FastAndStepped(const tools::LoadOptions& options, std::uint64_t stride)
      : fast_(options, {1, stride, 3, 0}), stepped_(options, {.steps_first = UINT64_MAX}) {}

  /// Returns what was said.
  std::string execute(const std::string& line, std::uint64_t limit = 100'000) {
    script_ += fmt::format("{}  # at most {}\n", line, limit);
    for (Debugged* each : {&fast_, &stepped_}) {
      each->frontend.text.clear();
      each->debugger.max_instructions = limit;
      for (const char* command : {line.c_str(), "regs", "r 0-FF", "r 1000-1FFF", "r 10000.200"})
        each->debugger.execute(command);
      for (const auto& unit : each->session.dd_table().position().units)
        each->frontend.text += unit.content->substr(0, unit.size);
    }
    EXPECT_EQ(fast_.frontend.text, stepped_.frontend.text) << script_;
    return fast_.frontend.text;
  }

 private:
  Debugged fast_;
  Debugged stepped_;
  std::string script_;
};

/// `code` and `data` are where the program has them.
std::string random_command(Random& random, unsigned code, unsigned data) {
  const unsigned address = code + 2 * random.below(0x40);
  const unsigned datum = data + random.below(0x40);
  const std::string commands[] = {
      "g",
      "g",
      "g",
      "next",
      "until",
      fmt::format("until 0{:X}", address),
      fmt::format("step {}", 1 + random.below(9)),
      fmt::format("back {}", 1 + random.below(9)),
      fmt::format("back {}", 1 + random.below(2000)),
      fmt::format("history {}", 1 + random.below(40)),
      "explain",
      "tick 3",
      fmt::format("b 0{:X}.{}", address, 1 + random.below(6)),
      fmt::format("b {}", random.pick({"MDR", "MVC", "BNE", "SVC", "LPSW", "STD", "XPRNT"})),
      fmt::format("b {}", random.pick({"underflow", "significance", "exception"})),
      fmt::format("watch r{}", random.below(16)),
      fmt::format("watch {}", random.pick({"f0", "f2", "f4", "f6", "cc", "psw", "20", "28"})),
      fmt::format("watch 0{:X}.{:X}", datum, 1 + random.below(0x100)),
      "b-",
      "b-",
      "watch-",
      "watch-",
      fmt::format("gpr {}={:X}", 2 + random.below(4), random.below(50)),
      fmt::format("fpr {}={}", 2 * random.below(4), random.pick({"0.1", "41200000", "1e-70"})),
      fmt::format("r 0{:X}={:02X}", datum, random.byte()),
      fmt::format("psw {}={}", random.pick({"cc", "pm", "pk"}), random.pick({0, 0, 0, 3})),
  };
  return commands[random.below(std::size(commands))];
}

const char* model_for(unsigned round) {
  constexpr const char* models[] = {"none", "370-195", "360-50"};
  return models[round % 3];
}

TEST(Replay, RandomProgramsAndCommands) {
  const Scratch folder;
  for (unsigned round = 0; round < 18 && !HasFailure(); ++round) {
    SCOPED_TRACE(fmt::format("seed {} round {}", seed(), round));
    Random random{round};
    folder.write("image", random_program(random, 0x100));
    FastAndStepped both{{.storage_image = folder.path() / "image", .model = model_for(round)}, 200};
    for (int i = 0; i < 60 && !HasFailure(); ++i)
      both.execute(random_command(random, 0x1000, 0x1800), 1 + random.below(1500));
  }
}

constexpr const char* served_program = R"(
MAIN     CSECT
         LR    12,15
         USING MAIN,12
         LA    1,PICA
         SVC   14
         LD    6,TENTH
         LE    6,TENTH
LOOP     XREAD CARD,8
         XDECI 2,CARD
         AR    3,2
         GETMAIN R,LV=64
         ST    3,0(,1)
         LA    5,40
AGAIN    BAL   9,SUB
         BCT   5,AGAIN
         XDECO 3,LINE+1
         XPRNT LINE,13
         WTO   'AGAIN'
         STCK  CLOCK
         ADR   0,6
         TM    CARD,2
         BO    LOOP
         DC    H'0'
         B     LOOP
SUB      STM   2,8,SAVE
         LA    7,9
         BCT   7,*
         LM    2,8,SAVE
         BR    9
EXIT     LA    4,1(,4)
         BR    14
         DS    0F
PICA     DC    A(EXIT),X'4000'
TENTH    DC    D'0.1'
         ORG   MAIN+X'100'
CLOCK    DS    D
CARD     DC    CL8' ',C' '
LINE     DC    CL13' '
SAVE     DS    7F
         END
)";

TEST(Replay, TheSupervisorInputAndOutput) {
  const Scratch folder;
  folder.write("a.asm", served_program);
  folder.write("cards", "1\n2\n3\n4\n5\n6\n7\n8\n9\n");
  for (unsigned round = 0; round < 12 && !HasFailure(); ++round) {
    SCOPED_TRACE(fmt::format("seed {} round {}", seed(), round));
    Random random{round};
    tools::LoadOptions options{.program = {.files = {folder.path() / "a.asm"}},
                               .model = model_for(round)};
    if (round % 4 == 3)
      options.units = {"5=" + (folder.path() / "cards").string(),
                       "6=" + (folder.path() / "printed").string()};
    FastAndStepped both{options, 300};
    for (int i = 0; i < 70 && !HasFailure(); ++i) {
      both.execute(random.one_in(20) ? random.pick({"psw ia=LOOP", "psw ia=F02"})
                                     : random_command(random, 0x10000, 0x10100),
                   1 + random.below(3000));
    }
  }
}

TEST(Replay, AStaleRightHalfIsFoundFarBack) {
  const Scratch folder;
  folder.write("a.asm", served_program);
  FastAndStepped both{{.program = {.files = {folder.path() / "a.asm"}}}, 100};
  both.execute("b ADR");
  both.execute("g");
  EXPECT_TRUE(holds(both.execute("step"), {"stale right half"}));
}

TEST(Replay, AWriteThatIsRefusedIsTakenBack) {
  const Scratch folder;
  folder.write("a.asm", served_program);
  const auto source = canonical(folder.path() / "a.asm");
  FastAndStepped both{{.program = {.files = {source}}, .units = {"6=" + source.string()}}, 100};
  const std::string refusal = both.execute("g");
  EXPECT_TRUE(holds(refusal, {"g: "}));
  EXPECT_TRUE(refusal.ends_with(both.execute("g")));
  EXPECT_TRUE(holds(both.execute("history 1"), {"XDECO"}));
}

TEST(Replay, NextFindsTheReturn) {
  const char* routines[] = {
      "BCT 5,*\n BR 9",
      "BAL 8,INNER\n BCT 5,SUB\n B 20(,9)\nINNER BR 8",
      "BAL 8,INNER\n LA 9,4(,9)\n BR 9\nINNER BCT 5,*\n BR 8",
      // Recursion, through the same call.
      "ST 9,0(,13)\n LA 13,4(,13)\n BCT 5,CALL\n B OUT\nOUT S 13,=F'4'\n L 9,0(,13)\n BR 9",
  };
  const Scratch folder;
  for (unsigned round = 0; round < 12; ++round) {
    SCOPED_TRACE(round);
    folder.write("a.asm", fmt::format("MAIN CSECT\n USING MAIN,15\n LA 5,300\nCALL BAL 9,SUB\n"
                                      " B {}\nSUB {}\n END\n",
                                      round / 3 == 3 ? "OUT" : "MAIN", routines[round / 3]));
    FastAndStepped both{
        {.program = {.files = {folder.path() / "a.asm"}}, .model = model_for(round)}, 500};
    both.execute("step");
    EXPECT_TRUE(holds(both.execute("next"), {"Returned after"}));
  }
}

TEST(Replay, BackReachesAnyInstructionAfterThinning) {
  const Scratch folder;
  // It adds to a word in each of 256 pages, for ever.
  folder.write("a.asm",
               "MAIN CSECT\n USING MAIN,15\nLOOP A 2,=F'4100'\n N 2,=X'000FFFFC'\n"
               " O 2,=X'00100000'\n A 3,0(,2)\n LA 3,1(,3)\n ST 3,0(,2)\n B LOOP\n END\n");
  const tools::LoadOptions options{.program = {.files = {folder.path() / "a.asm"}}};
  Debugged debugged{options, {.stride = 5000, .checkpoint_spacing = 0}};
  debugged.debugger.max_instructions = 1'000'000;
  debugged.debugger.execute("g");
  const core::Machine& machine = debugged.session.machine();
  for (const unsigned goal : {999'000, 700'001, 123'456, 1, 0}) {
    debugged.debugger.execute(fmt::format("back {}", machine.instructions() - goal));
    tools::Frontend nobody;
    tools::Session ran{options, nobody};
    ran.run({.count = goal});
    EXPECT_TRUE(machine.registers() == ran.machine().registers()) << goal;
    EXPECT_EQ(machine.cycles(), ran.machine().cycles());
    EXPECT_TRUE(machine.read(0, 0x200000) == ran.machine().read(0, 0x200000)) << goal;
  }
}

}  // namespace
}  // namespace s370::test
