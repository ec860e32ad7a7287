// A copy of a machine and its supervisor, to go back to.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/debug/undo.hpp"

namespace s370::core {

class Snapshot {
 public:
  using Page = std::array<u8, 4096>;
  /// Storage does not begin where a page of the host does.
  static constexpr std::size_t page_count = storage_size / sizeof(Page) + 1;

  /// Shares the pages that have not changed since `earlier`. The pointers may be null.
  Snapshot(const Machine& machine, const Supervisor* supervisor, const Snapshot* earlier);

  /// Only into the machine that it was taken from. Stores only the bytes that differ, so that
  /// unchanged code stays decoded.
  void restore(Machine& machine, Supervisor* supervisor) const;

  /// The memory that this holds and `earlier` does not.
  std::size_t bytes_beyond(const Snapshot& earlier) const;

 private:
  const u8* page(std::size_t number) const;

  std::vector<std::shared_ptr<const Page>> pages_;  ///< null for zeros
  Registers registers_;
  Undo rest_;
  std::vector<Instruction> recent_;
};

}  // namespace s370::core
