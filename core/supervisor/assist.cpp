// ASSIST's instructions for input, output and conversion.
#include <string>
#include <vector>

#include <fmt/format.h>

#include "core/cpu/step.hpp"
#include "core/isa/opcode.hpp"
#include "core/supervisor/services.hpp"
#include "loader/records/format.hpp"
#include "loader/text/encoding.hpp"

namespace s370::core {
namespace {

/// XDECI takes a sign and 1 to 9 digits, XHEXI 1 to 8 hex digits. Anything else sets condition
/// code 3. R1 is left after what was read.
void scan_number(Task& task, unsigned r1, u32 address, bool hex) {
  const u32 limit = address + storage_size;
  const auto next = [&] {
    return loader::from_ebcdic(address != limit ? task.fetch<u8>(address) : 0);
  };
  const auto digit = [&] {
    return loader::hex_digit(next()) < (hex ? 16 : 10) ? loader::hex_digit(next()) : -1;
  };
  while (next() == ' ') ++address;
  const bool negative = !hex && next() == '-';
  if (negative || (!hex && next() == '+')) ++address;
  u32 value = 0;
  u32 count = 0;
  for (; digit() >= 0 && (!hex || count < 8); ++address, ++count)
    value = value * (hex ? 16 : 10) + digit();
  if (count == 0 || count > 9) {
    task.state().condition.set(3);
  } else {
    task.gpr(r1) = negative ? -value : value;
    task.state().condition.set_by_sign(static_cast<i32>(task.gpr(r1)));
  }
  task.gpr(1) = address & address_mask;
}

void read_card(Task& task, unsigned unit, u32 address, u32 length) {
  std::vector<u8> card;
  const Transfer transfer = task.devices.read(unit, Form::formatted, length, card);
  check_transfer(transfer);
  task.state().condition.set(transfer.status == Transfer::Status::end_of_file ? 1 : 0);
  if (transfer.status == Transfer::Status::end_of_file) return;
  card.resize(length, ebcdic_blank);
  task.store(address, card);
}

/// XGET and XPUT. R1 addresses a DD name. Programs for z390 give none, and then the DD name is XGET
/// or XPUT. A length of zero closes the file. Condition code 3 if it cannot be opened.
void transfer_by_name(Task& task, const Opcode& opcode, u32 address, u32 length) {
  const std::vector<u8> field = task.machine.read(task.gpr(1) & address_mask, 8);
  std::string name = name_of(field);
  if (name.empty() || name.find('?') != std::string::npos || (name[0] >= '0' && name[0] <= '9'))
    name = opcode.mnemonic;
  task.state().condition.set(0);
  if (length == 0) {
    task.assist_files.erase(name);
    return;
  }
  const bool input = opcode.assist == Assist::get;
  if (!task.assist_files.contains(name)) {
    const auto opened = task.devices.open_data_set(name, input ? Access::input : Access::output);
    if (!opened) {
      task.state().condition.set(3);
      return;
    }
    task.assist_files[name] = {*opened, input};
  }
  const auto& [file, for_input] = task.assist_files[name];
  if (for_input != input) {
    abend(0x001, "{} finds {} open for {}; a length of 0 closes it", opcode.mnemonic, name,
          for_input ? "input" : "output");
  }
  if (input) return read_card(task, file.unit, address, length);
  const auto control = static_cast<u8>(file.format.recfm & RecordFormat::asa_control);
  check_transfer(
      task.devices.put_record({file.unit, {control}}, task.machine.read(address, length)));
}

}  // namespace

void expect_assist(Supervisor& supervisor) { supervisor.task().assist_expected = true; }

void serve_assist(Task& task, const Instruction& given) {
  // On a real machine these are operation exceptions, and a program may count on that.
  constexpr auto operation = static_cast<u16>(Check::operation);
  if (!task.assist_expected && has_program_exit(task, operation)) {
    note_program_interruption(task.state(), operation, given.length());
    enter_program_exit(task);
    return;
  }
  const Instruction instruction = subject_of(task.state(), given).value_or(given);
  const Opcode& opcode = *find_opcode(instruction);
  const Fields fields = decode_fields(Syntax::rx, instruction.bytes.data());
  const Cpu cpu{&task.state()};
  const u32 address = cpu.indexed_address(fields);
  const u32 given_length = cpu.second_address(fields);
  // A length of zero means R0, if that can be a length.
  const u32 length =
      given_length == 0 && task.gpr(0) <= loader::max_block_size ? task.gpr(0) : given_length;

  switch (opcode.assist) {
    case Assist::decimal_out:
      return task.store(address, ebcdic_of(fmt::format("{:12}", cpu.signed_gpr(fields.r1))));
    case Assist::hex_out:
      return task.store(address, ebcdic_of(fmt::format("{:08X}", cpu.gpr(fields.r1))));
    case Assist::decimal_in:
    case Assist::hex_in:
      scan_number(task, fields.r1, address, opcode.assist == Assist::hex_in);
      break;
    case Assist::get:
    case Assist::put: return transfer_by_name(task, opcode, address, given_length);
    case Assist::read: return read_card(task, Devices::reader, address, length);
    case Assist::print:
    case Assist::punch: {
      std::vector<u8> line = task.machine.read(address, length);
      if (opcode.assist == Assist::punch) line.insert(line.begin(), ebcdic_blank);
      return check_transfer(task.devices.write(Devices::printer, Form::formatted, line));
    }
    case Assist::dump_registers: task.devices.dump_registers(task.machine.registers()); break;
    case Assist::dump_storage:
      task.devices.dump_storage(address, task.machine.read(address, length));
      break;
    case Assist::limit_dump:  // it bounds the storage in a final dump, and s370's shows none
    case Assist::none: break;
  }
}

}  // namespace s370::core
