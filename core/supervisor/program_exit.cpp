// SPIE: the program's own exit for program interruptions.
#include <utility>

#include "core/supervisor/services.hpp"

namespace s370::core {
namespace {

// The program interruption element: the PICA's address, the old PSW, then R14, R15, R0, R1 and R2.
constexpr u32 element_size = 32;
constexpr u32 at_psw = 4;
constexpr u32 at_registers = 12;
constexpr unsigned saved_registers[] = {14, 15, 0, 1, 2};

}  // namespace

/// R1 addresses a PICA: the program mask in a byte, the exit's address, and a halfword with bit n
/// on for interruption code n. R1 comes back with the previous PICA, or zero.
void specify_program_exit(Task& task) {
  task.reserve(task.pie, element_size, "SPIE's element");
  const u32 pica = task.gpr(1) & address_mask;
  fpu::ProgramMask& mask = task.state().program_mask;
  if (task.spie.pica == 0) task.spie.mask_before = mask;
  const bool cancels = pica == 0 || (task.fetch<u32>(pica) & address_mask) == 0;
  mask = pica == 0 ? task.spie.mask_before
                   : fpu::ProgramMask{static_cast<u8>(task.fetch<u8>(pica) & 15)};
  task.gpr(1) = task.spie.pica;
  task.spie.pica = cancels ? 0 : pica;
  task.spie.in_exit = false;
}

bool has_program_exit(const Task& task, u16 code) {
  return task.spie.pica != 0 && !task.spie.in_exit && code <= 15 &&
         (task.fetch<u16>(task.spie.pica + 4) & 0x8000U >> code) != 0;
}

void enter_program_exit(Task& task) {
  State& state = task.state();
  task.set(task.pie, task.spie.pica);
  task.set(task.pie + at_psw, state.current_psw().bits);
  u32 at = task.pie + at_registers;
  for (const unsigned r : saved_registers) task.set(std::exchange(at, at + 4), task.gpr(r));
  task.gpr(1) = task.pie;
  call_routine(task, task.fetch<u32>(task.spie.pica) & address_mask, exit_return_address);
  task.spie.in_exit = true;
}

/// The exit may have changed the registers in the element, and the right half of the PSW.
void leave_program_exit(Task& task) {
  u32 at = task.pie + at_registers;
  for (const unsigned r : saved_registers) task.gpr(r) = task.fetch<u32>(std::exchange(at, at + 4));
  task.state().load_psw(
      resumed(task.state().psw.with_field(32, 32, task.fetch<u32>(task.pie + at_psw + 4))));
  task.spie.in_exit = false;
}

}  // namespace s370::core
