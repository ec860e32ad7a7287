// The storage that GETMAIN hands out.
#pragma once

#include <map>
#include <optional>

#include "core/isa/integers.hpp"

namespace s370::core {

class StoragePool {
 public:
  /// Storage from `lowest` to `end` is free, but for the program's.
  StoragePool(u32 lowest, u32 program_begin, u32 program_end, u32 end);

  enum class Boundary : u32 { doubleword = 8, quadword = 16, page = 4096 };

  /// Lengths are rounded up to whole doublewords. Takes the first free area that is big enough.
  std::optional<u32> allocate(u32 length, int subpool, Boundary boundary = Boundary::doubleword);
  /// False, and nothing changes, unless all of the area is allocated.
  bool release(u32 address, u32 length);
  void release_subpool(int subpool);
  u32 largest_free(Boundary boundary = Boundary::doubleword) const;
  std::size_t area_count() const { return taken_.size(); }

  /// The owner of storage that the program cannot free.
  static constexpr int system = -1;

 private:
  struct Area {
    u32 end;
    int subpool;
  };
  std::map<u32, Area> taken_;
  /// To shorten searches: no free area below `searched_to_` has `searched_for_` bytes.
  u32 searched_to_ = 0;
  u32 searched_for_ = 0;
};

}  // namespace s370::core
