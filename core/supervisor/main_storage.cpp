// GETMAIN and FREEMAIN in their three linkages. A completion code ends in the SVC number.
#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include "core/supervisor/services.hpp"

namespace s370::core {
namespace {

constexpr u32 sign_bit = 0x80000000;

using Boundary = StoragePool::Boundary;

Ending no_room(const Task& task, unsigned svc, u32 length, Boundary boundary) {
  return system_abend(0x800 | svc,
                      fmt::format("GETMAIN asked for {} bytes, and the largest free area has {}",
                                  length, task.pool.largest_free(boundary)));
}

Served release(Task& task, unsigned svc, u32 address, u32 length) {
  address &= address_mask;
  if (address % 8 != 0) {
    return system_abend(0x900 | svc,
                        fmt::format("FREEMAIN of {:06X}, which is not on a doubleword", address));
  }
  if (task.pool.release(address, length)) return {};
  return system_abend(0xA00 | svc,
                      fmt::format("FREEMAIN of {} bytes at {:06X}, not all of which are held "
                                  "from GETMAIN",
                                  length, address));
}

/// A length of zero frees the whole subpool.
Served release_or_empty(Task& task, unsigned svc, u32 length, int subpool) {
  if (length != 0) return release(task, svc, task.gpr(1), length);
  task.pool.release_subpool(subpool);
  return {};
}

/// R15 is 0, or 4 where a conditional request failed.
Served set_return_code(Task& task, bool conditional, Served failure) {
  if (failure && !conditional) return failure;
  task.gpr(15) = failure ? 4 : 0;
  return {};
}

/// A length of zero gets no storage, and is no error.
Served obtain_into_r1(Task& task, unsigned svc, u32 length, int subpool,
                      Boundary boundary = Boundary::doubleword) {
  const auto address = length == 0 ? 0 : task.pool.allocate(length, subpool, boundary);
  if (!address) return no_room(task, svc, length, boundary);
  task.gpr(1) = *address;
  return {};
}

/// The parameter list of SVC 4 and SVC 5.
struct GetmainList {
  u32 lengths;    ///< the length itself for an element, else the address of a list of them
  u32 addresses;  ///< where the addresses go, or are
  u8 mode;
  u8 subpool;

  explicit GetmainList(const Task& task)
      : lengths(task.fetch<u32>(task.gpr(1)) & ~sign_bit),
        addresses(task.fetch<u32>(task.gpr(1) + 4)),
        mode(task.fetch<u8>(task.gpr(1) + 8)),
        subpool(task.fetch<u8>(task.gpr(1) + 9)) {}

  bool variable() const { return (mode & 0xC0) == 0xC0; }
  bool conditional() const { return (mode & 0x20) != 0; }
  Boundary boundary() const { return (mode & 0x10) != 0 ? Boundary::page : Boundary::doubleword; }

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

Served getmain_list(Task& task) {
  const GetmainList request{task};
  std::vector<u32> lengths;
  if (request.variable()) {
    const u32 minimum = task.fetch<u32>(request.lengths) & ~sign_bit;
    const u32 maximum = (task.fetch<u32>(request.lengths + 4) & ~sign_bit) + 7;
    lengths = {
        std::max(minimum, std::min(maximum & ~7U, task.pool.largest_free(request.boundary())))};
  } else {
    lengths = request.all_lengths(task);
  }
  std::vector<u32> answer;
  for (const u32 length : lengths) {
    const auto address =
        length == 0 ? 0 : task.pool.allocate(length, request.subpool, request.boundary());
    if (!address) {
      for (std::size_t i = 0; i < answer.size(); ++i) task.pool.release(answer[i], lengths[i]);
      return set_return_code(task, request.conditional(),
                             no_room(task, 4, length, request.boundary()));
    }
    answer.push_back(*address);
  }
  if (request.variable()) answer.push_back(lengths[0]);
  for (u32 i = 0; i < answer.size(); ++i) {
    if (auto ending = task.store(request.addresses + 4 * i, bytes_of(answer[i]))) return ending;
  }
  return set_return_code(task, false, {});
}

Served freemain_list(Task& task) {
  const GetmainList request{task};
  const auto lengths = request.variable() ? std::vector{task.fetch<u32>(request.addresses + 4)}
                                          : request.all_lengths(task);
  Served failure;
  for (u32 i = 0; i < lengths.size() && !failure; ++i) {
    failure = release(task, 5, task.fetch<u32>(request.addresses + 4 * i), lengths[i]);
  }
  return set_return_code(task, request.conditional(), failure);
}

/// SVC 10. R0 holds subpool and length. A negative R1 asks for storage; any other frees it.
Served getmain_freemain_register(Task& task) {
  const u32 length = task.gpr(0) & address_mask;
  const auto subpool = static_cast<int>(task.gpr(0) >> 24);
  return set_return_code(task, false,
                         (task.gpr(1) & sign_bit) != 0
                             ? obtain_into_r1(task, 10, length, subpool)
                             : release_or_empty(task, 10, length, subpool));
}

/// SVC 120. R0 holds the length; R15 the subpool, then bits for a page boundary (4), unconditional
/// (2) and free (1).
Served getmain_freemain_conditional(Task& task) {
  const u32 options = task.gpr(15);
  const auto subpool = static_cast<int>(options >> 8 & 0xFF);
  const Boundary boundary = (options & 4) != 0 ? Boundary::page : Boundary::doubleword;
  return set_return_code(task, (options & 2) == 0,
                         (options & 1) == 0
                             ? obtain_into_r1(task, 120, task.gpr(0), subpool, boundary)
                             : release_or_empty(task, 120, task.gpr(0), subpool));
}

}  // namespace s370::core
