// Files that pass a limit, and too little memory.
#include <string>
#include <utility>

#include <fmt/format.h>

#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

TEST(Limits, OtherFilesAreRefusedWithTheirPlace) {
  const Scratch folder;
  folder.write("large", "");
  resize_file(folder.path() / "large", (128 << 20) + 1);
  const Bytes start = DeckBuilder{}.esd(1, {{"A", sd, 0, 8}}).bytes();
  folder.write("short.obj",
               std::string(start.begin(), start.end()) + repeated(2'000'000, {"\0\5\0\0\x5C", 5}));
  folder.write("wide.tsv", repeated(1 << 21, ","));
  const std::pair<const char*, const char*> cases[] = {
      {"run large", "large: larger than the limit of 128 MiB"},
      {"run /dev/zero", "/dev/zero: larger than the limit of 128 MiB"},
      {"run short.obj", "short.obj: card 2000001: more than the limit of 2000000 cards"},
      {"hfp verify wide.tsv", "wide.tsv:1: the line is over"},
      {"models wide.tsv", "wide.tsv:1: the line is over"},
  };
  for (const auto& [arguments, cause] : cases) {
    const Finished result = folder.shell(fmt::format("{}\"$S370\" {}", memory_cap, arguments));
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

}  // namespace
}  // namespace s370::test
