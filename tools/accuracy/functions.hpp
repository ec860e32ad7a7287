// The functions of IBM's FORTRAN library. They pick numbers apart, so each call is one operation.
#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "s370/loader/link.hpp"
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

/// The precise shadow is the true function's, and the IEEE one the host's. Where the true function
/// has no value, as after IBM's fix-up, both start afresh.
Shadow apply(const LibraryEntry& entry, unsigned part, const ShadowOperation& operation,
             std::span<const Shadow> arguments);

/// Where the library lies in a program: the control sections whose names start with IHC.
class LibraryMap {
 public:
  enum class Part : std::uint8_t { program, library, formatter };

  explicit LibraryMap(const loader::Image& image);

  Part part_at(std::uint32_t address) {
    if (address - first_ >= length_) look_up(address);
    return part_;
  }
  /// Null unless a function is entered just there.
  const LibraryEntry* entry_at(std::uint32_t address) const;

 private:
  void look_up(std::uint32_t address);

  std::map<std::uint32_t, Part> parts_;  ///< by first address
  std::map<std::uint32_t, LibraryEntry> entries_;
  // The stretch that was looked up last.
  std::uint32_t first_ = 0;
  std::uint32_t length_ = 0;
  Part part_ = Part::program;
};

}  // namespace s370::tools::accuracy
