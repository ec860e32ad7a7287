// The bits of constants, which need not fill whole bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "s370/fpu/format.hpp"

namespace s370::tools::assembler {

/// Bits are appended from the most significant end of each byte.
class BitString {
 public:
  void append(fpu::Uint128 value, std::size_t count);
  void append_copies(const BitString& more, std::size_t copies);
  /// Appends zeros, up to a multiple of `boundary` bytes.
  void pad(std::size_t boundary);

  std::size_t size() const { return size_; }
  const std::vector<std::uint8_t>& bytes() const { return bytes_; }

 private:
  std::vector<std::uint8_t> bytes_;
  std::size_t size_ = 0;
};

}  // namespace s370::tools::assembler
