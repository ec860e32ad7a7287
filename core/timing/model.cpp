#include "core/timing/model.hpp"

#include <memory>
#include <utility>

#include "core/cpu/fast_loop.hpp"
#include "core/cpu/translation.hpp"
#include "core/timing/timer.hpp"

namespace s370::core {

const Model& model_of(const Profile& profile) { return profile; }

const Model* model_of(const Machine& machine) {
  const Timer* timer = timer_of(machine.state());
  return timer != nullptr && timer->profile().timed() ? &timer->profile() : nullptr;
}

Totals totals_of(const Machine& machine) { return timer_of(machine.state())->totals(); }

std::vector<std::string_view> defaulted_mnemonics(const Machine& machine) {
  return timer_of(machine.state())->defaulted_mnemonics();
}

void forecast(const Machine& machine, Schedule& rest) { timer_of(machine.state())->forecast(rest); }

void start_tallies(Machine& machine) {
  State& state = machine.state();
  if (state.counter == nullptr) {
    auto untimed = std::make_shared<Profile>();
    untimed->costs.resize(opcodes().size());
    attach_timer(state, untimed);
  }
  timer_of(state)->start_tallies();
  forget_code(state);
  delete std::exchange(state.translation, nullptr);  // it was made for the timer as it was
}

Tallies tallies_of(const Machine& machine) { return timer_of(machine.state())->tallies(); }

}  // namespace s370::core
