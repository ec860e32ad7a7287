#include "core/debug/run_loop.hpp"

#include <memory>
#include <optional>

#include "core/cpu/break_filter.hpp"
#include "core/cpu/fast_loop.hpp"
#include "core/cpu/step.hpp"
#include "core/supervisor/task.hpp"
#include "core/timing/usage.hpp"

namespace s370::core {

class AttendedRun::Posted : public BreakFilter {
 public:
  Posted(Machine& machine, Supervisor* supervisor, StopCondition& lookout)
      : machine_(machine),
        state_(machine.state()),
        supervisor_(supervisor),
        lookout_(lookout),
        interest_(lookout.interest()) {}

  void attend(bool on) {
    state_.attention = on ? this : nullptr;
    state_.attend_zeros = on && interest_.zeros;
    for (const auto& [address, length] : interest_.storage) {
      for (u32 i = 0; i < length; ++i) {
        u8& flags = state_.guards[(address + i) & address_mask];
        flags = on ? flags | guard::watch : flags & ~guard::watch;
      }
    }
    forget_code(state_);
  }

  bool wants(const Instruction& instruction) const override {
    if (lookout_.wants(instruction)) return true;
    // On the bare machine an SVC stores one PSW and loads another, without a stop.
    if (supervisor_ == nullptr && mnemonic(instruction) == "SVC")
      return interest_.registers != 0 || !interest_.storage.empty();
    if (interest_.registers == 0) return false;
    const Usage usage = usage_of(Work::of(instruction.bytes.data(), instruction.address));
    return (usage.writes & interest_.registers) != 0 || usage.drains ||
           instruction.bytes[0] == execute_code;
  }

  std::optional<Ending> run(u64 budget) {
    const u64 start = state_.instructions;
    while (true) {
      const u64 left = budget - (state_.instructions - start);
      Stop stop =
          machine_.run(supervisor_ != nullptr ? supervisor_->task().before_timer(left) : left);
      if (stop.reason == Stop::Reason::budget && !timer_due()) return {};
      executed_.began = executed_.branched = false;
      executed_.subject.reset();
      executed_.stores.clear();
      executed_.arithmetic.clear();
      executed_.program_interruption = stop.reason != Stop::Reason::supervisor_call ? stop.code : 0;
      if (stop.reason == Stop::Reason::trap && stop.code == 0 &&
          (state_.guards[state_.address] & guard::trap) == 0) {
        if (lookout_.stops_before(fetch_instruction(state_, state_.address))) return Ending{};
        stop = step();
      }
      auto ending = stop.reason != Stop::Reason::budget || timer_due() ? serve(stop) : std::nullopt;
      const bool stops = lookout_.stops_after(executed_);
      if (ending) return ending;
      if (stops || executed_.program_interruption != 0) return Ending{};
    }
  }

 private:
  bool timer_due() const { return supervisor_ != nullptr && supervisor_->task().timer_due(); }

  Stop step() {
    const Describing describing{state_, executed_, !interest_.storage.empty()};
    auto stop = step_carefully(state_);
    if (!stop) stop = stop_before_fetch(state_);
    return stop.value_or(Stop{});
  }

  std::optional<Ending> serve(const Stop& stop) {
    if (supervisor_ == nullptr) return ending_of(stop);
    const Describing describing{state_, executed_, !interest_.storage.empty()};
    auto ending = supervisor_->serve(stop);
    return ending ? ending : supervisor_->serve(machine_.run(0));
  }

  Machine& machine_;
  State& state_;
  Supervisor* supervisor_;
  StopCondition& lookout_;
  StopCondition::Interest interest_;
  Executed executed_;
};

void reconsider(const Machine& machine) { forget_code(machine.state()); }

AttendedRun::AttendedRun(Machine& machine, Supervisor* supervisor, StopCondition& lookout)
    : posted_(std::make_unique<Posted>(machine, supervisor, lookout)) {
  posted_->attend(true);
}

AttendedRun::~AttendedRun() { posted_->attend(false); }

std::optional<Ending> AttendedRun::run(u64 budget) { return posted_->run(budget); }

}  // namespace s370::core
