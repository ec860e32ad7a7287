// From HLASM-style source to an object deck and a listing.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "s370/loader/link.hpp"
#include "tools/support/compilation.hpp"

namespace s370::tools::assembler {

struct Options {
  /// Searched for COPY members and macros, after the source's own folder.
  std::vector<std::filesystem::path> folders{};
  bool listing = false;
  std::string sysparm{};
  /// Bytes that are skipped for alignment get no text, as under ASSIST, rather than zeros.
  bool gaps_unset = false;
};

/// Faults of the source are in the result.
Compilation assemble(const loader::File& source, const Options& options);

/// Storage from address 0, with each byte at its assembled address. Throws loader::Error.
std::vector<std::uint8_t> flat_image(const Compilation& assembly, const std::string& name);

/// The value of a constant.
struct Encoded {
  std::vector<std::uint8_t> bytes;
  char type = 0;  ///< of the first operand
};
/// Encodes the operands of a DC that uses no names. Throws Failure.
Encoded encode_constant(std::string_view operands);

}  // namespace s370::tools::assembler
