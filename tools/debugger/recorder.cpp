#include "tools/debugger/recorder.hpp"

#include <utility>

#include "core/debug/step.hpp"
#include "tools/report/registers.hpp"

namespace s370::tools {

std::uint64_t storage_operand(const core::Machine& machine, const core::Instruction& instruction) {
  const std::uint32_t address = core::operand_addresses(machine, instruction)[0];
  return static_cast<std::uint64_t>(Number::of_bytes(machine.read(address, 8)).bits);
}

/// Once the record is full, the oldest entry lends its memory to the newest.
Recorder::Entry Recorder::recycled() {
  Entry entry;
  while (full()) {
    entry = std::move(entries_.front());
    bytes_ -= entry.bytes;
    entries_.pop_front();
  }
  return entry;
}

core::Ending Recorder::step(core::Schedule* schedule) {
  core::Machine& machine = session_.machine();
  Entry entry = recycled();
  entry.number = machine.instructions();
  entry.leftovers = step_.leftovers;
  entry.instruction = machine.instruction_at(machine.registers().psw.address());
  entry.effective = core::effective(machine, entry.instruction);
  entry.operand = storage_operand(machine, entry.effective);

  core::Ending ending;
  try {
    ending = traced_step(session_, step_, schedule, &entry.undo);
  } catch (...) {
    entry.before = step_.before;
    entry.stores = step_.executed.stores;
    undo(entry);
    throw;
  }
  if (!step_.executed.began && step_.before == step_.after) return ending;
  entry.before = step_.before;
  entry.after = step_.after;
  entry.cycles = step_.cycles;
  entry.stores = std::vector(step_.executed.stores);
  entry.bytes = entry.undo.machine.system_bytes;
  for (const auto& store : entry.stores) entry.bytes += store.before.size();
  bytes_ += entry.bytes;
  entries_.push_back(std::move(entry));
  return ending;
}

void Recorder::lose_track() {
  entries_.clear();
  bytes_ = 0;
  step_.leftovers = 0;
  const core::Registers registers = session_.machine().registers();
  for (unsigned i = 0; i < 4; ++i) {
    if (static_cast<std::uint32_t>(registers.fpr[i]) != 0) step_.leftovers |= unknown_leftover << i;
  }
}

void Recorder::undo(const Entry& entry) {
  core::Machine& machine = session_.machine();
  for (std::size_t i = entry.stores.size(); i-- > 0;)
    machine.write(entry.stores[i].address, entry.stores[i].before);
  machine.set_registers(entry.before);
  session_.take_back(entry.undo);
  step_.leftovers = entry.leftovers;
}

bool Recorder::back() {
  if (entries_.empty()) return false;
  undo(entries_.back());
  bytes_ -= entries_.back().bytes;
  entries_.pop_back();
  return true;
}

void Recorder::write(std::uint32_t address, std::span<const std::uint8_t> bytes) {
  if (!entries_.empty())
    entries_.back().stores.push_back({address, session_.machine().read(address, bytes.size())});
  session_.machine().write(address, bytes);
}

void Recorder::set_registers(const core::Registers& registers) {
  const core::Registers old = session_.machine().registers();
  for (unsigned i = 0; i < 4; ++i) {
    if (static_cast<std::uint32_t>(old.fpr[i] ^ registers.fpr[i]) != 0)
      step_.leftovers &= ~((1U | unknown_leftover) << i);
  }
  session_.machine().set_registers(registers);
}

}  // namespace s370::tools
