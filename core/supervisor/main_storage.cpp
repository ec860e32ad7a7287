// GETMAIN and FREEMAIN in their three linkages. A completion code ends in the SVC number.
#include <algorithm>
#include <optional>
#include <vector>

#include "core/supervisor/services.hpp"

namespace s370::core {
namespace {

constexpr u32 sign_bit = 0x80000000;

using Boundary = StoragePool::Boundary;

/// A request and its linkage. R15 comes back as 0, or as 4 where a conditional request failed.
struct StorageRequest {
  Task& task;
  unsigned svc;
  int subpool;
  bool conditional = false;
  Boundary boundary = Boundary::doubleword;

  /// A length of zero gets no storage, and is no error.
  std::optional<u32> allocate(u32 length) const {
    return length == 0 ? 0 : task.pool.allocate(length, subpool, boundary);
  }

  void refuse(u32 length) const {
    if (!conditional) {
      abend(0x800 | svc, "GETMAIN asked for {} bytes, and the largest free area has {}", length,
            task.pool.largest_free(boundary));
    }
    task.gpr(15) = 4;
  }

  bool release(u32 address, u32 length) const {
    address &= address_mask;
    if (address % 8 == 0 && task.pool.release(address, length)) return true;
    if (conditional) return false;
    if (address % 8 != 0)
      abend(0x900 | svc, "FREEMAIN of {:06X}, which is not on a doubleword", address);
    abend(0xA00 | svc, "FREEMAIN of {} bytes at {:06X}, not all of which are held from GETMAIN",
          length, address);
  }

  void obtain_into_r1(u32 length) const {
    const auto address = allocate(length);
    if (!address) return refuse(length);
    task.gpr(1) = *address;
    task.gpr(15) = 0;
  }

  /// A length of zero frees the whole subpool.
  void release_at_r1(u32 length) const {
    if (length == 0) task.pool.release_subpool(subpool);
    task.gpr(15) = length == 0 || release(task.gpr(1), length) ? 0 : 4;
  }
};

/// The parameter list of SVC 4 and SVC 5.
struct GetmainList {
  u32 lengths;    ///< the length itself for an element, else the address of a list of them
  u32 addresses;  ///< where the addresses go, or are
  u8 mode;
  StorageRequest request;

  GetmainList(Task& task, unsigned svc)
      : lengths(task.fetch<u32>(task.gpr(1)) & ~sign_bit),
        addresses(task.fetch<u32>(task.gpr(1) + 4)),
        mode(task.fetch<u8>(task.gpr(1) + 8)),
        request{task, svc, task.fetch<u8>(task.gpr(1) + 9), (mode & 0x20) != 0,
                (mode & 0x10) != 0 ? Boundary::page : Boundary::doubleword} {}

  bool variable() const { return (mode & 0xC0) == 0xC0; }

  /// For an element or a list, whose last word has its first bit on.
  std::vector<u32> all_lengths(const Task& task) const {
    if ((mode & 0x80) == 0) return {lengths};
    std::vector<u32> all;
    for (u32 word = 0; (word & sign_bit) == 0 && all.size() < storage_size / 8;) {
      word = task.fetch<u32>(lengths + 4 * static_cast<u32>(all.size()));
      all.push_back(word & ~sign_bit);
    }
    return all;
  }
};

}  // namespace

void getmain_list(Task& task) {
  const GetmainList list{task, 4};
  std::vector<u32> lengths;
  if (list.variable()) {
    const u32 minimum = task.fetch<u32>(list.lengths) & ~sign_bit;
    const u32 maximum = ((task.fetch<u32>(list.lengths + 4) & ~sign_bit) + 7) & ~7U;
    lengths = {std::max(minimum, std::min(maximum, task.pool.largest_free(list.request.boundary)))};
  } else {
    lengths = list.all_lengths(task);
  }
  std::vector<u32> answer;
  for (const u32 length : lengths) {
    const auto address = list.request.allocate(length);
    if (!address) {
      for (std::size_t i = 0; i < answer.size(); ++i) task.pool.release(answer[i], lengths[i]);
      return list.request.refuse(length);
    }
    answer.push_back(*address);
  }
  if (list.variable()) answer.push_back(lengths[0]);
  for (u32 i = 0; i < answer.size(); ++i) task.store(list.addresses + 4 * i, bytes_of(answer[i]));
  task.gpr(15) = 0;
}

void freemain_list(Task& task) {
  const GetmainList list{task, 5};
  const auto lengths =
      list.variable() ? std::vector{task.fetch<u32>(list.addresses + 4)} : list.all_lengths(task);
  bool freed = true;
  for (u32 i = 0; i < lengths.size() && freed; ++i)
    freed = list.request.release(task.fetch<u32>(list.addresses + 4 * i), lengths[i]);
  task.gpr(15) = freed ? 0 : 4;
}

/// SVC 10. R0 holds subpool and length. A negative R1 asks for storage; any other frees it.
void getmain_freemain_register(Task& task) {
  const u32 length = task.gpr(0) & address_mask;
  const StorageRequest request{task, 10, static_cast<u8>(task.gpr(0) >> 24)};
  if ((task.gpr(1) & sign_bit) != 0) return request.obtain_into_r1(length);
  request.release_at_r1(length);
}

/// SVC 120. R0 holds the length; R15 the subpool, then bits for a page boundary (4), unconditional
/// (2) and free (1).
void getmain_freemain_conditional(Task& task) {
  const u32 options = task.gpr(15);
  const StorageRequest request{task, 120, static_cast<u8>(options >> 8), (options & 2) == 0,
                               (options & 4) != 0 ? Boundary::page : Boundary::doubleword};
  if ((options & 1) == 0) return request.obtain_into_r1(task.gpr(0));
  request.release_at_r1(task.gpr(0));
}

}  // namespace s370::core
