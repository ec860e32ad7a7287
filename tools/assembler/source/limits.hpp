// What bounds an assembly's time and memory. docs/limits.md lists these for users.
#pragma once

#include <cstddef>
#include <cstdint>

#include "loader/objects/module.hpp"

namespace s370::tools::assembler {

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
inline constexpr std::size_t work_scale = 1;  // so that a fuzzer reaches the limits on work at once
#else
inline constexpr std::size_t work_scale = 1000;
#endif

// These two count all the files together.
inline constexpr std::size_t max_lines = 2'000'000;
inline constexpr std::size_t max_characters = std::size_t{256} << 20;

inline constexpr std::size_t max_line = 1 << 20;
inline constexpr std::size_t max_operands = 1 << 17;
inline constexpr std::size_t max_string = 8192;
inline constexpr std::int32_t max_subscript = 100'000;

inline constexpr int max_expression_depth = 100;
inline constexpr int max_call_depth = 250;
inline constexpr int max_copy_depth = 32;
inline constexpr std::size_t max_look_ahead = 20;  ///< the longest chain of forward references
inline constexpr std::size_t max_stack = 1000;     ///< of IF and DO, of PUSH, and of USINGs

inline constexpr std::int32_t max_branches = 100'000;
inline constexpr std::size_t max_statements = 2000 * work_scale;
/// Work is counted in characters, and a statement counts as this many more.
inline constexpr std::size_t statement_cost = 100;
inline constexpr int max_passes = 24;

inline constexpr std::uint64_t max_text = (std::uint64_t{48} << 20) * work_scale / 1000;
/// No constant, section or module can be as long as the address space.
inline constexpr std::uint32_t max_address = loader::address_limit - 1;
inline constexpr std::size_t max_sections = 30'000;
inline constexpr std::size_t max_relocations = 1'000'000;

}  // namespace s370::tools::assembler
