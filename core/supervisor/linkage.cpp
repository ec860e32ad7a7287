// What a program is given besides its own modules: the system's routines, and arguments.
#include <algorithm>
#include <span>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

#include "core/debug/snapshot.hpp"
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

void start_fortran_runtime(Supervisor& supervisor, u32 ibcom) {
  constexpr u32 initialization = 64;
  constexpr u64 budget = 100'000;
  const Task& task = supervisor.task();
  Machine& machine = task.machine;
  const Snapshot before{machine, &supervisor, nullptr};
  const Undo counts = capture_state(machine, nullptr);
  const Registers at_entry = machine.registers();

  // STOP, and an error that ends the run, return through the first save area.
  for (unsigned i = 0; i < 15; ++i)
    machine.write(at_entry.gpr[13] + 12 + 4 * i, bytes_of(at_entry.gpr[(14 + i) % 16]));
  Registers registers = at_entry;
  registers.gpr[15] = ibcom;
  registers.psw = registers.psw.with_address(ibcom + initialization);
  machine.set_registers(registers);
  if (supervisor.run(budget).status != Ending::Status::returned)
    return before.restore(machine, &supervisor);
  machine.set_registers(at_entry);
  take_back(machine, nullptr, counts);
}

}  // namespace s370::core
