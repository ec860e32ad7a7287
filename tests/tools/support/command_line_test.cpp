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

TEST(Arguments, AValueReachesTheProgramAsTyped) {
  const Scratch folder;
  folder.write("parm.asm", R"(MAIN CSECT
 USING *,15
 L 2,0(1)
 LH 3,0(2)
 MVC LINE+2(20),2(2)
 LA 4,LINE+2(3)
 MVI 0(4),C'>'
 LA 3,3(3)
 XPRNT LINE,(3)
 SR 15,15
 BR 14
LINE DC CL30' <'
 END
)");
  for (const char* text : {"-.5,X", "", "A=", "[1,2]", "-5", "--map", "a  b"}) {
    for (const char* joint : {" ", "="}) {
      const Finished result =
          folder.s370(fmt::format("run parm.asm --parm{}'{}' --map", joint, text));
      EXPECT_EQ(result.out, fmt::format("<{}>\n", text));
      EXPECT_TRUE(holds(result.err, {"MAIN", "SD"})) << text;
    }
  }
}

TEST(Arguments, AnEmptyFileNameIsBadUsage) {
  const Scratch folder;
  folder.write("a", program("1BFF 07FE").bytes());
  for (const char* arguments :
       {"run ''", "run a --json ''", "run a --json=", "run a --library ''", "run a -I ''",
        "view a -o ''", "timeline a --svg=", "dump ''", "asm ''"}) {
    const Finished result = folder.s370(arguments);
    EXPECT_EQ(result.status, 2) << arguments;
    EXPECT_TRUE(holds(result.err, {"file's name is empty"})) << arguments;
  }
  for (const char* option : {"--dd OUT=", "--dd OUT=,binary", "--unit 9="})
    EXPECT_TRUE(holds(folder.s370(fmt::format("run a {}", option)).err, {option, "=FILE"}));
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
