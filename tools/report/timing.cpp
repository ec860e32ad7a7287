#include <cstdint>
#include <string>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/isa/opcode.hpp"
#include "tools/report/report.hpp"
#include "tools/support/address_names.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

std::string duration(double seconds) {
  if (seconds >= 1) return fmt::format("{:.3f} s", seconds);
  return seconds >= 1e-3 ? fmt::format("{:.3f} ms", seconds * 1e3)
                         : fmt::format("{:.3f} µs", seconds * 1e6);
}

}  // namespace

double ratio(std::uint64_t part, std::uint64_t whole) {
  return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

double simulated_seconds(const Session& session) {
  return static_cast<double>(totals_of(session.machine()).cycles) *
         session.model()->cycle_nanoseconds / 1e9;
}

double simulated_mflops(const Session& session) {
  return ratio(totals_of(session.machine()).operations, totals_of(session.machine()).cycles) * 1e3 /
         session.model()->cycle_nanoseconds;
}

std::string counts_summary(const Session& session) {
  const std::uint64_t instructions = session.machine().instructions();
  const core::Model* model = session.model();
  if (model == nullptr) return counted(instructions, "instruction") + '\n';
  const core::Totals totals = totals_of(session.machine());
  std::string text = fmt::format(
      "{}, {} on {}: {}, {:.2f} cycles an instruction, {:.3f} MFLOPS; the model rests on {}\n",
      counted(instructions, "instruction"), counted(totals.cycles, "cycle"), session.model_name(),
      duration(simulated_seconds(session)), ratio(totals.cycles, instructions),
      simulated_mflops(session), model->rests_on());
  if (totals.defaulted == 0) return text;
  return text + fmt::format("{} with no figure took the default of {} cycles: {}\n",
                            counted(totals.defaulted, "instruction"), model->default_cycles,
                            fmt::join(defaulted_mnemonics(session.machine()), " "));
}

std::string awaited_name(const Session& session, core::Activity cause, std::uint32_t awaited) {
  if (cause == core::Activity::wait_store)
    return "the store at " + location_or_address(session.image(), awaited);
  if (!core::awaits_register(cause)) return {};
  if (awaited == core::condition_code_register) return "the condition code";
  return awaited < core::first_floating_register
             ? fmt::format("R{}", awaited)
             : fmt::format("F{}", 2 * (awaited - core::first_floating_register));
}

}  // namespace s370::tools
