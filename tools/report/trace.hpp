// One executed instruction, and what it changed.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "tools/report/step_layout.hpp"
#include "tools/session/session.hpp"
#include "tools/support/number.hpp"

namespace s370::tools {

/// Of a floating-point instruction. One that has a single operand gives it as both.
std::pair<Number, Number> floating_operands(const StepRecord& step);

/// The machine lists a store in pieces. Here those that adjoin are one.
std::vector<core::Executed::Store> joined_stores(const core::Executed& executed);

/// Exceptions, and the traps that catch people without one.
std::vector<std::string> step_marks(const StepRecord& step);

/// Floating-point registers are taken as `size` bytes.
std::vector<std::string> changed_registers(const core::Registers& before,
                                           const core::Registers& after, unsigned size);

/// Must be called before the next step, as it reads the stored bytes from the machine.
std::string trace_lines(StepLayout& layout, const StepRecord& step);

}  // namespace s370::tools
