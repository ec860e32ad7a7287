// Source that passes one of the assembler's limits.
#include <string>
#include <utility>

#include <fmt/format.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

TEST(Limits, SourceIsRefusedWithItsPlace) {
  const std::string endless = " ACTR 2000000000\n.A ANOP\n";
  const std::pair<std::string, const char*> cases[] = {
      {"*" + repeated(1 << 20, "A"), "a.asm:1:1: more than the limit of 1048576 bytes in a line"},
      {repeated(2'000'001, "\n"), "a.asm:2000001:1: more than the limit of 2000000 lines"},
      {" DC D'0." + repeated(131'072, "1") + "'", "longer than 131072 characters"},
      {" DC 0XL65535'" + repeated(1000, "0,") + "0'", "limit of 48 MiB"},
      {" DC 1000000A(" + repeated(1000, "1+") + "1)", "limit of 48 MiB"},
      {" COPY A", "COPY is nested more than 32"},
      {endless + "&A(100000) SETA 1\n MACRO\n M\n&B(100000) SETA 1\n MEND\n M\n AGO .A",
       "endless loop"},
      {endless + " MACRO\n M\n" + repeated(20'000, "*\n") + " MEND\n AGO .A", "endless loop"},
      {endless + " NONE\n AGO .A", "a.asm:3:2: unknown operation NONE"},
      {repeated(1001, " IF (Z)\n"), "a.asm:1001:2: IF and DO are nested more than 1000"},
      {repeated(1001, " PUSH USING\n"), "a.asm:1001:7: PUSH is nested more than 1000"},
      {"A CSECT\n USING A,1\n USING A" + repeated(1001, ",A"), "more than 1000 USINGs"},
      {" DO INF\n DOEXIT DOEXIT,1,Z,Z\n ENDDO", "a.asm:2:9: expected a test"},
      {"A DS F\nB EQU A+5\n ENTRY B", "a.asm:3:8: B is not an address in a control section"},
      {"A DS F\n END A+4", "a.asm:2:6: the entry point is outside its section"},
      {" DC C'" + repeated(65, "A") + "X\n\n END", "the closing apostrophe is missing"},
  };
  const Scratch folder;
  for (const auto& [source, cause] : cases) {
    folder.write("a.asm", source);
    const Finished result = folder.shell(fmt::format("{}\"$S370\" asm a.asm", memory_cap));
    EXPECT_EQ(result.status, 2) << cause;
    EXPECT_TRUE(holds(result.err, {cause}));
    EXPECT_FALSE(folder.has("a.obj"));
  }
}

}  // namespace
}  // namespace s370::test
