// Output that cannot be written.
#include <cstddef>
#include <filesystem>
#include <iterator>

#include <fmt/format.h>

#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

std::size_t files_in(const Scratch& folder) {
  return std::distance(std::filesystem::directory_iterator{folder.path()}, {});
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
  folder.write("a.asm", R"(A CSECT
 USING A,15
L WTO 'GO'
 B L
 END
)");
  const Finished piped = folder.shell("{ \"$S370\" run a.asm --json j; echo $? >&2; } | head -n 1");
  EXPECT_EQ(piped.out, "GO\n");
  EXPECT_TRUE(holds(piped.err, {"standard output: cannot write", "\n2\n"}));
  const Finished killed = folder.shell(
      "\"$S370\" run a.asm --json j >go & until [ -s go ]; do sleep 0.05; done; kill $!; wait $!");
  EXPECT_EQ(killed.status, 128 + 15);
  EXPECT_TRUE(holds(folder.text("j"), {"\"limit\""}));
  EXPECT_EQ(files_in(folder), 6U) << "the source, go, j, and the shell's three streams";
}

}  // namespace
}  // namespace s370::test
