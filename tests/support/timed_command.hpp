// The program on which the commands that show timing are tested.
#pragma once

#include <string>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "tests/support/deck_builder.hpp"
#include "tests/support/process.hpp"

namespace s370::test {

/// LD, LD, DDR, three independent adds, a dependent one, and an AP, which only p390 lists.
class TimedCommand : public testing::Test {
 protected:
  void SetUp() override {
    folder.write(
        "a.obj",
        program("6800F020 6820F020 2D02 2A44 2A66 2A22 2A40 FA00F028F028 1BFF 07FE 00000000"
                "4130000000000000 1C")
            .bytes());
  }
  nlohmann::json state(const std::string& options) {
    return nlohmann::json::parse(folder.s370("run a.obj --json - " + options).out);
  }

  Scratch folder;
};

}  // namespace s370::test
