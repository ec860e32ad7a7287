// GET and PUT. R1 addresses the DCB, and in move mode R0 the program's area. R1 comes back with
// the address of the record.
#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/supervisor/io/dcb.hpp"

namespace s370::core {
namespace {

constexpr u32 input_error = 0x80000000;
constexpr u32 output_error = 0x40000000;
constexpr u8 eropt_accept = 0x80;
constexpr u8 eropt_skip = 0x40;

/// Zero if the DCB names none.
u32 routine_at(const Task& task, u32 field) {
  const u32 address = task.fetch<u32>(field) & address_mask;
  return address > 1 ? address : 0;
}

/// As under z390, GET and PUT also serve a sequential DCB with MACRF=R or W.
void require_open(const Task& task, u32 address, bool output) {
  const auto found = task.dcbs.find(address);
  if (found != task.dcbs.end() && !found->second.members &&
      (output ? found->second.output : found->second.input))
    return;
  const std::string name = dd_name(task, address);
  abend(0x001, "{}: the DCB at {:06X}{} is not open for {}", output ? "PUT" : "GET", address,
        name.empty() ? "" : " (" + name + ")", output ? "output" : "input");
}

/// A failure goes to the SYNAD routine, if there is one.
void after_transfer(Task& task, u32 address, const Transfer& transfer, u32 error) {
  const u32 routine = routine_at(task, address + dcb::synad);
  if (transfer.status != Transfer::Status::failed || routine == 0) return check_transfer(transfer);
  task.devices.note_failed_transfer(transfer.cause);
  task.error_exit = take_dcb_exit(task, routine, error | address, access_routine::after_error_exit);
  task.error_exit->entry = address;
  task.error_exit->cause = transfer.cause;
}

void get_from(Task& task, u32 address) {
  require_open(task, address, false);
  OpenDcb& open = task.dcbs[address];
  if (open.ended)
    abend(0x001, "GET after the end of {}; CLOSE and OPEN start it again", dd_name(task, address));
  std::vector<u8> record;
  const Transfer transfer = task.devices.get_record(open.data_set, record);
  if (transfer.status == Transfer::Status::interrupted) return check_transfer(transfer);
  open.ended = transfer.status == Transfer::Status::end_of_file;
  if (open.ended) return end_of_data(task, address, "GET");

  // Even a faulty record is delivered, since EROPT=ACC accepts it.
  const RecordFormat& format = open.data_set.format;
  if (format.kind() == RecordFormat::fixed || record.size() > format.room())
    record.resize(format.room(), ebcdic_blank);
  if (format.kind() == RecordFormat::variable) record = loader::with_descriptor(record);
  if (format.kind() != RecordFormat::fixed)
    task.set(address + dcb::lrecl, static_cast<u16>(record.size()));
  task.gpr(1) = open.locate ? open.buffer : task.gpr(0) & address_mask;
  task.store(task.gpr(1), record);
  after_transfer(task, address, transfer, input_error);
}

/// The SYNAD routine has returned, and EROPT decides.
void after_error_exit(Task& task) {
  const auto exit = std::exchange(task.error_exit, std::nullopt);
  if (!exit) abend(0x001, "a SYNAD routine has returned, but nothing waits for it");
  leave_dcb_exit(task, *exit);
  const u8 option = task.fetch<u8>(exit->entry + dcb::eropt);
  if ((option & eropt_accept) != 0) return;
  const auto open = task.dcbs.find(exit->entry);
  if ((option & eropt_skip) != 0 && open != task.dcbs.end() && !open->second.output)
    return get_from(task, exit->entry);
  abend(0x001, "{}", exit->cause);
}

/// The data of the record at `area`. Its length is LRECL, or in its descriptor word.
std::vector<u8> take_record(Task& task, u32 address, OpenDcb& open, u32 area) {
  const RecordFormat& format = open.data_set.format;
  const bool variable = format.kind() == RecordFormat::variable;
  const u32 skipped = variable ? Descriptor::size : 0;
  const u32 length = variable                               ? descriptor_at(task, area).length
                     : format.kind() == RecordFormat::fixed ? format.lrecl
                                                            : task.fetch<u16>(address + dcb::lrecl);
  ++open.records;
  if (length < skipped || length - skipped > format.room()) {
    abend(0x002, "PUT to {}: record {} has a length of {}, and the DCB allows {} to {}",
          dd_name(task, address), open.records, length, skipped, format.room() + skipped);
  }
  std::vector<u8> record = task.machine.read(area + skipped, length - skipped);
  if (open.own_format.recfm == loader::recfm::text) {  // PC/370's record ends at its line end
    constexpr u8 line_ends[] = {0x0D, 0x25, 0x0A};
    record.erase(std::ranges::find_first_of(record, line_ends), record.end());
  }
  return record;
}

}  // namespace

/// EODAD gets the program's registers, with R14 just after the GET. Under z390, whose programs
/// have RECFM=FT, R14 stays as it was.
void end_of_data(Task& task, u32 address, std::string_view macro) {
  const u32 routine = routine_at(task, address + dcb::eodad);
  if (routine == 0) {
    abend(0x337, "{} has reached the end of {}, whose DCB has no EODAD", macro,
          dd_name(task, address));
  }
  const bool keeps_r14 = (task.dcbs[address].own_format.recfm & loader::recfm::text) != 0;
  const bool called = task.state().address - task.access_routines < access_routine::status;
  if (!keeps_r14 && !called) task.gpr(14) = task.state().address;
  continue_at(task, routine);
}

DcbExit take_dcb_exit(Task& task, u32 routine, u32 r1, u32 back) {
  DcbExit exit{task.machine.registers().gpr, task.state().address};
  task.gpr(1) = r1;
  call_routine(task, routine, task.access_routines + back);
  return exit;
}

void leave_dcb_exit(Task& task, const DcbExit& exit) {
  std::ranges::copy(exit.gpr, task.state().gpr.begin());
  continue_at(task, exit.address);
}

void get_next_record(Task& task) {
  if (task.state().address == task.access_routines + access_routine::after_error_exit + 2)
    return after_error_exit(task);
  get_from(task, task.gpr(1) & address_mask);
}

void put_next_record(Task& task) {
  const u32 address = task.gpr(1) & address_mask;
  require_open(task, address, true);
  OpenDcb& open = task.dcbs[address];
  const u32 area = open.locate ? open.buffer : task.gpr(0) & address_mask;
  task.gpr(1) = area;
  if (open.locate && !std::exchange(open.buffer_given, true)) return;
  const std::vector<u8> record = take_record(task, address, open, area);
  after_transfer(task, address, task.devices.put_record(open.data_set, record), output_error);
}

void write_located_record(Task& task, u32 address, OpenDcb& open) {
  if (!std::exchange(open.buffer_given, false)) return;
  const std::vector<u8> record = take_record(task, address, open, open.buffer);
  check_transfer(task.devices.put_record(open.data_set, record));
}

}  // namespace s370::core
