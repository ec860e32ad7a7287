#include "tools/debugger/undo_log.hpp"

#include <utility>
#include <vector>

namespace s370::tools {

/// Once the log is full, the oldest entry lends its memory to the newest.
UndoLog::Entry UndoLog::recycled() {
  Entry entry;
  while (full()) {
    entry = std::move(entries_.front());
    bytes_ -= entry.bytes;
    entries_.pop_front();
  }
  return entry;
}

RunResult UndoLog::step(core::StepDetail detail) {
  const StepRecord& step = session_.last_step();
  Entry entry = recycled();
  RunResult result;
  try {
    result = session_.step(detail, &entry.undo);
  } catch (...) {
    undo(step, entry.undo);
    throw;
  }
  if (!step.executed.began && step.before == step.after) return result;
  entry.step.executed.stores = std::vector<core::Executed::Store>{};  // frees an old, long list
  entry.step = step;
  entry.step.executed.arithmetic = std::vector<fpu::Step>{};
  entry.step.schedule = {};
  entry.bytes = entry.undo.machine.system_bytes;
  if (entry.undo.machine.system)
    entry.bytes += entry.undo.devices.bytes_beyond(session_.dd_table().position());
  for (const auto& store : step.executed.stores) entry.bytes += store.before.size();
  bytes_ += entry.bytes;
  entries_.push_back(std::move(entry));
  return result;
}

void UndoLog::clear() {
  entries_.clear();
  bytes_ = 0;
}

void UndoLog::undo(const StepRecord& step, const SessionUndo& rest) {
  core::Machine& machine = session_.machine();
  const auto& stores = step.executed.stores;
  for (std::size_t i = stores.size(); i-- > 0;) machine.write(stores[i].address, stores[i].before);
  machine.set_registers(step.before);
  session_.take_back(rest);
  session_.last_step().precisions = step.precisions_before;
}

bool UndoLog::back() {
  if (entries_.empty()) return false;
  undo(entries_.back().step, entries_.back().undo);
  bytes_ -= entries_.back().bytes;
  entries_.pop_back();
  return true;
}

void UndoLog::write(std::uint32_t address, std::span<const std::uint8_t> bytes) {
  if (!entries_.empty())
    entries_.back().step.executed.stores.push_back(
        {address, session_.machine().read(address, bytes.size())});
  session_.machine().write(address, bytes);
}

void UndoLog::set_registers(const core::Registers& registers) {
  const core::Registers old = session_.machine().registers();
  for (unsigned i = 0; i < 4; ++i) {
    if (static_cast<std::uint32_t>(old.fpr[i] ^ registers.fpr[i]) != 0)
      session_.last_step().precisions.set(2 * i, 8);
  }
  session_.machine().set_registers(registers);
}

}  // namespace s370::tools
