// The memory that holds host code. No page of it is ever writable and executable at once.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "core/isa/integers.hpp"

namespace s370::core::translate {

struct Unmap {
  std::size_t size;
  void operator()(void* memory) const;
};

/// Zeros that cost nothing until they are touched. Null if there is no room.
std::unique_ptr<void, Unmap> map_zeros(std::size_t size);

class Arena {
 public:
  static constexpr std::size_t capacity = std::size_t{32} << 20;

  /// Null if there is no room for the arena.
  u8* base() const { return static_cast<u8*>(memory_.get()); }

  /// Appends code, which must fit. After a failure no code in the arena may run.
  [[nodiscard]] bool add(std::span<const u8> code);
  /// Comes between add() and running any code.
  [[nodiscard]] bool seal();

  std::size_t used = 0;

 private:
  std::unique_ptr<void, Unmap> memory_ = map_zeros(capacity);
  std::size_t sealed_ = 0;  ///< the pages before this are executable, and the rest writable
};

}  // namespace s370::core::translate
