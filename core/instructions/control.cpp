#include "core/instructions/control.hpp"

#include "core/cpu/step.hpp"
#include "core/instructions/load_store.hpp"
#include "core/isa/opcode.hpp"

namespace s370::core::instructions {
namespace {

constexpr u32 monitor_class_location = 0x94;
constexpr u32 monitor_code_location = 0x9C;
constexpr u32 ssm_suppression = 0x40000000;
constexpr u32 low_address_protection = 0x10000000;
constexpr u32 per_events = 0xF0000000;
constexpr u8 fetch_protection_bit = 0x08;

/// In EC mode, an unassigned bit is a specification exception once the mask has been loaded.
Outcome replace_system_mask(Cpu cpu, unsigned mask) {
  Psw& psw = cpu.state->psw;
  psw = psw.with_field(0, 8, mask);
  return psw.ec_mode() && (mask & 0xB8) != 0 ? Check::specification : done;
}

Outcome store_then_replace(Cpu cpu, u32 address, unsigned mask) {
  const auto old = static_cast<u8>(cpu.state->psw.system_mask());
  if (const Outcome refusal = cpu.store(address, old)) return refusal;
  return replace_system_mask(cpu, mask);
}

u8& key_of(Cpu cpu, u32 address) {
  return cpu.state->keys[(address & address_mask) / key_block_size];
}

}  // namespace

Outcome execute(Cpu cpu, unsigned r1, u32 address) {
  if (address % 2 != 0) return Check::specification;
  const Instruction subject = modified_subject(cpu, r1, address);
  if (!cpu.quick && cpu.state->executed != nullptr) cpu.state->executed->subject = subject;
  if (subject.bytes[0] == execute_code) return Check::execute;
  return interpret(cpu, subject);
}

Outcome store_clock(Cpu cpu, u32 address) {
  if (cpu.quick) return leave_fast_loop;
  if (const Outcome refusal = cpu.store(address, time_of_day(*cpu.state))) return refusal;
  cpu.condition().set(0);
  return done;
}

Outcome monitor_call(Cpu cpu, u32 code, u8 monitor_class) {
  if ((cpu.state->control[8] & 0x8000U >> monitor_class) == 0) return done;
  if (cpu.quick) return leave_fast_loop;
  write_storage(*cpu.state, monitor_class_location, bytes_of(u16{monitor_class}));
  write_storage(*cpu.state, monitor_code_location, bytes_of(code));
  return Check::monitor_event;
}

Outcome assist(Cpu cpu, const Fields& /*fields*/) {
  if (!cpu.state->host_supervisor) return Check::operation;
  return {Outcome::Kind::supervisor_call, assist_call};
}

Outcome load_psw(Cpu cpu, u32 address) {
  if (address % 8 != 0) return Check::specification;
  cpu.state->load_psw({cpu.fetch<u64>(address)});
  return {Outcome::Kind::new_psw, 0};
}

Outcome set_system_mask(Cpu cpu, u32 address) {
  if ((cpu.state->control[0] & ssm_suppression) != 0) return Check::special_operation;
  return replace_system_mask(cpu, cpu.fetch<u8>(address));
}

Outcome store_then_and_system_mask(Cpu cpu, u32 address, u8 immediate) {
  return store_then_replace(cpu, address, cpu.state->psw.system_mask() & immediate);
}

Outcome store_then_or_system_mask(Cpu cpu, u32 address, u8 immediate) {
  return store_then_replace(cpu, address, cpu.state->psw.system_mask() | immediate);
}

Outcome set_psw_key_from_address(Cpu cpu, u32 address) {
  cpu.state->psw = cpu.state->psw.with_field(8, 4, address >> 4);
  return done;
}

Outcome insert_psw_key(Cpu cpu, const Fields& /*fields*/) {
  cpu.gpr(2) = (cpu.gpr(2) & ~0xFFU) | cpu.state->psw.key() << 4;
  return done;
}

/// Reference and change are not recorded.
Outcome set_storage_key(Cpu cpu, unsigned r1, u32 address) {
  if (address % 16 != 0) return Check::specification;
  if ((cpu.gpr(r1) & fetch_protection_bit) != 0) return Facility::fetch_protection;
  key_of(cpu, address) = static_cast<u8>(cpu.gpr(r1) & 0xFE);
  return done;
}

Outcome insert_storage_key(Cpu cpu, unsigned r1, u32 address) {
  if (address % 16 != 0) return Check::specification;
  const unsigned shown = cpu.state->psw.ec_mode() ? 0xFE : 0xF8;
  cpu.gpr(r1) = (cpu.gpr(r1) & ~0xFFU) | (key_of(cpu, address) & shown);
  return done;
}

Outcome load_control(Cpu cpu, unsigned r1, unsigned r3, u32 address) {
  if (address % 4 != 0) return Check::specification;
  auto control = cpu.state->control;
  for (unsigned i = 0; i < register_count(r1, r3); ++i) {
    control[(r1 + i) & 15] = cpu.fetch<u32>(address + 4 * i);
  }
  if ((control[0] & low_address_protection) != 0 || (control[9] & per_events) != 0) {
    return Facility::system_control;
  }
  cpu.state->control = control;
  return done;
}

Outcome store_control(Cpu cpu, unsigned r1, unsigned r3, u32 address) {
  if (address % 4 != 0) return Check::specification;
  const unsigned count = register_count(r1, r3);
  if (const Outcome refusal = cpu.prepare_store(address, 4 * count)) return refusal;
  for (unsigned i = 0; i < count; ++i) cpu.put(address + 4 * i, cpu.state->control[(r1 + i) & 15]);
  return done;
}

}  // namespace s370::core::instructions
