// No constant, section or module can be as long as the address space.
#pragma once

#include <cstdint>
#include <string>

#include "loader/objects/module.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

inline constexpr std::uint32_t max_address = loader::address_limit - 1;

/// `excess` starts the message, as in "the section would be longer".
[[noreturn]] inline void fail_for_storage(const char* at, const char* excess) {
  throw Problem{at, std::string{excess} + " than 16 MiB"};
}

inline void check_storage(std::uint64_t bytes, const char* at, const char* excess) {
  if (bytes > max_address) fail_for_storage(at, excess);
}

}  // namespace s370::tools::assembler
