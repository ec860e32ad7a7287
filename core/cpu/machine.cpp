#include "s370/core/machine.hpp"

#include <algorithm>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

#include <sys/mman.h>

#include "core/cpu/cycle_counter.hpp"
#include "core/cpu/dispatch.hpp"
#include "core/cpu/fast_loop.hpp"
#include "core/cpu/step.hpp"
#include "core/cpu/translation.hpp"

namespace s370::core {
namespace {

constexpr u32 protected_size = 4096;

struct NoRoom : std::bad_alloc {
  static_assert(sizeof(State) >> 20 == 160);
  const char* what() const noexcept override {
    return "out of memory: a simulated machine needs 161 MiB of virtual memory, though it touches "
           "little of it; see ulimit -v";
  }
};

State* map_state() {
  void* memory = mmap(nullptr, sizeof(State), PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) throw NoRoom();
#ifdef MADV_NOHUGEPAGE
  madvise(memory, sizeof(State), MADV_NOHUGEPAGE);  // a small program touches a few scattered pages
#endif
  return static_cast<State*>(memory);
}

}  // namespace

void Machine::Unmap::operator()(State* state) const {
  delete state->translation;
  delete state->counter;
  munmap(state, sizeof(State));
}

Machine::Machine(Machine&&) noexcept = default;
Machine& Machine::operator=(Machine&&) noexcept = default;
Machine::~Machine() = default;

Machine::Machine(const MachineOptions& options) : state_(map_state()) {
  State& state = *state_;
  state.strict_alignment = options.strict_alignment;
  state.host_supervisor = options.host_supervisor;
  if (options.profile) attach_timer(state, options.profile);
  if (options.storage == 0 || options.storage > storage_size ||
      options.storage % key_block_size != 0)
    throw std::invalid_argument("storage must be a multiple of 2 KiB, up to 16 MiB");
  state.installed = options.storage;
  state.engine = options.engine;
  // The values after an initial CPU reset.
  state.control[0] = 0x000000E0;
  state.control[2] = 0xFFFFFFFF;
  state.control[14] = 0xC2000000;
  state.control[15] = 0x00000200;
  if (options.host_supervisor) std::fill_n(state.guards.begin(), protected_size, guard::protect);
  for (u32 i = 0; i < mirror_size; ++i) {
    state.guards[i] |= guard::wrap;
    state.guards[storage_size + i] = guard::wrap;
  }
}

Registers Machine::registers() const {
  Registers registers{.psw = state_->current_psw()};
  std::copy_n(state_->gpr.begin(), 16, registers.gpr.begin());
  for (std::size_t i = 0; i < 4; ++i) registers.fpr[i] = state_->fpr[2 * i];
  return registers;
}

void Machine::set_registers(const Registers& registers) {
  std::ranges::copy(registers.gpr, state_->gpr.begin());
  for (std::size_t i = 0; i < 4; ++i) state_->fpr[2 * i] = registers.fpr[i];
  state_->load_psw(registers.psw);
}

std::vector<u8> Machine::read(u32 address, std::size_t length) const {
  std::vector<u8> bytes(length);
  for (u8& byte : bytes) byte = state_->storage[address++ & address_mask];
  return bytes;
}

void Machine::write(u32 address, std::span<const u8> bytes) {
  write_storage(*state_, address, bytes);
}

Instruction Machine::instruction_at(u32 address) const {
  return fetch_instruction(*state_, address & address_mask);
}

void Machine::set_trap(u32 address) {
  address &= address_mask;
  state_->guards[address] |= guard::trap;
  forget_code(*state_);
}

void Machine::restart() { swap_psw(*state_, 8, 0); }

Stop Machine::run(u64 budget) { return run_until(*state_, budget, {}); }

Stop Machine::step(Executed& executed) {
  reset(executed);
  State& state = *state_;
  const Describing describing{state, executed, true};
  auto stop = stop_before_fetch(state);
  if (!stop) stop = step_carefully(state);
  if (!stop) stop = stop_before_fetch(state);
  return stop.value_or(Stop{});
}

u64 Machine::instructions() const { return state_->instructions; }

u64 Machine::cycles() const { return state_->counter != nullptr ? state_->counter->cycles() : 0; }

std::string_view program_interruption_name(u16 code) {
  constexpr std::string_view names[] = {"operation",
                                        "privileged operation",
                                        "execute",
                                        "protection",
                                        "addressing",
                                        "specification",
                                        "data",
                                        "fixed-point overflow",
                                        "fixed-point divide",
                                        "decimal overflow",
                                        "decimal divide",
                                        "exponent overflow",
                                        "exponent underflow",
                                        "significance",
                                        "floating-point divide"};
  if (code >= 1 && code <= std::size(names)) return names[code - 1];
  if (code == static_cast<u16>(Check::special_operation)) return "special operation";
  return code == static_cast<u16>(Check::monitor_event) ? "monitor event" : "unassigned";
}

}  // namespace s370::core
