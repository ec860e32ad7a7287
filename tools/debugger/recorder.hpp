// Steps a session, keeping enough of each step to undo it.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "tools/report/trace.hpp"

namespace s370::tools {

class Recorder {
 public:
  static constexpr std::size_t max_steps = 120'000;
  /// Of overwritten storage and of the supervisor's records.
  static constexpr std::size_t max_bytes = std::size_t{128} << 20;

  struct Entry {
    std::uint64_t number = 0;  ///< of instructions before this one
    core::Instruction instruction;
    core::Instruction effective;
    std::uint64_t operand = 0;  ///< the doubleword at an RX operand's address
    std::int64_t cycles = 0;
    core::Registers before;
    core::Registers after;
    unsigned leftovers = 0;
    std::vector<core::Executed::Store> stores;
    Undo undo;
    std::size_t bytes = 0;
  };

  explicit Recorder(Session& session) : session_(session) {}

  /// A step that throws is taken back.
  core::Ending step(core::Schedule* schedule = nullptr);
  /// Whether the next step will push out the oldest.
  bool full() const { return entries_.size() >= max_steps || bytes_ > max_bytes; }
  /// For when the machine has moved without the recorder.
  void lose_track();

  /// The last step in full, until the next step or back().
  TracedStep& last() { return step_; }
  const TracedStep& last() const { return step_; }

  /// False if there is nothing left to undo.
  bool back();

  /// The user's own changes, which back() undoes with the step before them.
  void write(std::uint32_t address, std::span<const std::uint8_t> bytes);
  void set_registers(const core::Registers& registers);

  /// Oldest first.
  const std::deque<Entry>& entries() const { return entries_; }

 private:
  Entry recycled();
  void undo(const Entry& entry);

  Session& session_;
  TracedStep step_;
  std::deque<Entry> entries_;
  std::size_t bytes_ = 0;
};

/// The doubleword that an RX instruction would take now.
std::uint64_t storage_operand(const core::Machine& machine, const core::Instruction& instruction);

}  // namespace s370::tools
