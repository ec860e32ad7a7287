// When the interval timer is checked. STIMER plans checks by the count of instructions, and an
// alarm on the clock itself brings one forward if the instructions were slower than planned.
#pragma once

#include <optional>

#include "core/supervisor/task.hpp"

namespace s370::core {

/// The end of an interval that has an exit, unless the planned check is soon enough in any case.
std::optional<u64> alarm_of(const Task& task);
/// Whether the planned check or the alarm has been reached.
bool timer_due(const Task& task);
/// Makes the planned check due, if the alarm has been reached.
void heed_alarm(Task& task);

}  // namespace s370::core
