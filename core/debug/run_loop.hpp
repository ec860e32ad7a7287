// The one loop that runs a machine, has its stops served, and looks at the interval timer.
#pragma once

#include <utility>
#include <vector>

#include "core/cpu/break_filter.hpp"
#include "core/debug/step.hpp"
#include "core/debug/undo.hpp"

namespace s370::core {

/// Where a run has got to.
struct RunResult {
  enum class Status : u8 {
    running,           ///< all the instructions that were asked for have run
    paused,            ///< by a stop condition or a trap
    limit,             ///< only from a session: its instruction limit
    interrupted,       ///< only from a session: Ctrl-C, between two instructions
    read_interrupted,  ///< in the middle of a service, which was waiting for input
    ended,
  };
  Status status = Status::running;
  Ending ending{};  ///< has Ending::Status::limit unless the program has ended

  bool ended() const { return status == Status::ended; }
  bool abend() const { return ending.status == Ending::Status::abend; }
  bool interrupted() const {
    return status == Status::interrupted || status == Status::read_interrupted;
  }
};

/// Pauses a run that is otherwise at full speed. It is shown at least the instructions that it
/// wants or has an interest in, and may be shown any other.
class StopCondition {
 public:
  struct Interest {
    RegisterSet registers = 0;  ///< whatever may write these
    bool zeros = false;         ///< masked exponent underflow and loss of significance
    std::vector<std::pair<u32, u32>> storage{};  ///< stores, by address and length
  };

  virtual ~StopCondition() = default;

  virtual Interest interest() const { return {}; }
  /// Asked when the instruction is decoded; reconsider() must follow any change of mind.
  virtual bool wants(const Instruction& /*instruction*/) const { return false; }

  virtual bool stops_before(const Instruction& /*next*/) { return false; }
  /// Also follows services and interruptions. Stores are listed only if storage is of interest.
  virtual bool stops_after(const Executed& /*executed*/) { return false; }
};

/// Pauses before the instruction at one address.
class Arrival : public StopCondition {
 public:
  explicit Arrival(u32 address) : address_(address) {}
  bool wants(const Instruction& each) const override { return each.address == address_; }
  bool stops_before(const Instruction& next) override { return wants(next); }

 private:
  u32 address_;
};

/// Discards the decoded instructions, so that a condition is asked again which of them it wants.
void reconsider(const Machine& machine);

/// The parts of a step's record that take time to work out.
struct StepDetail {
  bool cycles = true;
  bool schedule = false;
};

class RunLoop : private BreakFilter {
 public:
  /// `supervisor` may be null. A condition needs a record, and discards the decoded instructions at
  /// the start and at the end.
  RunLoop(Machine& machine, Supervisor* supervisor, StepRecord* record = nullptr,
          StopCondition* condition = nullptr);
  RunLoop(const RunLoop&) = delete;
  RunLoop& operator=(const RunLoop&) = delete;
  ~RunLoop() override;

  /// At full speed. It keeps only the record's precisions, for the registers of interest.
  RunResult run(u64 budget);
  /// Runs the instruction that the record describes, and completes the record. `undo` may be null.
  RunResult step(StepDetail detail, Undo* undo);

 private:
  bool wants(const Instruction& instruction) const override;
  void install_filter(bool on);
  bool needs_service(const Stop& stop) const;
  RunResult serve(const Stop& stop);
  RunResult serve_described(const Stop& stop, bool note_stores);
  RunResult consult_condition(Stop stop);

  Machine& machine_;
  Supervisor* supervisor_;
  StepRecord* record_;
  StopCondition* condition_;
  StopCondition::Interest interest_;
};

}  // namespace s370::core
