// The commands that show, set and check the machine's state.
#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tools/debugger/debugger.hpp"
#include "tools/hfp/explain.hpp"
#include "tools/report/report.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

using Assignments = std::vector<std::pair<std::string, std::string>>;

/// NAME=VALUE, where further words continue the value.
Assignments assignments(Debugger::Words words) {
  Assignments all;
  for (const std::string& word : words) {
    const std::size_t equals = word.find('=');
    if (equals < word.find_first_of("'\"")) {
      all.emplace_back(word.substr(0, equals),
                       word.substr(std::min(word.find_first_not_of('=', equals), word.size())));
    } else if (!all.empty()) {
      all.back().second += ' ' + word;
    } else {
      throw Failure(fmt::format("{:?} should have the form NAME=VALUE", word));
    }
  }
  return all;
}

struct PswField {
  std::string_view name;
  int bc_bit;
  int ec_bit;
  int width;
};
constexpr PswField psw_fields[] = {{"SM", 0, 0, 8},   {"PK", 8, 8, 4},   {"CMWP", 12, 12, 4},
                                   {"CC", 34, 18, 2}, {"PM", 36, 20, 4}, {"IA", 40, 40, 24}};

/// Nothing unless the instruction is valid floating-point arithmetic.
std::optional<std::string> explanation(const StepRecord& step) {
  if (!step.effects.valid || !step.effects.opcode->has_steps()) return {};
  const auto [first, second] = floating_operands(step);
  return explain(*step.effects.opcode, first, second, step.before.psw.program_mask());
}

}  // namespace

void Debugger::set_registers(Words words, std::string_view letter) {
  std::string notes;
  core::Registers registers = session_.machine().registers();
  for (const auto& [name, text] : assignments(words)) {
    Place place =
        Place::parse(session_, parse_count(name) ? fmt::format("{}R{}", letter, name) : name);
    if (place.kind != (letter == "G" ? Place::Kind::gpr : Place::Kind::fpr))
      throw Failure(fmt::format("{:?} is not one of these registers", name));
    const Pasted pasted = place.parse_value(text);
    const Number value = pasted.number();
    notes += pasted.note;
    if (place.kind == Place::Kind::fpr) {
      value.put(registers, place.range.address);
    } else {
      registers.gpr[place.range.address] = static_cast<std::uint32_t>(value.bits);
    }
  }
  replayer_.set_registers(registers);
  write_(notes);
}

void Debugger::gpr(Words words) {
  set_registers(words, "G");
  write_(general_registers(session_.machine().registers()));
}

void Debugger::fpr(Words words) {
  set_registers(words, "F");
  write_(floating_point_registers(session_.machine().registers()));
}

void Debugger::psw(Words words) {
  core::Registers registers = session_.machine().registers();
  core::Psw& psw = registers.psw;
  const std::string whole = fmt::format("{}", fmt::join(words, ""));
  bool moved = whole.size() == 16 && parse_hex(whole);
  if (moved) psw.bits = static_cast<std::uint64_t>(*parse_hex(whole));
  for (const auto& [given, spaced] : moved ? Assignments{} : assignments(words)) {
    const std::string text = without_blanks(spaced);
    const std::string name = upper_case(given);
    const auto* field =
        std::ranges::find(psw_fields, name == "MASK" ? "PM" : name, &PswField::name);
    if (field == std::end(psw_fields))
      throw Failure(fmt::format("{:?} is not ia, cc, pm, sm, pk or cmwp", given));
    const auto value = name == "IA" ? session_.parse_address(text) : parse_hex(text);
    if (!value || *value >> field->width != 0)
      throw Failure(fmt::format("{} takes hex up to {:X}", given, (1U << field->width) - 1));
    psw = psw.with_field(psw.ec_mode() ? field->ec_bit : field->bc_bit, field->width,
                         static_cast<unsigned>(*value));
    moved = moved || name == "IA";
  }
  replayer_.set_registers(registers);
  if (moved) ending_ = {};
  write_(psw_line(psw));
}

void Debugger::regs(Words /*words*/) {
  write_(all_registers(session_.machine().registers()) + counts_summary(session_));
}

void Debugger::storage(Words words) {
  if (words.empty()) {
    return write_(
        "r shows storage: r ADDR, r ADDR.LEN or r LO-HI. To run, use g; for the registers, "
        "regs.\n");
  }
  if (words[0].find('=') != std::string::npos) {
    const Assignments all = assignments(words);
    if (all.size() != 1) throw Failure("usage: r ADDR=HEX");
    const std::uint32_t address = session_.parse_address(all[0].first);
    const auto [bytes, note] = pasted_bytes(all[0].second);
    replayer_.write(address, bytes);
    return write_(note + storage_lines(address, bytes));
  }
  const std::string type = words.size() == 2 ? upper_case(words[1]) : "";
  const std::uint32_t size = type == "E" ? 4 : type == "D" ? 8 : type == "L" ? 16 : 0;
  if (words.size() > 1 && size == 0) throw Failure("usage: r RANGE [E|D|L]");
  const Range range = parse_range(session_, words[0], size != 0 ? size : 64);
  clear_interrupt();
  for (std::uint32_t offset = 0; offset < range.length && !interrupted();
       offset += size != 0 ? size : 16) {
    const std::uint32_t address = (range.address + offset) & core::address_mask;
    const auto bytes =
        session_.machine().read(address, size != 0 ? size : std::min(16U, range.length - offset));
    write_(size == 0 ? storage_lines(address, bytes)
                     : fmt::format("{:06X}  {}  {}\n", address, hex(bytes),
                                   Number::of_bytes(bytes).decimal()));
  }
}

void Debugger::unassemble(Words words) {
  const Range range = parse_range(session_, words.empty() ? "*" : words[0], 0);
  clear_interrupt();
  layout_.restart();
  for (std::uint32_t offset = 0, lines = 0;
       (range.length != 0 ? offset < range.length : lines < 10) && !interrupted(); ++lines) {
    const core::Instruction instruction = session_.machine().instruction_at(range.address + offset);
    write_(layout().listed("", instruction));
    offset += instruction.length();
  }
}

void Debugger::history(Words words) {
  const auto& entries = replayer_.recall(count_in(words, 10));
  const std::size_t count = std::min<std::uint64_t>(count_in(words, 10), entries.size());
  if (count == 0) write_("No instruction has run\n");
  layout_.restart();
  for (std::size_t i = entries.size() - count; i < entries.size(); ++i) {
    // Storage has moved on since, so only the registers' changes are shown.
    StepRecord step = entries[i].step;
    step.executed = {.instruction = step.instruction, .subject = step.executed.subject};
    write_(trace_lines(layout(), step));
  }
}

void Debugger::explain(Words words) {
  const core::Machine& machine = session_.machine();
  const bool next = words.size() == 1 && upper_case(words[0]) == "NEXT";
  if (!words.empty() && !next)
    return write_(tools::explain(words, machine.registers().psw.program_mask()));

  const auto shown = [&](const char* when, const StepRecord& step) {
    const auto text = explanation(step);
    if (text) write_(layout().alone(when, step.instruction) + *text);
    return text.has_value();
  };
  const auto past = [&](const UndoLog::Entry& entry) { return shown("Last: ", entry.step); };
  const auto& entries = replayer_.recall(1);
  if (!next && !entries.empty() && past(entries.back())) return;
  StepRecord coming;
  core::describe_next(coming, machine);
  if (!ending_.ended() && shown("Next: ", coming)) return;
  if (next) throw Failure("the next instruction is not floating-point arithmetic");
  const auto among_last = [&](std::size_t count) {
    const auto& last = replayer_.recall(count);
    return std::any_of(last.rbegin(), last.rend(), past);
  };
  if (!among_last(1) && !among_last(UndoLog::max_steps)) {
    throw Failure("no floating-point arithmetic has run yet; try: explain AER 1 -0.1");
  }
}

void Debugger::check(Words words) {
  if (!words.empty() && (words[0] == "r" || words[0] == "R")) words = words.subspan(1);
  if (words.empty())
    throw Failure("usage: assert PLACE=HEX, as in f0=4110000000000000, r15=0 or cc=2");
  for (const auto& [name, text] : assignments(words)) {
    Place place = Place::parse(session_, name);
    const auto [wanted, note] = place.parse_value(text);
    write_(note);
    const auto found = place.value(session_);
    assertion_failed_ = assertion_failed_ || found != wanted;
    write_(found == wanted ? fmt::format("ok: {} is {}\n", place.name(session_), place.shown(found))
                           : fmt::format("assert failed: {} is {}, not {}\n", place.name(session_),
                                         place.shown(found), place.shown(wanted)));
  }
}

}  // namespace s370::tools
