// The machine does not know whether a floating-point register holds a short, a long or an extended
// number. The tools go by its last result.
#pragma once

#include <algorithm>
#include <array>

#include "core/isa/effects.hpp"

namespace s370::core {

class Precisions {
 public:
  static constexpr unsigned never_set = 0;
  static constexpr unsigned unknown = 1;  ///< since a fast run

  /// Of register 0, 2, 4 or 6: one of those two, or 4, 8 or 16 bytes.
  unsigned size(unsigned r) const { return sizes_[r / 2]; }

  /// A write to either half of an extended pair leaves the other half long.
  void set(unsigned r, unsigned size) {
    u8& other_half = sizes_[r / 2 ^ 1];
    if (size == 16 || other_half == 16) other_half = static_cast<u8>(std::max(size, 8U));
    sizes_[r / 2] = static_cast<u8>(size);
  }

  /// Follows an instruction that has completed.
  void follow(const Effects& effects) {
    if (effects.opcode->floating_point() && (effects.writes & floating_registers) != 0)
      set(effects.fields.r1, effects.opcode->result_size);
  }

  void forget_all_but(RegisterSet followed) {
    for (unsigned r = 0; r < 8; r += 2) {
      if ((followed & floating_set(r, 8)) == 0) sizes_[r / 2] = unknown;
    }
  }

 private:
  std::array<u8, 4> sizes_{};
};

}  // namespace s370::core
