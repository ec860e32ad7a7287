// s370 dump, as a user calls it.
#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

TEST(DumpCommand, DumpsADeck) {
  const Scratch folder;
  folder.write("a.obj", DeckBuilder{}
                            .esd(1, {{"A", sd, 0, 20}, {"L", ld, 4, 1}, {"X", er}})
                            .txt(1, 0, "58F0F008 07FF 0000 00000000")
                            .rld("0002 0001 1C000008")
                            .end(1, 4)
                            .bytes());
  const Finished result = folder.s370("dump a.obj");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(holds(result.out, {"TXT  12 bytes", "ER    X", "L     15,8(,15)", "L        BR    15",
                                 "+V(X)", "DS    8X", "Entry 000004"}));
}

}  // namespace
}  // namespace s370::test
