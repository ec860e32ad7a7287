#include "core/timing/model.hpp"

#include <memory>
#include <utility>

#include "core/cpu/fast_loop.hpp"
#include "core/cpu/step.hpp"
#include "core/cpu/translation.hpp"
#include "core/timing/timer.hpp"

namespace s370::core {

const Model& model_of(const Profile& profile) { return profile; }

const Model* model_of(const Machine& machine) {
  const Timer* timer = machine.state().timer;
  return timer != nullptr && timer->profile().timed() ? &timer->profile() : nullptr;
}

Totals totals_of(const Machine& machine) { return machine.state().timer->totals(); }

std::vector<std::string_view> defaulted_mnemonics(const Machine& machine) {
  return machine.state().timer->defaulted_mnemonics();
}

void forecast(const Machine& machine, Schedule& rest) { machine.state().timer->forecast(rest); }

void start_tallies(Machine& machine) {
  State& state = machine.state();
  if (state.timer == nullptr) {
    auto untimed = std::make_shared<Profile>();
    untimed->costs.resize(opcodes().size());
    attach_timer(state, untimed);
  }
  state.timer->start_tallies();
  forget_code(state);
  delete std::exchange(state.translation, nullptr);  // it was made for the timer as it was
}

Tallies tallies_of(const Machine& machine) { return machine.state().timer->tallies(); }

}  // namespace s370::core
