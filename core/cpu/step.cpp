#include "core/cpu/step.hpp"

#include <string_view>

#include "core/cpu/addressing.hpp"
#include "core/cpu/cycle_counter.hpp"

namespace s370::core {
namespace {

/// The assigned storage locations of one class of interruption.
struct Locations {
  u32 old_psw;
  u32 new_psw;
  u32 ec_code;  ///< a zero byte, the length in bytes, then the code
};
constexpr Locations supervisor_call_locations{0x20, 0x60, 0x88};
constexpr Locations program_locations{0x28, 0x68, 0x8C};

constexpr u64 ec_unassigned_bits = 0xB800'C0FF'FF00'0000;
constexpr unsigned ec_translation_mode = 0x04;
constexpr unsigned ec_io_and_external_masks = 0x03;

std::string_view name_of(Facility facility) {
  switch (facility) {
    case Facility::channel_io: return "channel I/O";
    case Facility::translation: return "dynamic address translation";
    case Facility::timers: return "the timers and setting the clock";
    case Facility::fetch_protection: return "fetch protection";
    case Facility::system_control: break;
  }
  return "model-dependent and multiprocessing control, low-address protection and program-event "
         "recording";
}

Stop unsupported(Facility missing, const Instruction& instruction) {
  return {Stop::Reason::unsupported, 0, instruction, name_of(missing)};
}

/// Puts the code and length into a BC-mode PSW.
void mark_old_psw(State& state, u16 code, unsigned length) {
  if (!state.psw.ec_mode())
    state.psw = state.psw.with_field(16, 16, code).with_field(32, 2, length / 2);
}

void interrupt(State& state, Locations locations, u16 code, unsigned length) {
  if (state.psw.ec_mode()) write_storage(state, locations.ec_code, bytes_of(length << 16 | code));
  swap_psw(state, locations.old_psw, locations.new_psw);
}

/// These leave registers and storage alone, so the same one twice running will go on for ever.
bool changes_nothing(u16 code) { return code <= static_cast<u16>(Check::data); }

std::optional<Stop> program_interruption(State& state, const Instruction& instruction, u16 code,
                                         unsigned length) {
  note_program_interruption(state, code, length);
  if (state.host_supervisor) return Stop{Stop::Reason::program_check, code, instruction};
  const Psw old = state.current_psw();
  if (changes_nothing(code) && old == state.last_check_psw &&
      state.instructions - state.last_check_count <= 1) {
    return Stop{Stop::Reason::interruption_loop, code, instruction};
  }
  state.last_check_psw = old;
  state.last_check_count = state.instructions;
  interrupt(state, program_locations, code, length);
  return {};
}

}  // namespace

std::optional<Instruction> subject_of(State& state, const Instruction& instruction) {
  if (instruction.bytes[0] != execute_code) return {};
  const Cpu cpu{&state};
  const Fields fields = decode_fields(Syntax::rx, instruction.bytes.data());
  return modified_subject(cpu, fields.r1, cpu.indexed_address(fields));
}

void note_program_interruption(State& state, u16 code, unsigned length) {
  if (state.executed != nullptr) state.executed->program_interruption = code;
  mark_old_psw(state, code, length);
}

void swap_psw(State& state, u32 old_location, u32 new_location) {
  write_storage(state, old_location, bytes_of(state.current_psw().bits));
  state.load_psw({fetch<u64>(state, new_location)});
}

u64 time_of_day(const State& state) {
  constexpr u64 start_of_1976 = 27758 * u64{86'400'000'000};  // microseconds since 1900
  const auto picoseconds = state.counter != nullptr ? state.counter->picoseconds() : std::nullopt;
  if (!picoseconds) return (start_of_1976 + state.instructions) << 12;
  return (start_of_1976 << 12) + static_cast<u64>(*picoseconds * 4096 / 1'000'000);
}

std::optional<Stop> stop_before_fetch(State& state) {
  while (state.psw.ec_mode() && (state.psw.bits & ec_unassigned_bits) != 0) {
    const auto code = static_cast<u16>(Check::specification);
    if (auto stop = program_interruption(state, {state.address}, code, 0)) return stop;
  }
  const unsigned mask = state.psw.system_mask();
  if (state.psw.wait()) {
    if ((state.psw.ec_mode() ? mask & ec_io_and_external_masks : mask) == 0) {
      return Stop{Stop::Reason::wait};
    }
    return Stop{Stop::Reason::unsupported,
                0,
                {state.address},
                "channel I/O or external interruptions, to end an enabled wait"};
  }
  if (state.psw.ec_mode() && (mask & ec_translation_mode) != 0) {
    return unsupported(Facility::translation, fetch_instruction(state, state.address));
  }
  if ((state.guards[state.address] & guard::trap) != 0) return Stop{Stop::Reason::trap};
  return {};
}

std::optional<Stop> conclude(State& state, const Instruction& instruction, Outcome outcome) {
  using enum Outcome::Kind;
  if (outcome.kind == unsupported) {
    if (state.executed != nullptr) state.executed->began = false;
    return core::unsupported(static_cast<Facility>(outcome.value), instruction);
  }
  ++state.instructions;
  if (outcome.kind == new_psw) return {};
  // No instruction is fetched from an odd address, so the length is arbitrary there.
  const unsigned length = instruction.address % 2 == 0 ? instruction.length() : 4;
  state.address =
      outcome.kind == branch ? outcome.value : (instruction.address + length) & address_mask;
  const auto code = static_cast<u16>(outcome.value);
  if (state.counter != nullptr &&
      (outcome.kind == program_check || outcome.kind == supervisor_call))
    state.counter->add_interruption(instruction);
  if (outcome.kind == program_check) return program_interruption(state, instruction, code, length);
  if (outcome.kind == supervisor_call) {
    if (code != assist_call) mark_old_psw(state, code, length);
    if (state.host_supervisor) return Stop{Stop::Reason::supervisor_call, code, instruction};
    interrupt(state, supervisor_call_locations, code, length);
  }
  return {};
}

Outcome execute_fetched(Cpu cpu, const Instruction& instruction) {
  if (instruction.address % 2 != 0) return Check::specification;
  if (!is_installed(*cpu.state, instruction.address, cpu.length)) return Check::addressing;
  return interpret(cpu, instruction);
}

std::optional<Stop> step_carefully(State& state) {
  const Instruction instruction = fetch_instruction(state, state.address);
  const Cpu cpu{&state, (state.address + instruction.length()) & address_mask,
                static_cast<u8>(instruction.length()), false};
  state.current = state.instructions;
  const Outcome outcome = state.counter != nullptr ? state.counter->execute(cpu, instruction)
                                                   : execute_fetched(cpu, instruction);
  refresh_mirror(state);
  state.history.runs.push({state.instructions, instruction, true});
  if (state.executed != nullptr) {
    state.executed->began = true;
    state.executed->instruction = instruction;
    state.executed->branched = outcome.kind == Outcome::Kind::branch;
  }
  return conclude(state, instruction, outcome);
}

}  // namespace s370::core
