// What a program is given besides its own modules: the system's routines, and arguments.
#include <algorithm>
#include <span>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

#include "core/supervisor/system.hpp"
#include "core/supervisor/task.hpp"

namespace s370::core {

std::string_view system_routine(std::string_view entry) {
  static constexpr std::pair<std::string_view, std::string_view> fiocs[] = {
#include "embedded/fiocs.inc"
  };
  return entry == "FIOCS#" || entry == "FIOCSBEP" ? fiocs[0].second : "";
}

/// The last address in the list has its first bit on.
std::vector<u32> pass_arguments(Supervisor& supervisor,
                                std::span<const std::vector<u8>> arguments) {
  Task& task = supervisor.task();
  const auto place = [&](const std::vector<u8>& bytes) {
    const auto length = static_cast<u32>(std::max<std::size_t>(bytes.size(), 1));
    const auto address = task.pool.allocate(length, StoragePool::system);
    if (!address) throw std::length_error("the arguments do not fit in storage");
    task.machine.write(*address, bytes);
    return *address;
  };
  std::vector<u32> addresses;
  std::vector<u8> list;
  for (const std::vector<u8>& argument : arguments) {
    addresses.push_back(place(argument));
    const auto word =
        bytes_of(addresses.back() | (&argument == &arguments.back() ? 0x80000000 : 0));
    list.insert(list.end(), word.begin(), word.end());
  }
  task.gpr(1) = list.empty() ? 0 : place(list);
  return addresses;
}

}  // namespace s370::core
