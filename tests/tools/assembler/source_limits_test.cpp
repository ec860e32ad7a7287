// Source that passes one of the assembler's limits.
#include <string>
#include <utility>

#include <fmt/format.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

TEST(Limits, SourceIsRefusedWithItsPlace) {
  const std::string endless = R"( ACTR 2000000000
.A ANOP
)";
  const std::pair<std::string, const char*> cases[] = {
      {"*" + repeated(1 << 20, "A"), "a.asm:1:1: more than the limit of 1048576 bytes in a line"},
      {repeated(2'000'001, "\n"), "a.asm:2000001:1: more than the limit of 2000000 lines"},
      {" DC D'0." + repeated(131'072, "1") + "'", "longer than 131072 characters"},
      {" DC 0XL65535'" + repeated(1000, "0,") + "0'", "limit of 48 MiB"},
      {" DC 1000000A(" + repeated(1000, "1+") + "1)", "limit of 48 MiB"},
      {" COPY A", "COPY is nested more than 32"},
      {endless + R"(&A(100000) SETA 1
 MACRO
 M
&B(100000) SETA 1
 MEND
 M
 AGO .A)",
       "endless loop"},
      {endless + R"( MACRO
 M
)" + repeated(20'000, "*\n") +
           R"( MEND
 AGO .A)",
       "endless loop"},
      {endless + R"( NONE
 AGO .A)",
       "a.asm:3:2: unknown operation NONE"},
      {repeated(1001, " IF (Z)\n"), "a.asm:1001:2: IF and DO are nested more than 1000"},
      {repeated(1001, " PUSH USING\n"), "a.asm:1001:7: PUSH is nested more than 1000"},
      {R"(A CSECT
 USING A,1
 USING A)" +
           repeated(1001, ",A"),
       "more than 1000 USINGs"},
      {R"( DO INF
 DOEXIT DOEXIT,1,Z,Z
 ENDDO)",
       "a.asm:2:9: expected a test"},
      {R"(A DS F
B EQU A+5
 ENTRY B)",
       "a.asm:3:8: B is not an address in a control section"},
      {R"(A DS F
 END A+4)",
       "a.asm:2:6: the entry point is outside its section"},
      {" DC C'" + repeated(65, "A") + R"(X

 END)",
       "the closing apostrophe is missing"},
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
