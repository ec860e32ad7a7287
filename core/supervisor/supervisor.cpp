#include <algorithm>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "core/cpu/addressing.hpp"
#include "core/isa/opcode.hpp"
#include "core/supervisor/services.hpp"

namespace s370::core {
namespace {

constexpr Psw problem_state{0x0001'0000'0000'0000};

Served serve_call(Task& task, u8 number) {
  if (const auto own = task.supplied.find(number); own != task.supplied.end()) {
    return own->second(task.machine);
  }
  const auto* svc = std::ranges::find(supervisor_calls, number, &Svc::number);
  const bool named = svc != std::end(supervisor_calls);
  if (named && svc->serve != nullptr) return svc->serve(task);
  return system_abend(0xF00U | number,
                      fmt::format("SVC {}{} is not supplied by this supervisor", number,
                                  named ? fmt::format(" ({})", svc->name) : ""));
}

Served serve_stop(Task& task, const Stop& stop) {
  if (stop.reason == Stop::Reason::budget) return {};
  const u32 address = task.state().address;
  if (stop.reason == Stop::Reason::trap &&
      (address == return_address || address == exit_return_address)) {
    return exit_program(task);
  }
  if (stop.reason == Stop::Reason::program_check && has_program_exit(task, stop.code)) {
    enter_program_exit(task);
    return {};
  }
  if (stop.reason != Stop::Reason::supervisor_call) return ending_of(stop);
  Served ending = stop.code == assist_call ? serve_assist(task, stop.instruction)
                                           : serve_call(task, static_cast<u8>(stop.code));
  if (ending) {
    ending->instruction = stop.instruction;
  } else {
    Psw& psw = task.state().psw;
    psw = resumed(psw);
  }
  return ending;
}

}  // namespace

Served exit_program(Task& task) {
  const u32 from = task.state().address;
  const bool linked_from_exit = !task.links.empty() && task.links.back().spie.in_exit;
  if (task.spie.in_exit &&
      (from == exit_return_address || (from != return_address && !linked_from_exit))) {
    leave_program_exit(task);
    return {};
  }
  if (!task.links.empty()) {
    return_from_link(task);
    return {};
  }
  for (auto& [address, open] : task.dcbs) {
    if (auto ending = write_located_record(task, address, open)) return ending;
  }
  return Ending{Ending::Status::returned, static_cast<i32>(task.gpr(15))};
}

/// R1 holds a system code in bits 8-19, or else a user code in bits 20-31.
Served issue_abend(Task& task) {
  const u32 system = task.gpr(1) >> 12 & 0xFFF;
  const u32 user = task.gpr(1) & 0xFFF;
  if (system != 0) return system_abend(system, "the program issued ABEND with a system code");
  return Ending{Ending::Status::abend, 0, fmt::format("U{:04}", user),
                fmt::format("the program issued ABEND {}", user)};
}

/// STAE is accepted, but its exit is never taken: an abend ends the run with s370's own dump.
Served accept_stae(Task& task) {
  task.gpr(15) = 0;
  return {};
}

Ending system_abend(unsigned code, std::string cause) {
  return {Ending::Status::abend, 0, fmt::format("{:03X}", code), std::move(cause)};
}

void continue_at(Task& task, u32 address) {
  task.state().load_psw(resumed(task.state().current_psw()).with_address(address));
}

Served Task::store(u32 address, std::span<const u8> bytes) const {
  address &= address_mask;
  if (!is_installed(state(), address, static_cast<u32>(bytes.size()))) {
    return system_abend(
        0x0C5,
        fmt::format(
            "addressing exception: a result was to be stored at {:06X}, beyond the end of storage",
            address));
  }
  if (!bytes.empty() && store_protected(state(), address, static_cast<u32>(bytes.size()))) {
    return system_abend(0x0C4, fmt::format("protection exception: a result was to be stored at "
                                           "{:06X}, and the first 4 KiB are the supervisor's",
                                           address));
  }
  machine.write(address, bytes);
  return {};
}

Served ending_of(const Transfer& transfer) {
  if (transfer.status == Transfer::Status::interrupted)
    return Ending{.cause = "interrupted while reading"};
  if (transfer.status == Transfer::Status::failed) return system_abend(0x001, transfer.cause);
  return {};
}

Ending ending_of(const Stop& stop) {
  using Reason = Stop::Reason;
  if (stop.reason == Reason::budget || stop.reason == Reason::trap) return {};
  if (stop.reason == Reason::wait) return {Ending::Status::wait};
  Ending ending{Ending::Status::abend};
  if (stop.reason == Reason::unsupported) {
    ending.cause = fmt::format("the program needs {}, which s370 does not simulate", stop.facility);
  } else if (stop.reason == Reason::supervisor_call) {
    ending = system_abend(0xF00U | stop.code, fmt::format("SVC {} has no supervisor", stop.code));
  } else {
    ending = system_abend(
        stop.code < 0x10 ? 0x0C0U | stop.code : 0x0D0U | (stop.code & 15),
        fmt::format("{} exception{}", program_interruption_name(stop.code),
                    stop.reason == Reason::interruption_loop
                        ? ", and the program new PSW at 000068 leads straight back to it"
                        : ""));
  }
  ending.instruction = stop.instruction;
  return ending;
}

Supervisor::Supervisor(Machine& machine, ProgramExtent program, Devices& devices)
    : task_(new Task{{{lowest_free_address, program.begin, program.end, machine.state().installed}},
                     machine,
                     devices,
                     program}) {
  const auto save_area = task_->pool.allocate(save_area_size + 8, StoragePool::system);
  if (!save_area) throw std::length_error("the program leaves no room for a save area");
  // One address, marked as the last, of a parameter whose halfword length is zero.
  const u32 parameter_list = *save_area + save_area_size;
  machine.write(parameter_list, bytes_of(u64{0x80000000 | (parameter_list + 4)} << 32));
  machine.set_trap(return_address);
  machine.set_trap(exit_return_address);

  Registers registers{.psw = problem_state.with_address(program.entry)};
  registers.gpr[1] = parameter_list;
  registers.gpr[13] = *save_area;
  registers.gpr[14] = return_address;
  registers.gpr[15] = program.entry;
  machine.set_registers(registers);
}

Supervisor::~Supervisor() = default;

void Supervisor::supply(u8 number, Service service) {
  task_->supplied[number] = std::move(service);
}

std::optional<Ending> Supervisor::serve(const Stop& stop) {
  Served ending = serve_stop(*task_, stop);
  if (!ending && task_->timer_due()) look_at_timer(*task_);
  return ending;
}

}  // namespace s370::core
