// Runs a session forwards at full speed, and backwards by running again from a checkpoint.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/debug/run_loop.hpp"
#include "tools/debugger/checkpoints.hpp"
#include "tools/debugger/recorder.hpp"

namespace s370::tools {

/// These bear only on speed and memory.
struct Pace {
  std::uint64_t steps_first = 1000;   ///< before a command runs fast, which costs a replay
  std::uint64_t stride = 16'384;      ///< instructions between looks at the clock and at Ctrl-C
  std::uint64_t steps_at_hand = 512;  ///< recorded unasked, so that a short `back` needs no replay
  int checkpoint_spacing = 16;        ///< times what one costs
};

/// An instruction whose input is interrupted, or whose file fails with a Failure, is taken back.
class Replayer {
 public:
  Replayer(Session& session, const Pace& pace);

  core::Ending step(core::Schedule* schedule = nullptr);
  /// Like step(), but goes on for up to `budget` instructions, until the lookout or a program
  /// interruption stops it, or `go_on`, which is asked now and then.
  core::Ending run(core::StopCondition& lookout, std::uint64_t budget,
                   const std::function<bool()>& go_on);

  /// Counts steps.
  std::uint64_t position() const { return session_.machine().instructions() + idle_steps_; }
  const TracedStep& last() const { return recorder_.last(); }
  /// Finds out whether the last step read a stale right half, if a run has left that open.
  void settle_last();

  /// Returns how many steps there were to undo.
  std::uint64_t back(std::uint64_t count);

  /// The user's own changes, which back() undoes with the step before them.
  void write(std::uint32_t address, std::span<const std::uint8_t> bytes);
  void set_registers(const core::Registers& registers);

  /// The last steps, oldest first: `count` or more, as far as the run and the Recorder go.
  const std::deque<Recorder::Entry>& recall(std::uint64_t count);

 private:
  /// What running again would not bring about.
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
  void after_running();
  void restore(std::size_t checkpoint);
  core::Ending step_again();
  void run_again(std::uint64_t goal, core::AttendedRun* attended);
  void seek(std::uint64_t goal, std::uint64_t recorded);
  bool was_stale(unsigned fpr, std::uint64_t at);

  Session& session_;
  Pace pace_;
  Recorder recorder_{session_};
  Checkpoints checkpoints_{session_, pace_.checkpoint_spacing};
  std::uint64_t idle_steps_ = 0;
  std::uint64_t start_;
  std::vector<Event> events_;
  std::size_t events_done_ = 0;
};

}  // namespace s370::tools
