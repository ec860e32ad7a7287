// Steps a session, keeping enough of each step to undo it.
#pragma once

#include <cstdint>
#include <deque>
#include <span>

#include "tools/session/session.hpp"

namespace s370::tools {

class UndoLog {
 public:
  static constexpr std::size_t max_steps = 120'000;
  /// Of overwritten storage, the supervisor's records, and data sets as they were.
  static constexpr std::size_t max_bytes = std::size_t{128} << 20;

  struct Entry {
    StepRecord step;  ///< with the user's stores since, and without its arithmetic and schedule
    SessionUndo undo;
    std::size_t bytes = 0;
  };

  explicit UndoLog(Session& session) : session_(session) {}

  /// A step that throws is taken back.
  RunResult step(core::StepDetail detail = {});
  /// Whether the next step will push out the oldest.
  bool full() const { return entries_.size() >= max_steps || bytes_ > max_bytes; }
  /// For when the machine has moved without the log.
  void clear();

  /// False if there is nothing left to undo.
  bool back();

  /// The user's own changes, which back() undoes with the step before them.
  void write(std::uint32_t address, std::span<const std::uint8_t> bytes);
  void set_registers(const core::Registers& registers);

  /// Oldest first.
  const std::deque<Entry>& entries() const { return entries_; }

 private:
  Entry recycled();
  void undo(const StepRecord& step, const SessionUndo& rest);

  Session& session_;
  std::deque<Entry> entries_;
  std::size_t bytes_ = 0;
};

}  // namespace s370::tools
