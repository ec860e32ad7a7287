// What the timer reports after the machine has been taken back.
#include <string_view>
#include <vector>

#include "core/debug/snapshot.hpp"
#include "tests/core/timing/timed.hpp"

namespace s370::test {
namespace {

TEST(Timing, GoingBackRestoresTheDefaultedMnemonics) {
  using Names = std::vector<std::string_view>;
  // AP, MP and DP of the numbers that follow them.
  core::Machine machine = machine_for("370-195", "FA20C012C015 FC20C012C015 FD20C012C015 00005C1C");
  machine.run(1);
  const core::Snapshot early{machine, nullptr, nullptr};
  for (int pass = 0; pass < 2; ++pass) {
    machine.run(2);
    EXPECT_EQ(defaulted_mnemonics(machine), (Names{"AP", "MP", "DP"}));
    early.restore(machine, nullptr);
    EXPECT_EQ(defaulted_mnemonics(machine), Names{"AP"});
  }
}

}  // namespace
}  // namespace s370::test
