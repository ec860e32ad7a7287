// s370 call, as a user calls it.
#include <nlohmann/json.hpp>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

TEST(CallCommand, WritesItsJsonWithATimelineToo) {
  const Scratch folder;
  folder.write("zero.asm", R"(F CSECT
 SDR 0,0
 SR 15,15
 BR 14
 END
)");
  const Finished result = folder.s370("call F --library zero.asm --timeline --json out.json");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(holds(result.out, {"SDR   0,0"}));
  ASSERT_TRUE(folder.has("out.json"));
  EXPECT_EQ(nlohmann::json::parse(folder.text("out.json"))["status"], "returned");
}

}  // namespace
}  // namespace s370::test
