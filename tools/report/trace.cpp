#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "core/isa/opcode.hpp"
#include "tools/report/report.hpp"

namespace s370::tools {
namespace {

constexpr const char* green = "1;32";
constexpr const char* red = "1;31";

std::vector<std::string> changed_storage(const Session& session, const StepRecord& step,
                                         bool floating_point) {
  constexpr std::size_t max_shown = 16;
  std::vector<std::string> changes;
  for (const auto& [address, before] : joined_stores(step.executed)) {
    const std::size_t length = before.size();
    if (session.machine().read(address, length) == before) continue;
    const auto bytes = session.machine().read(address, std::min(length, max_shown));
    const bool number = floating_point && step.executed.program_interruption == 0;
    changes.push_back(fmt::format("[{:06X}]={}", address,
                                  number ? Number::of_bytes(bytes).hex_and_decimal() : hex(bytes)));
    if (length > max_shown) changes.back() += fmt::format("... ({} bytes)", length);
  }
  return changes;
}

}  // namespace

std::vector<std::string> step_marks(const StepRecord& step) {
  std::vector<std::string> marks;
  for (const fpu::Step& each : step.executed.arithmetic) {
    if (each.kind != fpu::Step::Kind::true_zero || each.exception == fpu::Exception::none) continue;
    marks.emplace_back(each.exception == fpu::Exception::significance
                           ? "masked loss of significance: true zero"
                           : "masked exponent underflow: true zero");
  }
  for (unsigned i = 0; i < 4; ++i) {
    if ((step.right_halves_read(4) & core::floating_set(2 * i, 8)) == 0) continue;
    marks.push_back(
        fmt::format("stale right half {:08X} of F{}, left over from before a short load",
                    static_cast<std::uint32_t>(step.before.fpr[i]), 2 * i));
  }
  if (const auto code = step.executed.program_interruption; code != 0)
    marks.push_back(fmt::format("{} exception", core::program_interruption_name(code)));
  return marks;
}

std::vector<std::string> changed_registers(const core::Registers& before,
                                           const core::Registers& after, unsigned size) {
  std::vector<std::string> changes;
  for (unsigned r = 0; r < 16; ++r) {
    if (after.gpr[r] != before.gpr[r])
      changes.push_back(fmt::format("R{}={:08X}", r, after.gpr[r]));
  }
  for (unsigned r = 0; r < 8; r += size == 16 ? 4 : 2) {
    const Number now = Number::in_register(after, r, size);
    if (now.bits != Number::in_register(before, r, size).bits)
      changes.push_back(fmt::format("F{}={}", r, now.hex_and_decimal()));
  }
  if (after.psw.program_mask() != before.psw.program_mask())
    changes.push_back(fmt::format("mask={:X}", after.psw.program_mask()));
  return changes;
}

std::vector<core::Executed::Store> joined_stores(const core::Executed& executed) {
  std::vector<core::Executed::Store> joined;
  for (const auto& [address, before] : executed.stores) {
    if (joined.empty() || joined.back().address + joined.back().before.size() != address)
      joined.push_back({address, {}});
    joined.back().before.insert(joined.back().before.end(), before.begin(), before.end());
  }
  return joined;
}

std::pair<Number, Number> floating_operands(const StepRecord& step) {
  const core::Opcode& opcode = *step.effects.opcode;
  const auto in_register = [&](unsigned r) {
    return Number::in_register(step.before, r, opcode.operand_size);
  };
  const auto [r1, r2] = std::pair{step.effects.fields.r1, step.effects.fields.r2};
  const Number second = step.operands[0].fetched ? Number::of_bytes(step.bytes_of_operand(0))
                                                 : in_register(step.operands[0].stored ? r1 : r2);
  return {opcode.has_two_operands() ? in_register(r1) : second, second};
}

std::string trace_lines(StepLayout& layout, const StepRecord& step) {
  const core::Executed& executed = step.executed;
  const core::Opcode* opcode = step.effects.opcode;
  const bool floating_point = opcode != nullptr && opcode->floating_point();

  std::vector<LineItem> state;
  state.push_back({fmt::format("cc={}", step.after.psw.condition_code())});
  if (layout.session().model() != nullptr) state.push_back({fmt::format("cycles={}", step.cycles)});

  std::vector<LineItem> results;
  if (executed.subject)
    results.push_back({fmt::format("({})", core::disassemble(*executed.subject))});
  // A result is shown in the precision of the instruction that made it.
  for (std::string& change :
       changed_registers(step.before, step.after, floating_point ? opcode->result_size : 8))
    results.push_back({std::move(change), green});
  for (std::string& change : changed_storage(layout.session(), step, floating_point))
    results.push_back({std::move(change), green});
  if (executed.branched)
    results.push_back({fmt::format("-> {:06X}", step.after.psw.address()), green});
  for (const std::string& mark : step_marks(step))
    results.push_back({fmt::format("! {}", mark), red});
  return layout.step(executed.instruction, std::move(state), std::move(results));
}

}  // namespace s370::tools
