#include <algorithm>
#include <optional>
#include <stdexcept>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "core/isa/opcode.hpp"
#include "core/supervisor/services.hpp"
#include "core/supervisor/time.hpp"

namespace s370::core {
namespace {

constexpr Psw problem_state{0x0001'0000'0000'0000};

/// Leaves a SPIE exit or a linked module, or else ends the run.
std::optional<Ending> exit_program(Task& task) {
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
  for (auto& [address, open] : task.dcbs) write_located_record(task, address, open);
  return Ending{Ending::Status::returned, static_cast<i32>(task.gpr(15))};
}

void issue_exit(Task& task) {
  if (auto ending = exit_program(task)) throw RunEnded{std::move(*ending)};
}

/// R1 holds a system code in bits 8-19, or else a user code in bits 20-31.
void issue_abend(Task& task) {
  const u32 system = task.gpr(1) >> 12 & 0xFFF;
  const u32 user = task.gpr(1) & 0xFFF;
  if (system != 0) abend(system, "the program issued ABEND with a system code");
  throw RunEnded{{Ending::Status::abend, 0, fmt::format("U{:04}", user),
                  fmt::format("the program issued ABEND {}", user)}};
}

/// STAE is accepted, but its exit is never taken: an abend ends the run with s370's own dump.
void accept_stae(Task& task) { task.gpr(15) = 0; }

struct Svc {
  u8 number;
  std::string_view name;
  SvcRoutine* serve = nullptr;
};

/// A call with no function is here so that the message can name it.
constexpr Svc supervisor_calls[] = {
    {0, "EXCP"},
    {1, "WAIT", wait_for_events},
    {2, "POST"},
    {3, "EXIT", issue_exit},
    {4, "GETMAIN", getmain_list},
    {5, "FREEMAIN", freemain_list},
    {6, "LINK", link_to_module},
    {7, "XCTL", transfer_control},
    {8, "LOAD", load_module},
    {9, "DELETE", delete_module},
    {10, "GETMAIN or FREEMAIN", getmain_freemain_register},
    {11, "TIME", give_time},
    {13, "ABEND", issue_abend},
    {14, "SPIE", specify_program_exit},
    {18, "BLDL or FIND", build_directory_list},
    {19, "OPEN", open_data_sets},
    {20, "CLOSE", close_data_sets},
    {21, "STOW"},
    {22, "OPEN TYPE=J"},
    {23, "CLOSE TYPE=T", close_temporarily},
    {24, "DEVTYPE"},
    {35, "WTO", write_to_operator},
    {40, "EXTRACT", extract_fields},
    {41, "IDENTIFY"},
    {42, "ATTACH"},
    {46, "TTIMER", test_timer},
    {47, "STIMER", set_timer},
    {48, "DEQ"},
    {51, "SNAP", snap_dump},
    {56, "ENQ"},
    {60, "STAE", accept_stae},
    {64, "RDJFCB"},
    {68, "SYNADAF or SYNADRLS"},
    {69, "BSP", backspace_block},
    {93, "TGET or TPUT"},
    {99, "dynamic allocation"},
    {120, "GETMAIN or FREEMAIN", getmain_freemain_conditional},
    {170, "CTD", convert_to_text},
    {171, "CFD", convert_from_text},
    {202, "a CMS command"},
    {203, "a CMS macro"},
    {251, "READ, WRITE, CHECK or FIND", basic_access},
    {252, "GET", get_next_record},
    {253, "PUT", put_next_record},
    {254, "records for FIOCS#", transfer_record},
};

void serve_call(Task& task, u8 number) {
  if (const auto own = task.supplied.find(number); own != task.supplied.end()) {
    if (auto ending = own->second(task.machine)) throw RunEnded{std::move(*ending)};
    return;
  }
  const auto* svc = std::ranges::find(supervisor_calls, number, &Svc::number);
  const bool named = svc != std::end(supervisor_calls);
  if (named && svc->serve != nullptr) return svc->serve(task);
  abend(0xF00U | number, "SVC {}{} is not supplied by this supervisor", number,
        named ? fmt::format(" ({})", svc->name) : "");
}

std::optional<Ending> serve_stop(Task& task, const Stop& stop) {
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
  if (stop.code == assist_call) {
    serve_assist(task, stop.instruction);
  } else {
    serve_call(task, static_cast<u8>(stop.code));
  }
  task.state().psw = resumed(task.state().psw);
  return {};
}

}  // namespace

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
  heed_alarm(*task_);
  try {
    auto ending = serve_stop(*task_, stop);
    if (!ending && task_->timer_due()) look_at_timer(*task_);
    return ending;
  } catch (RunEnded& ended) {
    if (stop.reason == Stop::Reason::supervisor_call) ended.ending.instruction = stop.instruction;
    return std::move(ended.ending);
  }
}

}  // namespace s370::core
