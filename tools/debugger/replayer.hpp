// Runs a session forwards at full speed, and backwards by running again from a checkpoint.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "tools/debugger/checkpoints.hpp"
#include "tools/debugger/undo_log.hpp"

namespace s370::tools {

/// Tuning. It changes speed and memory, but no result.
struct Pace {
  std::uint64_t steps_first = 1000;   ///< single steps before a command runs at full speed
  std::uint64_t stride = 16'384;      ///< instructions between looks at the clock and at Ctrl-C
  std::uint64_t steps_at_hand = 512;  ///< recorded unasked, so that a short `back` needs no replay
  int checkpoint_spacing = 16;        ///< as a multiple of the time that one takes
};

/// An instruction whose input is interrupted, or whose file fails with a Failure, is taken back.
class Replayer {
 public:
  Replayer(Session& session, const Pace& pace);

  RunResult step(core::StepDetail detail = {});
  /// Like step(), but goes on at full speed for up to `count` instructions.
  RunResult run(core::StopCondition& until, std::uint64_t count,
                const std::function<void()>& now_and_then);

  /// The instructions so far, and the idle steps, which began none.
  std::uint64_t position() const { return session_.machine().instructions() + idle_steps_; }
  /// A fast run loses the registers' precisions. This replays for those that the last step read.
  void recover_precisions();

  /// Returns how many steps there were to undo.
  std::uint64_t back(std::uint64_t count);

  /// The user's own changes, which back() undoes with the step before them.
  void write(std::uint32_t address, std::span<const std::uint8_t> bytes);
  void set_registers(const core::Registers& registers);

  /// The last steps, oldest first: `count` or more, as far as the run and the log go.
  const std::deque<UndoLog::Entry>& recall(std::uint64_t count);

 private:
  /// What a replay must repeat by itself: a change by the user, or an idle step.
  struct Event {
    std::uint64_t position = 0;
    bool idle_step = false;  ///< one that changed the registers, but began no instruction
    std::optional<core::Registers> registers{};
    std::uint32_t address = 0;
    std::vector<std::uint8_t> bytes{};
  };

  void add(Event event);
  void apply_changes();
  void undo_step();
  void take_first_checkpoint();
  void after_fast_run();
  void restore(std::size_t checkpoint);
  RunResult step_again();
  void run_again(std::uint64_t goal, core::StopCondition* watcher);
  void seek(std::uint64_t goal, std::uint64_t recorded);
  unsigned size_at(unsigned r, std::uint64_t at);
  StepRecord& last() { return session_.last_step(); }

  Session& session_;
  Pace pace_;
  UndoLog log_{session_};
  Checkpoints checkpoints_{session_, pace_.checkpoint_spacing};
  std::uint64_t idle_steps_ = 0;
  std::uint64_t start_;
  std::vector<Event> events_;
  std::size_t events_done_ = 0;
};

}  // namespace s370::tools
