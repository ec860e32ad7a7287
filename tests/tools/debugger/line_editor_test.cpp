// The debugger at a terminal: editing, history and completion.
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <stdexcept>
#include <string>
#include <string_view>

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <poll.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tests/support/pseudo_terminal.hpp"

namespace s370::test {
namespace {

class LineEditing : public testing::Test {
 protected:
  static constexpr std::string_view prompt = "(s370) ";

  /// The key that is typed with Ctrl held down.
  static std::string control(char letter) { return {static_cast<char>(letter & 0x1F)}; }

  void SetUp() override {
    if (terminal_.slave < 0 || access("/proc/self/stat", R_OK) != 0)
      GTEST_SKIP() << "no pseudo-terminal, or no /proc";
    terminal_.resize(120);
    folder_.write("p.asm", R"(MAIN CSECT
 LA 1,1
FIRST LA 1,2
FINISH SR 15,15
 BR 14
 END
)");
    child_ = fork();
    ASSERT_GE(child_, 0);
    if (child_ == 0) become_debugger();
    EXPECT_TRUE(holds(read_through(prompt), {"Enter steps, g runs", "Next:"}));
  }

  void TearDown() override {
    if (child_ <= 0) return;
    kill(child_, SIGKILL);
    waitpid(child_, nullptr, 0);
  }

  void type(std::string_view keys) const {
    wait_until_reading();
    ASSERT_EQ(write(terminal_.master, keys.data(), keys.size()), std::ssize(keys));
  }

  /// What the terminal shows from here up to `last`, and that too.
  std::string read_through(std::string_view last) const {
    constexpr int hung_after_ms = 300'000;
    std::string text;
    for (char c = 0; !text.ends_with(last); text += c) {
      pollfd output{terminal_.master, POLLIN, 0};
      if (poll(&output, 1, hung_after_ms) != 1 || read(terminal_.master, &c, 1) != 1)
        throw std::runtime_error(fmt::format("no {:?} after {:?}", last, text));
    }
    return text;
  }

  /// Types a line and Enter, and gives the debugger's answer.
  std::string enter(const std::string& keys) const {
    type(keys + "\r");
    read_through("\n");
    return read_through(prompt);
  }

  int exit_status() {
    int status = 0;
    waitpid(child_, &status, 0);
    child_ = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

 private:
  [[noreturn]] void become_debugger() const {
    setsid();
    ioctl(terminal_.slave, TIOCSCTTY, 0);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
      dup2(terminal_.slave, stream);
    close(terminal_.master);
    setenv("TERM", "vt100", 1);
    setenv("NO_COLOR", "1", 1);
    setenv("LC_ALL", "C", 1);
    unsetenv("COLUMNS");
    if (chdir(folder_.path().c_str()) == 0) execl(S370_PROGRAM, "s370", "debug", "p.asm", nullptr);
    _exit(127);
  }

  /// The prompt comes out before the editor takes over the terminal, and a Ctrl-C is seen only
  /// during a read. After it has written, the debugger next blocks in that read.
  void wait_until_reading() const {
    for (char state = 'R'; state != 'S' && state != 'Z'; sched_yield()) {
      std::string number;
      std::string name;
      if (!(std::ifstream{fmt::format("/proc/{}/stat", child_)} >> number >> name >> state)) return;
    }
  }

  Scratch folder_;
  PseudoTerminal terminal_;
  pid_t child_ = 0;
};

TEST_F(LineEditing, EnterStepsAndCtrlDLeaves) {
  EXPECT_TRUE(holds(enter(""), {"LA    1,1", "R1=00000001"}));
  EXPECT_TRUE(holds(enter("assert r1=2"), {"assert failed"}));
  type(control('D'));
  EXPECT_EQ(exit_status(), 1);
}

TEST_F(LineEditing, KeysChangeTheLine) {
  EXPECT_TRUE(holds(enter("gpr 3=12\x7F"
                          "5"),
                    {"R3  00000015"}));
  EXPECT_TRUE(holds(enter("gpr wrong" + control('W') + "3=16"), {"R3  00000016"}));
  EXPECT_TRUE(holds(enter("3=1" + control('A') + "gpr " + control('E') + "7"), {"R3  00000017"}));
  EXPECT_TRUE(holds(enter("gpr 3=8\x1B[D"
                          "1"),
                    {"R3  00000018"}))
      << "the left arrow";
}

TEST_F(LineEditing, ATypographicMinusIsKeptInTheCLocale) {
  EXPECT_TRUE(holds(enter("fpr 0=−1.5"), {"C1180000"}));
}

TEST_F(LineEditing, CtrlCDropsTheLine) {
  type("gpr 3=99");
  read_through("99");
  type(control('C'));
  read_through(prompt);
  EXPECT_TRUE(holds(enter("assert r3=0"), {"ok: R3"}));
  type("quit\r");
  EXPECT_EQ(exit_status(), 0);
}

TEST_F(LineEditing, HistoryKeepsNoBlankOrRepeatedLine) {
  for (const char* line : {"gpr 3=1", "gpr 3=2", "gpr 3=2", ""}) enter(line);
  EXPECT_TRUE(holds(enter("\x1B[A\x1B[A"), {"R3  00000001"})) << "the up arrow, twice";
}

TEST_F(LineEditing, CtrlRSearchesTheHistory) {
  for (const char* line : {"gpr 3=77", "gpr 3=1"}) enter(line);
  type(control('R') + "77\r");
  read_through("R3  ");
  EXPECT_EQ(read_through("\n"), "00000077\r\n");
}

TEST_F(LineEditing, TabCompletesTheOnlyChoice) {
  EXPECT_TRUE(holds(enter("ass\tr3=0"), {"ok: R3"}));
  EXPECT_TRUE(holds(enter("help unt\t"), {"until [ADDR]"}));
  EXPECT_TRUE(holds(enter("b und\t"), {"Breakpoint 1", "underflow"}));
  EXPECT_TRUE(holds(enter("b fin\t"), {"Breakpoint 2", "010008"}));
  EXPECT_TRUE(holds(enter("r3=0" + control('A') + "ass\t"), {"ok: R3"})) << "at the cursor";
}

TEST_F(LineEditing, TabCompletesWhatTheChoicesShareAndThenListsThem) {
  type("wa\t\t");
  read_through("\n");
  EXPECT_EQ(read_through("\n"), "watch  watch-\r\n");
  read_through("watch");
  EXPECT_TRUE(holds(enter(" r1"), {"Watch 1", "R1"}));

  type("u f\t\t");
  read_through("\n");
  EXPECT_EQ(read_through("\n"), "FINISH  FIRST\r\n");
  read_through("u FI");
  EXPECT_TRUE(holds(enter("R\t"), {"010004", "LA    1,2"}));
}

TEST_F(LineEditing, TabLeavesAWordWithNoChoice) {
  EXPECT_TRUE(holds(enter("zzz\t"), {"Unknown command \"zzz\""}));
  EXPECT_TRUE(holds(enter("u und\t"), {"\"und\""})) << "only a breakpoint takes an exception";
}

}  // namespace
}  // namespace s370::test
