#include "tools/accuracy/follower.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "tools/accuracy/functions.hpp"
#include "tools/accuracy/moves.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::accuracy {
namespace {

using Part = LibraryMap::Part;

class ShadowMachine : public Follower {
 public:
  explicit ShadowMachine(Session& session)
      : machine_(session.machine()),
        precisions_(session.last_step().precisions),
        library_(session.image()) {}

  core::StepDetail needs() const override { return {.cycles = false}; }

  void before_step(const StepRecord& step) override {
    part_ = library_.part_at(step.instruction.address);
    if (part_ == Part::program || machine_.instructions() == 0) caller_ = step.instruction;
    if (part_ == Part::library && !call_) enter_function(step);
    if (!step.effects.valid) return;
    if (step.effects.opcode->flow == core::Flow::supervisor_call) {
      note_conversion(step);
    } else if (part_ == Part::formatter) {
      note_formatting(step);
    }
  }

  void after_step(const StepRecord& now, const RunResult& /*result*/) override {
    const bool completed = now.completed();
    if (completed && (now.effects.writes & core::condition_code_set) != 0) decisions_.settle();
    if (completed && now.effects.opcode->floating_point()) {
      follow_floating_point(now);
    } else {
      if (completed && now.effects.opcode->flow == core::Flow::condition)
        decisions_.branched(now.effects.fields.r1);
      completed ? moves_.follow(now) : moves_.forget(now);
      // The supervisor may set a register, as CFD does.
      for (unsigned i = 0; i < 4; ++i) {
        if (now.before.fpr[i] != now.after.fpr[i]) unit_.set(2 * i, 8, nullptr);
      }
    }
    unit_.take_fix_up(now.after, false);
    if (call_ && now.after.psw.address() == call_->return_address) leave_function(*call_, now);
    tags_.tidy();
  }

  std::array<std::optional<double>, 4> register_digits() override {
    std::array<std::optional<double>, 4> digits;
    for (unsigned i = 0; i < 4; ++i) {
      if (const auto value = unit_.final_value(2 * i)) digits[i] = digits_of(*value);
    }
    return digits;
  }

  Findings findings(std::span<const ShownStorage> fields) override {
    unit_.take_fix_up(machine_.registers(), true);
    decisions_.settle();
    Findings found;
    for (const ShownStorage& field : fields) read_shown(field, found);
    for (const auto& [address, printed] : printed_)
      found.printed.push_back({address, printed.count, printed.from, reading_of(printed.worst)});
    std::ranges::stable_sort(found.printed, {},
                             [](const Printed& each) { return each.reading.correct_digits; });
    // Registers are mostly scratch where the results are known to be elsewhere; F0 is less so.
    const double weight = !printed_.empty() ? 0 : fields.empty() ? 1 : 0.1;
    for (unsigned i = 0; i < 4; ++i) {
      const auto value = unit_.final_value(2 * i);
      if (!value) continue;
      found.registers[i] = reading_of(*value);
      const bool low_half = value->bits.size == 16 && i % 2 == 1;
      // A value that is nothing but error is a correction term, unless it is the answer.
      const bool correction = i != 0 && value->precise.is_zero();
      if (weight != 0 && !low_half)
        ledger_.charge(*value, weight * (i == 0 ? 2 : correction ? 0.001 : 1));
    }
    ledger_.report(found);
    return found;
  }

 private:
  static constexpr auto significance = static_cast<std::uint16_t>(fpu::Exception::significance);

  struct Call {
    const LibraryEntry* entry;
    std::vector<Shadow> arguments;
    std::uint32_t return_address;
    std::uint32_t site;
  };
  struct Output {
    std::uint64_t count = 0;
    std::uint32_t from = 0;
    double digits = 0;
    Shadow worst;
  };

  /// What happens within the library is blamed on the call.
  void follow_floating_point(const StepRecord& step) {
    const core::Instruction& blamed = part_ == Part::program ? step.effective : caller_;
    const std::uint16_t interruption = step.executed.program_interruption;
    if (call_ || part_ == Part::formatter) {
      unit_.pass_over(step);
    } else if (interruption == 0 || interruption == significance) {
      unit_.follow(step, blamed);
    } else {
      unit_.await_fix_up(step, blamed);
    }
    if (interruption != 0) moves_.forget(step);
  }

  void enter_function(const StepRecord& step) {
    const LibraryEntry* entry = library_.entry_at(step.instruction.address);
    if (entry == nullptr) return;
    const auto& gpr = step.before.gpr;
    call_ = {entry, {}, gpr[14] & core::address_mask, ledger_.site_of(caller_)};
    const auto take = [&](std::uint32_t place) {
      call_->arguments.push_back(unit_.in_storage(place, entry->size));
    };
    take(word_at(machine_, gpr[1]));
    if (entry->arguments == Arguments::two) take(word_at(machine_, gpr[1] + 4));
    if (entry->arguments == Arguments::complex) take(word_at(machine_, gpr[1]) + entry->size);
  }

  void leave_function(const Call& call, const StepRecord& step) {
    const unsigned size = call.entry->size;
    for (unsigned part = 0; part < call.entry->parts; ++part) {
      const ShadowOperation operation{ledger_, call.site,
                                      Number::in_register(step.after, 2 * part, size)};
      const Shadow result = apply(*call.entry, part, operation, call.arguments);
      unit_.set(2 * part, size, &result);
      precisions_.set(2 * part, size);  // the function's type, whatever its last instruction was
    }
    call_.reset();
  }

  /// The service CTD prints a value.
  void note_conversion(const StepRecord& step) {
    constexpr std::uint8_t ctd = 170;
    const std::uint32_t list = step.before.gpr[1];
    const std::uint32_t type = word_at(machine_, list) & 0xFF;
    if (step.effects.fields.r1 != ctd || (type != 2 && type != 4 && type != 6)) return;
    const unsigned size = 2U << type / 2;
    const std::uint32_t place = word_at(machine_, list + 4) & core::address_mask;
    if (place >= 16) return print(unit_.in_storage(place, size), place);
    if (place < 8 && place % (size == 16 ? 4 : 2) == 0) print(unit_.in_register(place, size), 0);
  }

  /// FORTRAN's formatter prints a value when it first fetches it for a caller.
  void note_formatting(const StepRecord& step) {
    for (const auto& [address, length, fetched, stored] : step.operands) {
      if (!fetched || length == 0) continue;
      std::array<Tag, 8> tags{};
      tags_.read(address, tags);
      const Shadow* value = tags_.find(tags);
      if (value == nullptr || library_.part_at(address) != Part::program) continue;
      if (std::exchange(last_printed_, {caller_.address, address, tags[0]}) !=
          std::array{caller_.address, address, tags[0]})
        print(*value, address);
    }
  }

  void print(const Shadow& value, std::uint32_t from) {
    ledger_.charge(value, 1);
    Output& output = printed_[caller_.address];
    const double digits = digits_of(value);
    if (output.count++ == 0 || digits < output.digits) output = {output.count, from, digits, value};
  }

  void read_shown(const ShownStorage& field, Findings& found) {
    std::array<Tag, 16> tags{};
    tags_.read(field.address, tags);
    const Shadow* there = tags_.find(tags);
    const unsigned size = field.size != 0 ? field.size : there != nullptr ? there->bits.size : 4;
    for (std::uint32_t i = 0; i < field.count; ++i) {
      const std::uint32_t address = (field.address + i * size) & core::address_mask;
      const Shadow value = unit_.in_storage(address, size);
      ledger_.charge(value, 1);
      found.storage.push_back(
          {field.count == 1 ? field.name : fmt::format("{}({})", field.name, i + 1), address,
           reading_of(value)});
    }
  }

  const core::Machine& machine_;
  core::Precisions& precisions_;
  LibraryMap library_;
  Tags tags_;
  Ledger ledger_;
  Decisions decisions_{ledger_};
  FloatingUnit unit_{machine_, precisions_, tags_, ledger_, decisions_};
  Moves moves_{tags_};

  Part part_ = Part::program;
  core::Instruction caller_;  ///< the last instruction outside the library
  std::optional<Call> call_;
  std::map<std::uint32_t, Output> printed_;  ///< by the caller's address
  std::array<std::uint32_t, 3> last_printed_{};
};

}  // namespace

ShownStorage parse_shown(const Session& session, const std::string& text) {
  constexpr std::uint64_t max_numbers = 10'000;
  const std::size_t comma = std::min(text.find(','), text.size());
  ShownStorage field{upper_case(text.substr(0, comma)),
                     session.parse_address(text.substr(0, comma))};
  if (comma == text.size()) return field;
  std::string type = upper_case(text.substr(comma + 1));
  field.size = type.ends_with('E') ? 4 : type.ends_with('D') ? 8 : type.ends_with('L') ? 16 : 0;
  if (field.size != 0) type.pop_back();
  const std::uint64_t count = type.empty() ? 1 : parse_count(type).value_or(0);
  if (field.size == 0 || count == 0 || count > max_numbers) {
    throw Failure(
        fmt::format("--show {}: after the comma, give E, D or L, or up to {} of one, such as 10E",
                    text, max_numbers));
  }
  field.count = static_cast<std::uint32_t>(count);
  return field;
}

std::unique_ptr<Follower> Follower::of(Session& session) {
  auto follower = std::make_unique<ShadowMachine>(session);
  session.observe(*follower);
  return follower;
}

}  // namespace s370::tools::accuracy
