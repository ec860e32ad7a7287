// s370 run, as a user calls it.
#include <algorithm>
#include <string>
#include <string_view>

#include <nlohmann/json.hpp>

#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

class Command : public testing::Test {
 protected:
  Finished run(std::string_view code, const std::string& options = {}) {
    folder.write("a.obj", program(code).bytes());
    return folder.s370("run a.obj " + options);
  }

  Scratch folder;
};

TEST_F(Command, RunsTheExample) {
  const Finished result = folder.s370("run \"$SOURCE/examples/hello.obj\"");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(result.out.starts_with("Hello from System/370."));
  EXPECT_TRUE(holds(result.err, {"Returned with code 0", "R12 00010000",
                                 "F0  4116A09E667F3BCC  1.414213562373095"}));
}

TEST_F(Command, WritesTheFinalState) {
  const Finished result =
      run("6800F010 2200 41F00004 07FE 00000000 4110000000000000", "--json - -q --model none");
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(result.err, "");
  const nlohmann::json state = nlohmann::json::parse(result.out);
  EXPECT_EQ(state["status"], "returned");
  EXPECT_EQ(state["return_code"], 4);
  EXPECT_EQ(state["abend"], nullptr);
  EXPECT_EQ(state["instructions"], 4);
  EXPECT_EQ(state["cc"], 2);
  EXPECT_EQ(state["psw"], "0001000020000F00");
  EXPECT_EQ(state["gpr"][15], "00000004");
  EXPECT_EQ(state["fpr"], (nlohmann::json{"4110000000000000", "0000000000000000",
                                          "0000000000000000", "0000000000000000"}));
}

TEST_F(Command, AnAbendShowsTheInstructionAndItsOperands) {
  const Finished result =
      run("6800F008 6D00F010 4128000000000000 4100000000000000", "--json out.json -q");
  EXPECT_EQ(result.status, 3);
  EXPECT_EQ(result.out, "");
  EXPECT_TRUE(holds(
      result.err, {"0CF", "floating-point divide", "MAIN+4", "DD    0,16(,15)",
                   "F0 = 4128000000000000 (2.5)", "(MAIN+10) = 4100000000000000", "R15 00010000"}));
  EXPECT_EQ(nlohmann::json::parse(folder.text("out.json"))["abend"], "0CF");
}

TEST_F(Command, TakesTheLoadingOptions) {
  EXPECT_EQ(run("2B00 1BFF 07FE").status, 0);
  EXPECT_TRUE(holds(run("2B00", "--mask 1").err, {"0CE"}));
  EXPECT_TRUE(holds(run("5810F002", "--strict-alignment").err, {"0C6"}));
  EXPECT_TRUE(
      holds(run("07FE", "--origin 1000 --map").err, {"MAIN        SD    001000   000002  a.obj"}));
  EXPECT_TRUE(holds(run("07FE", "-v").err, {"debug: read a.obj"}));

  folder.write("sub.obj",
               DeckBuilder{}.esd(1, {{"SUB", sd, 0, 6}}).txt(1, 0, "41F00007 07FE").end().bytes());
  EXPECT_TRUE(holds(run("07FE", "sub.obj --entry SUB").err, {"Returned with code 7"}));
  EXPECT_TRUE(
      holds(folder.s370("run --library sub.obj a.obj --entry SUB").err, {"Returned with code 7"}));
}

TEST_F(Command, StopsAtTheLimit) {
  for (const char* tracing : {"", "--trace"}) {
    const Finished result = run("07FF", std::string{"--json - --max-instructions 010 "} + tracing);
    EXPECT_EQ(result.status, 4);
    EXPECT_EQ(nlohmann::json::parse(result.out)["status"], "limit");
    EXPECT_EQ(nlohmann::json::parse(result.out)["instructions"], 10);
  }
}

TEST_F(Command, RunsAnImageAndSavesAsManyBytes) {
  folder.write("in.bin",
               from_hex("0000000000000018 FFFFFFFFFFFFFFFF 0002000000000ABC 92770020 82000010 00"));
  const Finished result = folder.s370("run --image in.bin --save-storage out.bin --json -");
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(nlohmann::json::parse(result.out)["status"], "wait");
  EXPECT_EQ(folder.bytes("out.bin"),
            from_hex("0000000000000018 0000000000000000 0002000000000ABC 92770020 82000010 77"));
}

TEST_F(Command, SaysThatChannelsAreNotSimulated) {
  folder.write("in.bin", from_hex("0000000000000010 0000000000000000 9C00000E"));
  const Finished result = folder.s370("run --image in.bin");
  EXPECT_EQ(result.status, 3);
  EXPECT_TRUE(holds(result.err, {"channel I/O", "SIO"}));
}

TEST_F(Command, TracesEachInstruction) {
  const Finished result =
      run("7820F00C 7020D000 1BFF 07FE 41180000", "-q --trace --trace-json t.jsonl");
  EXPECT_EQ(std::ranges::count(result.err, '\n'), 4);
  EXPECT_TRUE(holds(result.err, {"LE    2,12(,15)", " F2=41180000 (1.5)", "[001000]=41180000 (1.5)",
                                 " R15=00000000"}));
  const std::string text = folder.text("t.jsonl");
  const auto lines = split_lines(text);
  ASSERT_EQ(lines.size(), 4U);
  EXPECT_EQ(nlohmann::json::parse(lines[1])["address"], "010004");
  EXPECT_EQ(nlohmann::json::parse(lines[1])["mnemonic"], "STE");
}

TEST_F(Command, CtrlCPrintsTheState) {
  // The message shows that the run has begun.
  folder.write("a.obj", program("18CF 4510C00C 00060000 C796 0A23 47F0C00E").bytes());
  const Finished result = folder.shell(
      "\"$S370\" run a.obj >go & until [ -s go ]; do sleep 0.05; done; kill -INT $!; wait $!");
  EXPECT_EQ(result.status, 130);
  EXPECT_TRUE(holds(result.err, {"Ctrl-C", "MAIN+E", "R12 00010000"}));
}

TEST_F(Command, RefusesBadUsageWithOneMessage) {
  for (const char* options :
       {"--mask 10", "--mask x", "--origin 10004", "--origin 800", "--max-instructions -1",
        "--model abacus", "--entry NONE", "--library nowhere", "missing.obj", "--image a.obj",
        "--json no/such/folder", "--json a.obj", "--json x --save-storage x", "--bogus"}) {
    const Finished result = run("4510F00A 00060000 C796 0A23 07FE", options);
    EXPECT_EQ(result.status, 2) << options;
    EXPECT_EQ(result.out, "") << options;
    EXPECT_EQ(std::ranges::count(result.err, '\n'), 1) << result.err;
  }
}

TEST_F(Command, ReportsAFailedWrite) {
  const Finished result = run("1BFF 07FE", "--json /dev/full");
  EXPECT_EQ(result.status, 2);
  EXPECT_TRUE(holds(result.err, {"/dev/full: cannot write"}));
}

}  // namespace
}  // namespace s370::test
