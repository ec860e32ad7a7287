// What becomes of an existing output file, for each command and each way of ending.
#include <csignal>
#include <string>
#include <utility>

#include <fmt/format.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

/// Runs `body`, in which OUT is open. MARK's record is flushed when XREAD reads standard input.
std::string writer(const std::string& body) {
  return R"(MAIN CSECT
 BALR 12,0
 USING *,12
 LR 11,14
 OPEN (OUT,OUTPUT,MARK,OUTPUT)
)" + body +
         R"(
 SR 15,15
 BR 11
REC DC CL80'new'
CARD DS CL80
OUT DCB DDNAME=OUT,DSORG=PS,MACRF=PM
MARK DCB DDNAME=MARK,DSORG=PS,MACRF=PM
 END MAIN
)";
}

/// The parameter is a command that runs a.asm for at least 1,000 instructions.
class Ending : public testing::TestWithParam<const char*> {
 protected:
  /// `then` follows the command in the shell.
  Finished run(const std::string& body, const std::string& then = "") const {
    folder.write("a.asm", writer(body));
    folder.write("out", "old\n");
    folder.write("script", "g\n");
    return folder.shell(fmt::format(
        "ulimit -c 0; rm -f mark out.partial; \"$S370\" {} --dd OUT=out --dd MARK=/dev/fd/3 "
        "3>mark <script {}",
        GetParam(), then));
  }
  static bool is(const char* command) { return std::string{GetParam()}.starts_with(command); }

  const Scratch folder;
};

TEST_P(Ending, AReturnReplacesTheFile) {
  run(" PUT OUT,REC");
  EXPECT_EQ(folder.text("out"), "new\n");
  run(" LR 0,0");
  EXPECT_EQ(folder.text("out"), "");
}

TEST_P(Ending, AnAbendReplacesTheFileOnlyAfterARecord) {
  run(" PUT OUT,REC\n DC H'0'");
  EXPECT_EQ(folder.text("out"), "new\n");
  EXPECT_TRUE(holds(run(" DC H'0'").err, {"out is left as it was"}));
  EXPECT_EQ(folder.text("out"), "old\n");
}

TEST_P(Ending, ALimitReplacesTheFileOnlyAfterARecord) {
  run(" PUT OUT,REC\n B *", "--max-instructions 100");
  EXPECT_EQ(folder.text("out"), is("debug") ? "old\n" : "new\n") << "it only ends a command";
  EXPECT_TRUE(holds(run(" B *", "--max-instructions 100").err, {"out is left as it was"}));
  EXPECT_EQ(folder.text("out"), "old\n");
}

TEST_P(Ending, ASignalKeepsTheFileAndWhatWasWritten) {
  const char* no_end = is("view") || is("timeline") ? "--skip 99999999999999" : "";
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGXCPU}) {
    const Finished result =
        run(" PUT OUT,REC\n PUT MARK,REC\n XREAD CARD,80\n B *",
            fmt::format("{} & until [ -s mark ]; do sleep 0.02; done; kill -{} $!; wait $!", no_end,
                        signal));
    EXPECT_EQ(folder.text("out"), "old\n") << signal;
    EXPECT_EQ(folder.text("out.partial"), "new\n") << signal;
    EXPECT_TRUE(holds(result.err, {"out.partial"})) << signal;
    EXPECT_EQ(result.status, 128 + signal);
  }
}

INSTANTIATE_TEST_SUITE_P(Outputs, Ending,
                         testing::Values("run a.asm", "call MAIN --library a.asm", "accuracy a.asm",
                                         "debug a.asm", "view a.asm -o page",
                                         "timeline a.asm --count 1000"),
                         [](const auto& test) {
                           const std::string command = test.param;
                           return command.substr(0, command.find(' '));
                         });

TEST(Outputs, TheEndOfAWindowOrLeavingTheDebuggerKeepsTheFile) {
  const Scratch folder;
  folder.write("a.asm", writer(" PUT OUT,REC\n B *"));
  folder.write("out", "old\n");
  for (const auto& [command, input] : {std::pair{"timeline a.asm", ""},
                                       {"view a.asm -o page", ""},
                                       {"call MAIN --library a.asm --timeline", ""},
                                       {"debug a.asm", "s 40\n"},
                                       {"debug a.asm", "s 40\nq\n"}}) {
    const Finished result =
        folder.s370(fmt::format("{} --dd OUT=out --dd MARK=/dev/null", command), input);
    EXPECT_TRUE(holds(result.err, {"out is left as it was, as the program has not ended"}));
    EXPECT_EQ(result.status, 0) << command;
    EXPECT_EQ(folder.text("out"), "old\n") << command;
  }
}

TEST(Outputs, APartialFileDoesNotReplaceRedirectedOutput) {
  const Scratch folder;
  folder.write("a.asm", writer(" PUT OUT,REC\n WTO 'GO'\n XREAD CARD,80\n B *"));
  folder.shell(
      "\"$S370\" run a.asm --dd OUT=out --dd MARK=/dev/null >out.partial & "
      "until [ -s out.partial ]; do sleep 0.02; done; kill $!; wait");
  EXPECT_EQ(folder.text("out.partial"), "GO\n");
  EXPECT_EQ(folder.text("out.partial.partial"), "new\n");
}

TEST(Outputs, CtrlCEndsABlockedWrite) {
  const Scratch folder;
  folder.write("a.asm", writer(" PUT OUT,REC\nL PUT MARK,REC\n B L"));
  for (const char* mark : {"pipe", "/dev/stdout >pipe"}) {
    const Finished result = folder.shell(
        fmt::format("rm -f pipe; mkfifo pipe; exec 4<>pipe; \"$S370\" run a.asm --dd OUT=out "
                    "--dd MARK={} & read line <&4; sleep 0.5; kill -INT $!; wait $!",
                    mark));
    EXPECT_EQ(result.status, 130) << result.err;
    EXPECT_EQ(folder.text("out.partial"), "new\n");
    EXPECT_FALSE(folder.has("out"));
  }
}

}  // namespace
}  // namespace s370::test
