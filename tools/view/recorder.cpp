#include "tools/view/recorder.hpp"

#include <algorithm>
#include <optional>
#include <span>

#include <fmt/format.h>

#include "loader/text/ebcdic.hpp"
#include "tools/hfp/blackboard.hpp"
#include "tools/report/report.hpp"
#include "tools/support/address_names.hpp"

namespace s370::tools::view {
namespace {

constexpr std::size_t max_operands_shown = 8;
constexpr std::size_t max_output = 1 << 20;

/// A number for a floating-point or a fixed-point operand, and otherwise characters.
std::string meaning_of(std::span<const std::uint8_t> bytes, const core::Opcode* opcode) {
  const bool typed =
      opcode != nullptr && opcode->syntax == core::Syntax::rx && bytes.size() == opcode->boundary;
  if (typed && opcode->floating_point()) return Number::of_bytes(bytes).decimal();
  if (typed && (bytes.size() == 2 || bytes.size() == 4))
    return std::to_string(Number::of_bytes(bytes).integer());
  const bool text =
      std::ranges::all_of(bytes, [](auto byte) { return byte >= loader::ebcdic_blank; });
  return text ? fmt::format("'{}'", loader::printable(bytes)) : "";
}

std::string name_of_field(const Session& session, std::uint32_t address) {
  const std::string_view label = session.source_map().label_at(address);
  return label.empty() ? address_and_location(session.image(), address)
                       : fmt::format("{:06X} ({})", address, label);
}

void note_blackboard(const StepRecord& record, Json& step) {
  const core::Opcode& opcode = *record.effects.opcode;
  const auto [first, second] = floating_operands(record);
  const Number result =
      Number::in_register(record.after, record.effects.fields.r1, opcode.result_size);
  for (const BoardRow& row : blackboard(opcode, first, second, record.executed, result,
                                        record.after.psw.condition_code())) {
    step["board"].push_back(row.sign.empty()
                                ? Json::array({row.label, row.note})
                                : Json::array({row.label, row.note, row.sign, row.characteristic,
                                               row.carry, row.fraction, row.guard, row.lost}));
  }
}

void note_fetches(const Session& session, const StepRecord& record, Json& step) {
  for (const int i : {0, 1}) {
    const core::StorageOperand& operand = record.operands[i];
    if (!operand.fetched || operand.length == 0) continue;
    const auto bytes = record.bytes_of_operand(i);
    step["storage"].push_back({name_of_field(session, operand.address), operand.length, hex(bytes),
                               "", meaning_of(bytes, record.effects.opcode)});
  }
}

void note_stores(const Session& session, const StepRecord& record, Json& step) {
  for (auto& [address, before] : joined_stores(record.executed)) {
    const auto length = static_cast<std::uint32_t>(before.size());
    if (length == 0) continue;
    if (step["storage"].size() == max_operands_shown)
      return step["notes"].push_back("More storage changed than is shown");
    before.resize(std::min(length, StepRecord::max_operand_bytes));
    const auto after = session.machine().read(address, before.size());
    step["storage"].push_back({name_of_field(session, address), length, hex(before), hex(after),
                               meaning_of(after, record.effects.opcode)});
  }
}

}  // namespace

void Recorder::note_output(std::string_view text) {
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
  if (fresh) recording_.codes.push_back({instruction});
  return entry->second;
}

void Recorder::begin() {
  recording_.first = session_.machine().instructions();
  if (session_.model() != nullptr) {
    next_issue_ = totals_of(session_.machine()).next_issue;
    core::Schedule rest;
    forecast(session_.machine(), rest);
    auto& in_flight = recording_.passages = passages_in(rest);
    for (const auto& phase : rest.phases)
      in_flight.rbegin()[phase.age].code =
          code_of(session_.machine().instruction_at(phase.address));
  }
  add_step({{"code", 0}, {"issue", next_issue_}, {"cycles", 0}, {"writes", 0}}, false);
  session_.observe(*this);
}

void Recorder::before_step(const StepRecord& /*record*/) {
  if (session_.model() != nullptr) next_issue_ = totals_of(session_.machine()).next_issue;
}

void Recorder::after_step(const StepRecord& record, const RunResult& result) {
  const core::Executed& executed = record.executed;
  if (!executed.began) return;
  const std::size_t code = code_of(executed.instruction);
  ++recording_.codes[code].count;
  recording_.codes[code].cycles += record.cycles;
  // A step leaves out its empty lists.
  Json step{{"code", code}, {"issue", next_issue_}, {"cycles", record.cycles}, {"writes", 0}};
  for (const std::string& mark : step_marks(record)) step["notes"].push_back(mark);
  if (executed.subject)
    step["notes"].push_back("It executes " + core::disassemble(*executed.subject));
  // Exceptions 1 to 6 come before the operands are fetched. Of ASSIST's services, as of an SVC's,
  // only the changes are shown.
  if ((executed.program_interruption == 0 || executed.program_interruption > 6) &&
      record.effects.opcode->assist == core::Assist::none) {
    step["writes"] = record.effects.writes;
    note_fetches(session_, record, step);
    if (record.effects.opcode->floating_point()) note_blackboard(record, step);
  }
  note_stores(session_, record, step);
  if (session_.model() != nullptr) {
    const auto issue = std::ranges::find_if(record.schedule.phases, [](const auto& phase) {
      return phase.age == 0 && phase.what == core::Activity::issue;
    });
    if (issue != record.schedule.phases.end()) step["issue"] = issue->begin;
    recording_.passages.push_back({code});
    deal_out(session_, record.schedule, recording_.passages);
  }
  add_step(std::move(step), result.ended());
}

/// Each is its number and its parts: the hex digits, and then what the page shows beside them.
Json Recorder::changed_registers() {
  Json changes = Json::array();
  const core::Registers now = session_.machine().registers();
  const auto show = [&](unsigned number, std::vector<std::string> parts) {
    if (parts != shown_[number]) changes.push_back({number, shown_[number] = std::move(parts)});
  };
  const bool all = recording_.steps.empty();
  for (unsigned r = 0; r < 16; ++r) {
    if (all || now.gpr[r] != session_.last_step().before.gpr[r])
      show(r, {fmt::format("{:08X}", now.gpr[r]),
               std::to_string(static_cast<std::int32_t>(now.gpr[r]))});
  }
  const auto correct =
      follower_ != nullptr ? follower_->register_digits() : std::array<std::optional<double>, 4>{};
  for (unsigned i = 0; i < 4; ++i) {
    // What a register held before the window may not be known. It is then read as long.
    const unsigned known = session_.last_step().precisions.size(2 * i);
    const unsigned size = known < 4 ? 8 : known;
    const bool low_half = size == 16 && i % 2 == 1;
    const std::string digits = fmt::format("{:016X}", now.fpr[i]);
    const fpu::Hfp<fpu::Long> value{now.fpr[i]};
    // Conversion to decimal is slow, and most steps leave most registers alone.
    const Number number = Number::in_register(now, low_half ? 2 * i - 2 : 2 * i, size);
    auto& [converted, decimal] = decimals_[i];
    if (all || number.bits != converted.bits || size != converted.size)
      decimal = (converted = number).decimal();
    show(core::first_floating_register + i,
         {digits, value.negative() ? "-" : "+", fmt::format("{:02X}", value.characteristic()),
          digits.substr(2), low_half ? "" : decimal, low_half ? "low half" : number.precision(),
          correct[i] ? accuracy::digits_in_words(*correct[i]) : ""});
  }
  show(core::condition_code_register, {std::to_string(now.psw.condition_code())});
  show(psw_register,
       {fmt::format("{:016X}", now.psw.bits), fmt::format("{:X}", now.psw.program_mask())});
  return changes;
}

void Recorder::add_step(Json step, bool ended) {
  step["changes"] = changed_registers();
  step["next"] = ended ? step["code"] : Json(code_of(session_.next_instruction()));
  if (!output_.empty()) step["output"] = std::exchange(output_, {});
  recording_.steps.push_back(std::move(step));
}

Recording Recorder::finish() && {
  if (session_.model() != nullptr) {
    core::Schedule rest;
    forecast(session_.machine(), rest);
    deal_out(session_, rest, recording_.passages);
    assign_slots(recording_.passages);
  }
  return std::move(recording_);
}

}  // namespace s370::tools::view
