#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "tools/program/locations.hpp"
#include "tools/report/report.hpp"
#include "tools/support/address_names.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

constexpr std::pair<std::string_view, std::string_view> advice[] = {
    {"0C1",
     "These bytes are no instruction. Look for a branch to a wrong address, a run on into\n"
     "data, or a store over the code."},
    {"0C2",
     "Only the supervisor may use this instruction, and a deck runs in problem state.\n"
     "Channel I/O and address translation are not simulated in either state."},
    {"0C3", "The subject of EX is another EX."},
    {"0C4",
     "The first 4 KiB are the supervisor's. A store there usually means that a base register\n"
     "or a pointer is zero."},
    {"0C5",
     "The address is beyond the end of storage. Look for a register that was never set, or\n"
     "give a larger --storage."},
    {"0C6",
     "A register number is wrong for the instruction, or an address is off its boundary. For MP\n"
     "and DP, operand 2 must be shorter than operand 1, and at most 8 bytes."},
    {"0C7",
     "Packed decimal needs digits 0-9 and a last half-byte of A-F. Look for a field that was\n"
     "never set, or has the wrong length. MP also needs leading zeros in operand 1."},
    {"0C8", "The result does not fit. Its last bits have been stored."},
    {"0C9",
     "The divisor is zero, or the result does not fit 32 bits. A dividend fills an even-odd\n"
     "pair: SRDA by 32 extends its sign."},
    {"0CA", "The result has more digits than operand 1. Its last digits have been stored."},
    {"0CB", "The divisor is zero, or the quotient does not fit operand 1."},
    {"0CC",
     "The result is beyond about 7.2E75. It has been stored with a characteristic 128 too small."},
    {"0CD",
     "The result is below about 5.4E-79. It has been stored with a characteristic 128 too large.\n"
     "With program-mask bit 2 (X'2') off it would be a true zero."},
    {"0CE",
     "The sum has a zero fraction. With the last program-mask bit (X'1') off it would be a\n"
     "true zero."},
    {"0CF", "The divisor's fraction is zero. Operand 1 is unchanged."},
};

/// The registers and storage that the instruction names, one to a line.
std::vector<std::string> operand_lines(const Session& session, const StepRecord& step) {
  if (step.effects.opcode == nullptr) return {};
  const core::Opcode& opcode = *step.effects.opcode;
  std::vector<std::string> lines;
  const auto add_register = [&](unsigned r, unsigned reserved, unsigned size) {
    if ((r & reserved) != 0) {
      const char* rule = size == 0 ? "even" : size == 16 ? "0 or 4" : "0, 2, 4 or 6";
      lines.push_back(fmt::format("register {} is not allowed here: it must be {}", r, rule));
    } else if (size != 0) {
      const Number value = Number::in_register(step.before, r, size);
      lines.push_back(fmt::format("F{} = {}", r, value.hex_and_decimal()));
    } else {
      for (unsigned each = r; each <= r + reserved; ++each) {
        lines.push_back(fmt::format("R{} = {:08X} ({})", each, step.before.gpr[each],
                                    static_cast<std::int32_t>(step.before.gpr[each])));
      }
    }
  };
  const auto add_storage = [&](std::string_view name, int operand) {
    const auto bytes = step.bytes_of_operand(operand);
    const std::uint32_t length = step.operands[operand].length;
    std::string& line = lines.emplace_back(fmt::format(
        "{} at {}", name, address_and_location(session.image(), step.operands[operand].address)));
    if (length != 0) line += " = " + hex(bytes);
    if (length > bytes.size()) line += fmt::format("... ({} bytes)", length);
    if (opcode.floating_point()) line += fmt::format(" ({})", Number::of_bytes(bytes).decimal());
  };

  using enum core::Syntax;
  const auto has_syntax = [&](auto... any) { return ((opcode.syntax == any) || ...); };
  const core::Fields& f = step.effects.fields;
  if (has_syntax(r1, rr, rx, rs, shift))
    add_register(f.r1, opcode.reserved >> 4, opcode.result_size);
  if (has_syntax(rr) && f.r2 != f.r1) add_register(f.r2, opcode.reserved & 15, opcode.operand_size);
  if (has_syntax(shift))
    lines.push_back(fmt::format("shift count {}", step.operands[0].address & 63));
  if (has_syntax(rx, rs)) add_storage("operand 2", 0);
  if (has_syntax(si, s)) add_storage("operand", 0);
  if (has_syntax(assist)) add_storage("area", 0);
  if (has_syntax(ss, ss_two, ss_round)) {
    add_storage("operand 1", 0);
    if (step.operands[1].length != 0) add_storage("operand 2", 1);
  }
  return lines;
}

/// The instruction, and its operands as they are now. If it completed, its result has replaced the
/// first.
std::string with_operands(const Session& session, const core::Instruction& instruction,
                          std::size_t width) {
  StepRecord step;
  step.before = session.machine().registers();
  core::describe(step, session.machine(), instruction, instruction);
  std::string text = StepLayout{session, width}.alone("  ", instruction);
  for (const std::string& line : operand_lines(session, step))
    text += wrapped(fmt::format("    {}", line), width, 6);
  return text;
}

/// Follows the save areas back from R13, and names each call that has a source line. A routine
/// without source may still be using its caller's area.
std::string calling_lines(const Session& session, std::uint32_t address, std::size_t width) {
  constexpr int max_depth = 20;
  constexpr std::string_view called = "  called from ";
  const auto word = [&](std::uint32_t at) { return word_at(session.machine(), at); };
  std::string text;
  const auto name_call = [&](std::uint32_t link) {
    const auto* line = session.source_map().line_at((link - 2) & core::address_mask);
    if (line != nullptr && link >> 24 != 0xFF)  // X'FF' marks a call that has returned
      text += fmt::format("{}{}\n", called, cited_within(*line, width - called.size()));
  };
  std::uint32_t area = session.machine().registers().gpr[13];
  if (session.source_map().line_at(address) != nullptr) {
    area = word(area + 4);
  } else if (section_at(session.image(), address) == fortran::fiocs_name) {
    if (const auto ibcom = address_of_symbol(session.program(), fortran::ibcom_name)) {
      const fortran::IoStatement statement =
          fortran::current_io_statement(session.machine(), *ibcom);
      name_call(statement.return_address);
      area = word(statement.save_area + 4);
    }
  }
  std::set<std::uint32_t> seen;
  for (int depth = 0; depth < max_depth && area != 0 && seen.insert(area).second; ++depth) {
    name_call(word(area + 12));
    area = word(area + 4);
  }
  return text;
}

/// The completion code in words, the failing instruction, its operands, and the likely cause.
std::string abend_report(const Session& session, const core::Ending& ending, std::size_t width) {
  const bool system = !ending.abend.empty() && !ending.abend.starts_with('U');
  std::string text = ending.abend.empty() ? fmt::format("Stopped: {}\n", ending.cause)
                                          : fmt::format("ABEND {}{}: {}\n", system ? "S" : "",
                                                        ending.abend, ending.cause);
  if (!ending.instruction) return text;
  if (ending.instruction->address % 2 != 0) {
    return text + fmt::format("  The program branched to the odd address {}.\n",
                              address_and_location(session.image(), ending.instruction->address));
  }
  const core::Flow flow = core::flow_of(*ending.instruction);
  text += with_operands(session, *ending.instruction, width);
  if (flow == core::Flow::execute) {
    text += "  which executes\n" +
            with_operands(session, core::effective(session.machine(), *ending.instruction), width);
  }
  text += calling_lines(session, ending.instruction->address, width);
  if (flow == core::Flow::supervisor_call) return text;
  for (const auto& [code, words] : advice) {
    if (code == ending.abend) text += fmt::format("{}\n", words);
  }
  return text;
}

}  // namespace

std::string last_instructions(const Session& session, std::size_t width) {
  const auto instructions = core::recent_instructions(session.machine());
  if (instructions.empty()) return {};
  std::string text =
      fmt::format("The last {}, oldest first:\n", counted(instructions.size(), "instruction"));
  StepLayout layout{session, width};
  for (const core::Instruction& each : instructions) text += layout.listed("  ", each);
  return text;
}

std::string ending_report(const Session& session, const core::Ending& ending, std::size_t width) {
  using enum core::Ending::Status;
  if (ending.status == abend) return abend_report(session, ending, width);
  if (ending.status == wait) return "Disabled wait\n";
  if (ending.status == returned) {
    const std::int32_t code = session.return_code(ending);
    const bool unset = static_cast<std::uint32_t>(code) == session.image().entry;
    return fmt::format("Returned with code {}{}\n", code,
                       unset ? " (R15 still holds the entry address; SR 15,15 clears it)" : "");
  }
  return fmt::format("Stopped: {}. Next:\n{}", ending.cause,
                     StepLayout{session, width}.alone("  ", session.next_instruction()));
}

}  // namespace s370::tools
