// Arguments and help.
#include <fmt/format.h>

#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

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

TEST(Arguments, HasHelpAndAVersion) {
  const Scratch folder;
  EXPECT_TRUE(holds(folder.s370("--help").out, {"Examples:", "run", "dump"}));
  EXPECT_TRUE(holds(folder.s370("run --help").out, {"Examples:", "--trace-json"}));
  EXPECT_TRUE(folder.s370("--version").out.starts_with("s370 0."));
  EXPECT_EQ(folder.s370("").status, 2);
}

}  // namespace
}  // namespace s370::test
