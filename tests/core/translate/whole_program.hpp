// Random programs that loop for ever, and use all that a translator could get wrong.
#pragma once

#include <cstdint>
#include <vector>

#include "s370/core/machine.hpp"
#include "tests/support/bytes.hpp"

namespace s370::test {

struct WholeProgram {
  struct Part {
    std::uint32_t address = 0;  ///< it may wrap
    Bytes bytes;
  };
  std::vector<Part> parts;  ///< low storage, code and data
  core::Registers start;
};

/// It carries on after an interruption, and starts again if it has lost its way.
WholeProgram whole_program(Random& random);

}  // namespace s370::test
