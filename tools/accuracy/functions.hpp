// The functions of IBM's FORTRAN library. They pick numbers apart, so each call is one operation.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "tools/accuracy/operations.hpp"

namespace s370::tools::accuracy {

struct Function;

enum class Arguments : std::uint8_t { one, two, complex };

struct LibraryEntry {
  const Function* function = nullptr;
  unsigned size = 0;
  Arguments arguments{};
  unsigned parts = 1;  ///< of the result, which are in F0 and F2
};
std::optional<LibraryEntry> library_entry(std::string_view name);

/// The precise shadow is the true function's, and the IEEE one the host's. Where the true function
/// has no value, as after IBM's fix-up, both start afresh.
Shadow apply(const LibraryEntry& entry, unsigned part, const ShadowOperation& operation,
             std::span<const Shadow> arguments);

}  // namespace s370::tools::accuracy
