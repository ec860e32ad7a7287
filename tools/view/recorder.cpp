#include "tools/view/recorder.hpp"

#include <algorithm>
#include <span>

#include <fmt/format.h>

#include "loader/text/ebcdic.hpp"
#include "tools/accuracy/report.hpp"
#include "tools/program/locations.hpp"
#include "tools/report/abend.hpp"

namespace s370::tools::view {
namespace {

constexpr std::uint32_t max_bytes_shown = 32;
constexpr std::size_t max_touches = 8;
constexpr std::size_t max_output = 1 << 20;

/// A number for a floating-point or a fixed-point operand, and otherwise characters.
std::string meaning_of(std::span<const std::uint8_t> bytes, const core::Opcode* opcode) {
  const bool typed =
      opcode != nullptr && opcode->syntax == core::Syntax::rx && bytes.size() == opcode->boundary;
  if (typed && opcode->floating_point()) return Number::of_bytes(bytes).decimal();
  if (typed && (bytes.size() == 2 || bytes.size() == 4)) {
    std::int64_t value = bytes[0] < 0x80 ? 0 : -1;
    for (const std::uint8_t byte : bytes) value = value * 256 + byte;
    return std::to_string(value);
  }
  const bool text =
      std::ranges::all_of(bytes, [](auto byte) { return byte >= loader::ebcdic_blank; });
  return text ? fmt::format("'{}'", loader::printable(bytes)) : "";
}

std::string name_of_field(const Session& session, std::uint32_t address) {
  const std::string_view label = session.source_map().label_at(address);
  return label.empty() ? address_and_location(session.image(), address)
                       : fmt::format("{:06X} ({})", address, label);
}

void note_stores(const Session& session, const core::Executed& executed, const core::Opcode* opcode,
                 Step& step) {
  for (auto& [address, before] : joined_stores(executed)) {
    const auto length = static_cast<std::uint32_t>(before.size());
    if (length == 0) continue;
    if (step.storage.size() == max_touches) {
      step.notes.emplace_back("More storage changed than is shown");
      return;
    }
    before.resize(std::min(length, max_bytes_shown));
    const auto after = session.machine().read(address, before.size());
    step.storage.push_back({name_of_field(session, address), length, hex(before), hex(after),
                            meaning_of(after, opcode)});
  }
}

}  // namespace

void Recorder::hear(std::string_view text) {
  // Of what comes before the window, the end is kept; within it, the start.
  if (recording_.steps.empty()) {
    output_ += text;
    if (output_.size() > max_output / 4)
      output_.replace(0, output_.find('\n', max_output / 8), "⋯");
  } else if (output_size_ <= max_output) {
    output_size_ += text.size();
    output_ += output_size_ <= max_output ? text : "⋯ The rest of the output is not kept.\n";
  }
}

std::size_t Recorder::code_of(const core::Instruction& instruction) {
  const auto [entry, fresh] =
      codes_.try_emplace({instruction.address, hex(instruction)}, codes_.size());
  if (fresh) {
    recording_.codes.push_back({instruction, location(session_.image(), instruction.address),
                                core::disassemble(instruction)});
  }
  return entry->second;
}

void Recorder::begin() {
  recording_.first = session_.machine().instructions();
  Step start;
  if (session_.model() != nullptr) {
    recording_.model = *session_.model();
    start.issue = totals_of(session_.machine()).next_issue;
    passages_.emplace(session_, [&](std::uint32_t address) {
      return code_of(session_.machine().instruction_at(address));
    });
  }
  close(std::move(start), {});
}

core::Ending Recorder::step() {
  const core::Machine& machine = session_.machine();
  const core::Instruction work =
      core::effective(machine, machine.instruction_at(machine.registers().psw.address()));
  const core::Opcode* opcode = core::find_opcode(work);
  const core::Footprint footprint = core::footprint_of(machine, work);
  Step step;
  Number fetched;
  for (const auto& [address, length] : footprint.fetches) {
    if (length == 0) continue;
    const auto bytes = machine.read(address, std::min(length, max_bytes_shown));
    step.storage.push_back(
        {name_of_field(session_, address), length, hex(bytes), "", meaning_of(bytes, opcode)});
    if (opcode->floating_point()) fetched = Number::of_bytes(bytes);
  }
  if (passages_) step.issue = totals_of(machine).next_issue;

  core::Schedule schedule;
  core::Ending ending = traced_step(session_, traced_, passages_ ? &schedule : nullptr);
  const core::Executed& executed = traced_.executed;
  if (!executed.began) return ending;
  step.code = code_of(executed.instruction);
  step.cycles = traced_.cycles;
  step.notes = step_marks(traced_);
  if (executed.subject) step.notes.push_back("It executes " + core::disassemble(*executed.subject));
  // Exceptions 1 to 6 suppress the operation.
  if (executed.program_interruption == 0 || executed.program_interruption > 6) {
    step.writes = footprint.writes;
    if (opcode != nullptr && opcode->floating_point()) note_arithmetic(step, *opcode, fetched);
  } else {
    step.storage.clear();
  }
  note_stores(session_, executed, opcode, step);
  if (passages_) {
    const auto issue = std::ranges::find_if(schedule.phases, [](const auto& phase) {
      return phase.age == 0 && phase.what == core::Activity::issue;
    });
    if (issue != schedule.phases.end()) step.issue = issue->begin;
    passages_->add(step.code, schedule);
  }
  close(std::move(step), ending);
  return ending;
}

void Recorder::note_arithmetic(Step& step, const core::Opcode& opcode, const Number& fetched) {
  const unsigned r1 = traced_.effective().bytes[1] >> 4;
  const unsigned r2 = traced_.effective().bytes[1] & 15;
  const core::Arithmetic kind = arithmetic_of(opcode);
  const auto operand = [&](unsigned r) {
    return Number::in_register(traced_.before, r, opcode.operand_size);
  };
  const Number second = kind == core::Arithmetic::store     ? operand(r1)
                        : opcode.syntax == core::Syntax::rr ? operand(r2)
                                                            : fetched;
  step.board =
      blackboard(opcode, has_two_operands(opcode) ? operand(r1) : second, second, traced_.executed,
                 Number::in_register(traced_.after, r1, opcode.result_size),
                 traced_.after.psw.condition_code());
  if (kind == core::Arithmetic::store || kind == core::Arithmetic::compare) return;
  // A write to either half ends an extended pair.
  if (sizes_[r1 / 4 * 2] == 16) sizes_[r1 / 4 * 2] = sizes_[r1 / 4 * 2 + 1] = 8;
  sizes_[r1 / 2] = opcode.result_size;
  if (opcode.result_size == 16) sizes_[r1 / 2 + 1] = 16;
}

void Recorder::note_registers(Step& step) {
  const core::Registers now = session_.machine().registers();
  const auto show = [&](unsigned number, std::vector<std::string> parts) {
    if (parts != shown_[number])
      step.changes.push_back({number, shown_[number] = std::move(parts)});
  };
  const bool all = recording_.steps.empty();
  for (unsigned r = 0; r < 16; ++r) {
    if (all || now.gpr[r] != traced_.before.gpr[r])
      show(r, {fmt::format("{:08X}", now.gpr[r]),
               std::to_string(static_cast<std::int32_t>(now.gpr[r]))});
  }
  const auto correct =
      follower_ != nullptr ? follower_->register_digits() : std::array<std::optional<double>, 4>{};
  for (unsigned i = 0; i < 4; ++i) {
    const std::string accuracy = correct[i] ? digits_in_words(*correct[i]) : "";
    const unsigned number = core::first_floating_register + i;
    const bool low_half = sizes_[i] == 16 && i % 2 == 1;
    const char* precision = low_half         ? "low half"
                            : sizes_[i] == 4 ? "short"
                            : sizes_[i] == 8 ? "long"
                                             : "extended";
    const std::string digits = fmt::format("{:016X}", now.fpr[i]);
    if (!all && sizes_[i] != 16 && digits == shown_[number][0] && precision == shown_[number][5] &&
        accuracy == shown_[number][6])
      continue;
    const fpu::Hfp<fpu::Long> value{now.fpr[i]};
    show(number,
         {digits, value.negative() ? "-" : "+", fmt::format("{:02X}", value.characteristic()),
          digits.substr(2), low_half ? "" : Number::in_register(now, 2 * i, sizes_[i]).decimal(),
          precision, accuracy});
  }
  show(core::condition_code_register, {std::to_string(now.psw.condition_code())});
  show(psw_register,
       {fmt::format("{:016X}", now.psw.bits), fmt::format("{:X}", now.psw.program_mask())});
}

void Recorder::close(Step step, const core::Ending& ending) {
  const core::Machine& machine = session_.machine();
  note_registers(step);
  step.next = ending.status == core::Ending::Status::limit
                  ? code_of(machine.instruction_at(machine.registers().psw.address()))
                  : step.code;
  step.output = std::exchange(output_, {});
  recording_.steps.push_back(std::move(step));
}

Recording Recorder::finish(const core::Ending& ending, const Sources& sources) && {
  if (passages_) recording_.passages = std::move(*passages_).finish();
  recording_.end_cycle = session_.machine().cycles();
  recording_.abend = ending.status == core::Ending::Status::abend;
  if (ending.status != core::Ending::Status::limit)
    recording_.ending = ending_report(session_, ending, max_line);
  list_rows(recording_, session_, sources);
  return std::move(recording_);
}

}  // namespace s370::tools::view
