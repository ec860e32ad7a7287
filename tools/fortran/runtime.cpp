#include "tools/fortran/runtime.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "core/debug/snapshot.hpp"
#include "loader/records/bytes.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::fortran {
namespace {

/// An address within the instruction that a line is about. A message may give the old PSW, and a
/// row of a traceback gives R14 first. Both point just past the instruction.
std::optional<std::uint32_t> address_in(std::string_view line, bool is_message) {
  const std::size_t digits = is_message ? 16 : 8;
  if (is_message) line.remove_prefix(std::min(line.find("PSW IS"), line.size()));
  for (line = trimmed(line); !line.empty();) {
    const std::string_view word = line.substr(0, line.find(' '));
    if (const auto value = parse_hex(word); value && word.size() == digits)
      return static_cast<std::uint32_t>(*value - 2) & core::address_mask;
    line = trimmed(line.substr(word.size()));
  }
  return {};
}

/// The length of a control section; nothing if no sound module has it.
std::optional<std::uint32_t> length_in(const loader::Library& library, const std::string& name) {
  try {
    if (const loader::Module* module = library.find(name)) {
      for (const auto& [esdid, item] : module->items) {
        if (item.name == name && item.is_control_section()) return item.length;
      }
    }
  } catch (const loader::Error&) {
    // The link reports it, if it needs that module.
  }
  return {};
}

}  // namespace

/// The option table of plain error handling, IHCUOPT, is only a header.
void choose_error_handling(loader::Library& library) {
  constexpr std::uint32_t header_length = 8;
  constexpr std::pair<const char*, const char*> plain_and_extended[] = {
      {"IHCFCOMH", "IHCECOMH"}, {"IHCFIOSH", "IHCEFIOS"}, {"IHCDIOSE", "IHCEDIOS"},
      {"IHCFINTH", "IHCEFNTH"}, {"IHCTRCH", "IHCETRCH"},  {"IHCTRCH", "IHCERRM"}};
  const bool plain = length_in(library, "IHCFCOMH").has_value();
  const bool extended = length_in(library, "IHCECOMH").has_value();
  if (plain || extended) library.leave_out("IHCFCOME");  // FORTRAN E's IBCOM#
  if (!plain || !extended) return;
  const bool has_table = length_in(library, "IHCUOPT") > header_length;
  for (const auto& [without, with] : plain_and_extended)
    library.leave_out(has_table ? without : with);
}

std::string_view hint_for_unresolved(std::string_view name) {
  return name == ibcom_name ? "; --library must name IBM's FORTRAN library" : "";
}

void start_runtime(core::Machine& machine, core::Supervisor& supervisor, std::uint32_t ibcom) {
  constexpr std::uint32_t initialization = 64;  // its place in IBCOM#'s table of branches
  constexpr std::uint64_t budget = 100'000;
  const core::Snapshot before{machine, &supervisor, nullptr};
  const auto counts = core::capture_state(machine, nullptr);
  const core::Registers at_entry = machine.registers();

  // STOP, and an error that ends the run, return through the first save area: STM 14,12,12(13).
  std::array<std::uint8_t, 15 * 4> saved{};
  for (unsigned i = 0; i < 15; ++i)
    loader::put_number(saved, 4 * i, 4, at_entry.gpr[(14 + i) % 16]);
  machine.write(at_entry.gpr[13] + 12, saved);
  core::Registers registers = at_entry;
  registers.gpr[15] = ibcom;
  registers.psw = registers.psw.with_address(ibcom + initialization);
  machine.set_registers(registers);
  if (supervisor.run(budget).status != core::Ending::Status::returned)
    return before.restore(machine, &supervisor);
  machine.set_registers(at_entry);
  core::take_back(machine, nullptr, counts);
}

/// IBCOM# keeps the statement's registers itself, from R14 round to R13.
IoStatement current_io_statement(const core::Machine& machine, std::uint32_t ibcom) {
  constexpr std::uint32_t registers = 124;
  const std::vector<std::uint8_t> saved = machine.read(ibcom + registers, 64);
  return {loader::number_at(saved, 0, 4), loader::number_at(saved, 60, 4)};
}

void Traceback::show(std::string_view text, bool urgent) {
  constexpr int max_traceback = 30;
  constexpr std::size_t max_reported = 100;
  frontend_.show(text, urgent);
  if (lines_.empty()) return;
  text = text.substr(0, text.find_last_not_of('\n') + 1);
  text.remove_prefix(std::min(text.find_first_not_of("\n\f 0"), text.size()));
  const bool is_message = text.starts_with("IHC2") && text.size() > 7 && text[6] == 'I';
  if (is_message) {
    message_ = text.substr(0, 7);
    lines_since_ = 0;
  }
  if (text.starts_with("ENTRY POINT") || ++lines_since_ > max_traceback) message_.clear();
  if (message_.empty()) return;
  const auto address = address_in(text, is_message);
  const SourceLine* line = address ? line_at(lines_, *address) : nullptr;
  if (line == nullptr) return;
  if (reported_.size() < max_reported &&
      reported_.insert(located(line->location(), message_)).second)
    frontend_.warn(line->location(), fmt::format("{} arose at: {}", message_, line->text));
  message_.clear();
}

}  // namespace s370::tools::fortran
