// BSAM and BPAM, which move a block at a time. READ and WRITE are done at once, and CHECK acts on
// what they have posted. For all three, R1 addresses the data event control block.
#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "core/supervisor/io/dcb.hpp"

namespace s370::core {
namespace {

namespace decb {
constexpr u32 type = 4;
constexpr u32 length = 6;
constexpr u32 dcb = 8;
constexpr u32 area = 12;
constexpr u32 status = 16;

constexpr u16 whole_block = 0x8000;  ///< the length is 'S'
constexpr u16 write = 0x0020;
}  // namespace decb

/// The first byte of the ECB. Its last two count the bytes that a READ has left unfilled.
enum class Posted : u8 { done = 0x7F, error = 0x41, end_of_data = 0x42 };

/// A block of spanned records is not text, so it is stored whole, as one unformatted record.
bool is_spanned(const RecordFormat& format) {
  return format.kind() == RecordFormat::variable && (format.recfm & loader::recfm::spanned) != 0;
}

u32 records_per_block(const RecordFormat& format) {
  const bool blocked =
      format.kind() == RecordFormat::fixed && (format.recfm & RecordFormat::blocked) != 0;
  return blocked ? std::max(format.blksize / format.lrecl, 1) : 1;
}

Transfer read_from_member(OpenDcb& open, std::vector<u8>& block) {
  if (open.member >= open.members->size())
    return {Transfer::Status::failed, fmt::format("READ of {} comes before FIND", open.name)};
  const RecordFormat& format = open.data_set.format;
  const auto rest = std::span{*(*open.members)[open.member].cards}.subspan(open.offset);
  if (rest.empty()) return {Transfer::Status::end_of_file};
  const auto part =
      rest.first(std::min<std::size_t>(rest.size(), records_per_block(format) * format.lrecl));
  block.assign(part.begin(), part.end());
  open.offset += part.size();
  return {};
}

Transfer read_block(Task& task, OpenDcb& open, std::vector<u8>& block) {
  if (open.members) return read_from_member(open, block);
  const DataDefinition& data_set = open.data_set;
  const RecordFormat& format = data_set.format;
  if (is_spanned(format))
    return task.devices.read(data_set.unit, Form::unformatted, format.blksize, block);
  // A line has lost its trailing blanks, which a FORMAT may ask for.
  const bool padded = format.kind() == RecordFormat::fixed ||
                      (format.kind() == RecordFormat::undefined && task.statements != nullptr &&
                       task.statements->holds_lines(data_set.unit));
  for (u32 count = 0; count < records_per_block(format); open.records_in_last_block = ++count) {
    std::vector<u8> record;
    Transfer transfer = task.devices.get_record(data_set, record);
    if (transfer.status == Transfer::Status::end_of_file && count != 0)
      return task.devices.move(data_set.unit, Motion::backspace);  // the next READ meets the end
    if (transfer.status != Transfer::Status::complete) return transfer;
    if (padded || record.size() > format.room()) record.resize(format.room(), ebcdic_blank);
    if (format.kind() == RecordFormat::variable)
      record = loader::with_descriptor(loader::with_descriptor(record));  // a block of one record
    block.insert(block.end(), record.begin(), record.end());
  }
  return {};
}

Transfer write_block(Task& task, OpenDcb& open, u32 area, u32 length) {
  const RecordFormat& format = open.data_set.format;
  const bool variable = format.kind() == RecordFormat::variable;
  if (variable) length = descriptor_at(task, area).length;
  const auto faulty = [&] {
    return Transfer{
        Transfer::Status::failed,
        fmt::format("WRITE to {}: the block at {:06X} has a wrong length, {}, for LRECL={} "
                    "and BLKSIZE={}",
                    open.name, area, length, format.lrecl, format.blksize)};
  };
  if (length > loader::max_block_size) return faulty();
  if (is_spanned(format))
    return task.devices.write(open.data_set.unit, Form::unformatted,
                              task.machine.read(area, length));
  const u32 skipped = variable ? Descriptor::size : 0;
  for (u32 at = skipped, count = 0; at < length; open.records_in_last_block = ++count) {
    const u32 size = variable                               ? descriptor_at(task, area + at).length
                     : format.kind() == RecordFormat::fixed ? format.lrecl
                                                            : length;
    if (size < skipped || at + size > length) return faulty();
    Transfer transfer = task.devices.put_record(
        open.data_set, task.machine.read(area + at + skipped, size - skipped));
    if (transfer.status != Transfer::Status::complete) return transfer;
    at += size;
  }
  return {};
}

void read_or_write(Task& task, u32 decb_at, u32 address, OpenDcb& open) {
  const u16 type = task.fetch<u16>(decb_at + decb::type);
  const bool writes = (type & decb::write) != 0;
  if (writes ? !open.output : !open.input) {
    abend(0x001, "{}: the DCB at {:06X} ({}) is not open for {}", writes ? "WRITE" : "READ",
          address, open.name, writes ? "output" : "input");
  }
  const u32 area = task.fetch<u32>(decb_at + decb::area) & address_mask;
  const bool own_length =
      open.data_set.format.kind() == RecordFormat::undefined && (type & decb::whole_block) == 0;
  const u32 length = task.fetch<u16>(own_length ? decb_at + decb::length : address + dcb::blksize);
  std::vector<u8> block;
  const Transfer transfer =
      writes ? write_block(task, open, area, length) : read_block(task, open, block);
  if (transfer.status == Transfer::Status::interrupted) return check_transfer(transfer);
  open.ended = transfer.status == Transfer::Status::end_of_file;
  if (block.size() > length) block.resize(length);
  task.store(area, block);
  if (transfer.status == Transfer::Status::failed) open.failure = transfer.cause;
  const u8 flags = task.fetch<u8>(address + dcb::oflgs) & ~dcb::last_was_write;
  task.set(address + dcb::oflgs, static_cast<u8>(writes ? flags | dcb::last_was_write : flags));
  const Posted posted = transfer.status == Transfer::Status::complete ? Posted::done
                        : transfer.status == Transfer::Status::failed ? Posted::error
                                                                      : Posted::end_of_data;
  const u32 residue = writes ? 0 : length - static_cast<u32>(block.size());
  task.store(decb_at, bytes_of(u32{static_cast<u8>(posted)} << 24 | residue));
  task.store(decb_at + decb::status, bytes_of(task.access_routines + access_routine::status));
}

void check(Task& task, u32 decb_at, u32 address, const OpenDcb& open) {
  constexpr u32 residue_in_status = 14;
  task.set(task.access_routines + access_routine::status + residue_in_status,
           task.fetch<u16>(decb_at + 2));
  const auto posted = static_cast<Posted>(task.fetch<u8>(decb_at));
  if (posted == Posted::end_of_data) return end_of_data(task, address, "READ");
  // SYNAD is not entered: it would ask SYNADAF for the cause, which the abend gives.
  if (posted == Posted::error) abend(0x001, "{}", open.failure);
}

OpenDcb& basic_dcb(Task& task, u32 address, bool needs_members = false) {
  address &= address_mask;
  const auto found = task.dcbs.find(address);
  if (found == task.dcbs.end() || !found->second.basic || (needs_members && !found->second.members))
    abend(0x001, "the DCB at {:06X} is not open for READ or WRITE", address);
  return found->second;
}

void go_to_member(Task& task, OpenDcb& open, std::size_t member) {
  const bool found = open.members && member < open.members->size();
  task.gpr(15) = found ? 0 : 4;
  if (!found) return;
  open.member = member;
  open.offset = 0;
}

}  // namespace

void basic_access(Task& task) {
  const u32 routine = task.state().address - 2 - task.access_routines;
  const u32 r1 = task.gpr(1) & address_mask;
  const bool positions = routine == access_routine::point || routine == access_routine::note;
  const u32 address = positions ? r1 : task.fetch<u32>(r1 + decb::dcb) & address_mask;
  OpenDcb& open = basic_dcb(task, address);
  if (routine == access_routine::check) return check(task, r1, address, open);
  if (!positions) return read_or_write(task, r1, address, open);
  if (routine == access_routine::note || !open.members) {
    abend(0x001, "{} of {} is not supplied by this supervisor",
          routine == access_routine::note ? "NOTE" : "POINT", open.name);
  }
  // R0 addresses a TTR from BLDL, whose track is the member's number.
  go_to_member(task, open, task.fetch<u16>(task.gpr(0)));
}

/// R1 is the DCB's address, negated, and R0 addresses the name. R15 is 4 if it is not found.
void find_member(Task& task) {
  OpenDcb& open = basic_dcb(task, -task.gpr(1), /*needs_members=*/true);
  go_to_member(task, open, open.member_named(name_of(task.machine.read(task.gpr(0), 8))));
}

/// R1 addresses the DCB.
void backspace_block(Task& task) {
  OpenDcb& open = basic_dcb(task, task.gpr(1));
  task.gpr(15) = open.members ? 4 : 0;
  const u32 count =
      std::exchange(open.ended, false)
          ? 1
          : std::exchange(open.records_in_last_block, records_per_block(open.data_set.format));
  for (u32 i = 0; i < count && !open.members; ++i)
    check_transfer(task.devices.move(open.data_set.unit, Motion::backspace));
}

}  // namespace s370::core
