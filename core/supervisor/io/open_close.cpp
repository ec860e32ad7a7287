// OPEN and CLOSE. R1 addresses a list of words, each an option byte and the address of a DCB.
#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "core/supervisor/io/dcb.hpp"

namespace s370::core {
namespace {

constexpr u32 last_entry = 0x80000000;
constexpr u32 max_list_bytes = 4 * 255;
constexpr u32 open_flag = 0x10000000;
constexpr u8 physical_sequential = 0x40;
constexpr u8 partitioned = 0x02;
constexpr u8 open_exit_code = 5;

// MACRF has a byte for input, then one for output.
constexpr u16 macrf_excp = 0x8000;
constexpr u16 macrf_basic = 0x2020;  ///< READ or WRITE
constexpr u16 macrf_queued = 0x4040;
constexpr u16 macrf_locate = 0x08;
constexpr u16 macrf_bare_put = 0x0040;  ///< PC/370's MACRF=P, whose OPEN has no options

// The options of OPEN, and of CLOSE.
constexpr u32 option_inout = 3;
constexpr u32 option_outin = 7;
constexpr u32 option_leave = 0x30000000;

RecordFormat format_in(const Task& task, u32 address) {
  return {task.fetch<u8>(address + dcb::recfm), task.fetch<u16>(address + dcb::lrecl),
          task.fetch<u16>(address + dcb::blksize)};
}

void set_format(Task& task, u32 address, RecordFormat format) {
  task.set(address + dcb::recfm, format.recfm);
  task.set(address + dcb::lrecl, format.lrecl);
  task.set(address + dcb::blksize, format.blksize);
}

/// Where nothing says otherwise, records are cards, or as long as their kind allows.
RecordFormat with_defaults(RecordFormat format) {
  if (format.kind() == 0) format.recfm |= RecordFormat::fixed;
  if (format.kind() == RecordFormat::undefined) {
    if (format.blksize == 0)
      format.blksize = format.lrecl != 0 ? format.lrecl : loader::max_block_size;
  } else if (format.kind() == RecordFormat::variable) {
    if (format.lrecl == 0)
      format.lrecl = static_cast<u16>(
          (format.blksize > Descriptor::size ? format.blksize : loader::max_block_size) -
          Descriptor::size);
    if (format.blksize == 0)
      format.blksize =
          static_cast<u16>(std::min(format.lrecl + Descriptor::size, loader::max_block_size));
  } else {
    const bool unblocked = format.blksize != 0 && (format.recfm & RecordFormat::blocked) == 0;
    if (format.lrecl == 0) format.lrecl = unblocked ? format.blksize : loader::card_size;
    if (format.blksize == 0) format.blksize = format.lrecl;
  }
  return format;
}

[[noreturn]] void cannot_open(const Task& task, u32 address, const std::string& why) {
  abend(0x013, "OPEN of {}, the DCB at {:06X}: {}", dd_name(task, address), address, why);
}

/// As in OS/360 a pool outlasts CLOSE, and the program may free it: it is in subpool 0, with the
/// count and length of its buffers at 4 and 6. Its first word starts the chain of buffers.
void make_pool(Task& task, u32 address, u32 count, u32 length) {
  length = (length + 7) & ~7U;
  const auto pool = task.pool.allocate(8 + count * length, 0);
  if (!pool) abend(0x80A, "there is no room for a buffer pool");
  task.set(*pool, u64{*pool + 8} << 32 | count << 16 | length);
  for (u32 i = 0; i < count; ++i) {
    const u32 buffer = *pool + 8 + i * length;
    task.set(buffer, i + 1 < count ? buffer + length : 0);
  }
  task.set(address + dcb::bufcb, count << 24 | *pool);
  task.set(address + dcb::bufl, static_cast<u16>(length));
}

/// A DCB for READ and WRITE gets buffers only if it asks for some.
void provide_buffers(Task& task, u32 address, OpenDcb& open, u32 length) {
  const auto pool = [&] { return task.fetch<u32>(address + dcb::bufcb) & address_mask; };
  const u32 count = std::max<u32>(task.fetch<u8>(address + dcb::bufno), open.basic ? 0 : 1);
  if (count != 0 && (pool() == 0 || pool() % 2 != 0 || task.fetch<u16>(pool() + 6) < length))
    make_pool(task, address, count, length);
  open.buffer = pool() + 8;
}

/// The part of OPEN that follows the DCB exit.
void finish_opening(Task& task, u32 address, OpenDcb open) {
  const RecordFormat format = with_defaults(format_in(task, address));
  const bool variable = format.kind() == RecordFormat::variable;
  const u32 max_length = format.kind() == RecordFormat::undefined ? format.blksize : format.lrecl;
  if (max_length > loader::max_block_size || (variable && max_length <= Descriptor::size)) {
    cannot_open(task, address,
                fmt::format("its records have {} bytes, and may have {} to {}", max_length,
                            variable ? 5 : 1, loader::max_block_size));
  }
  if (open.members && (format.kind() != RecordFormat::fixed || format.lrecl != loader::card_size))
    cannot_open(task, address, "members are supplied only as fixed records of 80 bytes");
  if (open.basic) {
    task.set(address + dcb::check, task.access_routines + access_routine::check);
    task.set(address + dcb::note_point, task.access_routines + access_routine::note);
  }
  provide_buffers(task, address, open, open.basic ? format.blksize : max_length);
  open.data_set.format = format;
  set_format(task, address, format);
  const u32 routine = open.basic    ? access_routine::read_write
                      : open.output ? access_routine::put
                                    : access_routine::get;
  task.set(address + dcb::oflgs,
           (open.own_flags & ~address_mask) | open_flag | (task.access_routines + routine));
  task.dcbs[address] = std::move(open);
}

/// Zero if the exit list has no active DCB exit.
u32 open_exit_of(const Task& task, u32 address) {
  const u32 list = task.fetch<u32>(address + dcb::exlst) & address_mask;
  for (u32 at = list; list > 1 && at < list + max_list_bytes; at += 4) {
    const u32 word = task.fetch<u32>(at);
    if ((word >> 24 & 0x7F) == open_exit_code) return word & address_mask;
    if ((word & last_entry) != 0) break;
  }
  return 0;
}

bool is_basic(u16 macrf) { return (macrf & macrf_basic) != 0 && (macrf & macrf_queued) == 0; }

std::optional<Access> access_of(u32 option, u16 macrf) {
  if (option == 0) return macrf == macrf_bare_put ? Access::output : Access::input;
  if (option == option_inout && is_basic(macrf)) return Access::input;
  if (option == option_outin && is_basic(macrf)) return Access::output;
  if (option == 14) return Access::extend;
  if (option == 15) return Access::output;
  return {};
}

/// A DCB that is open already is left alone, and so is one whose DD name is not bound.
void open_entry(Task& task, u32 entry) {
  const u32 word = task.fetch<u32>(entry);
  const u32 address = word & address_mask;
  const u32 flags = task.fetch<u32>(address + dcb::oflgs);
  if (address == 0 || ((flags & open_flag) != 0 && task.dcbs.contains(address))) return;
  const u16 macrf = task.fetch<u16>(address + dcb::macrf);
  const u8 organization = task.fetch<u8>(address + dcb::dsorg);
  if ((organization & (physical_sequential | partitioned)) == 0 || (macrf & macrf_excp) != 0 ||
      store_protected(task.state(), address, dcb::eropt)) {
    abend(0x013, "OPEN: {:06X} is not the address of a DCB with DSORG=PS or PO", address);
  }
  const u32 option = word >> 24 & 15;
  auto access = access_of(option, macrf);
  if (!access)
    cannot_open(
        task, address,
        "only INPUT, OUTPUT and EXTEND are supplied, and INOUT and OUTIN for READ and WRITE");
  const bool by_member = (organization & physical_sequential) == 0;
  if (by_member && (option != 0 || !is_basic(macrf)))
    cannot_open(task, address, "DSORG=PO is supplied only for INPUT, with MACRF=R");
  // A data set has one position, which DCBs can share only to add records.
  const bool output = *access != Access::input;
  const std::string name = dd_name(task, address);
  for (const auto& [other, open] : task.dcbs) {
    if (by_member || other == address || open.name != name) continue;
    if (!output || !open.output)
      cannot_open(task, address, fmt::format("the DCB at {:06X} has it open", other));
    access = Access::extend;
  }
  const PdsMembers members =
      by_member && task.statements != nullptr ? task.statements->open_partitioned(name) : nullptr;
  const auto data_set = !by_member ? task.devices.open_data_set(name, *access)
                        : members  ? std::optional{DataDefinition{}}
                                   : std::nullopt;
  if (!data_set) return;

  const RecordFormat own = format_in(task, address);
  const OpenDcb open{.name = name,
                     .data_set = *data_set,
                     .input = !output || option == option_outin,
                     .output = output || option == option_inout,
                     .locate = (macrf >> (output ? 0 : 8) & macrf_locate) != 0,
                     .basic = is_basic(macrf),
                     .members = members,
                     .own_format = own,
                     .own_flags = flags};
  const RecordFormat& given = data_set->format;
  set_format(task, address,
             {own.recfm != 0 ? own.recfm : given.recfm, own.lrecl != 0 ? own.lrecl : given.lrecl,
              own.blksize != 0 ? own.blksize : given.blksize});
  const u32 routine = open_exit_of(task, address);
  if (routine == 0) return finish_opening(task, address, open);
  task.open_exit = take_dcb_exit(task, routine, address, access_routine::after_open_exit);
  task.open_exit->entry = entry;
  task.open_exit->opening = open;
}

/// The address of each entry in the list. If it has no last one, the abend has this `code`.
std::vector<u32> list_entries(const Task& task, unsigned code) {
  const u32 list = task.gpr(1) & address_mask;
  std::vector<u32> entries;
  for (u32 at = list; at < list + max_list_bytes; at += 4) {
    entries.push_back(at);
    if ((task.fetch<u32>(at) & last_entry) != 0) return entries;
  }
  abend(code, "the list of DCBs at {:06X} has no last entry", list);
}

/// If the last operation was a WRITE, puts an end-of-file mark after it.
void mark_end(Task& task, u32 address, OpenDcb& open) {
  const u8 flags = task.fetch<u8>(address + dcb::oflgs);
  if (!open.basic || !open.output || (flags & dcb::last_was_write) == 0) return;
  task.set(address + dcb::oflgs, static_cast<u8>(flags & ~dcb::last_was_write));
  open.ended = true;
  check_transfer(task.devices.move(open.data_set.unit, Motion::end_file));
}

}  // namespace

void use_dd_statements(Supervisor& supervisor, DdStatements& statements) {
  supervisor.task().statements = &statements;
}

/// PC/370's DDNAME='file' is assembled as a word of zeros and the address of the text.
std::string dd_name(const Task& task, u32 address) {
  const u32 field = address + dcb::ddname;
  const u32 text = task.fetch<u32>(field + 4) & address_mask;
  return name_of(task.fetch<u32>(field) == 0 && text != 0 ? task.machine.read(text, 64)
                                                          : task.machine.read(field, 8));
}

/// R15 comes back as 8 if a DCB is left closed.
void open_data_sets(Task& task) {
  if (task.access_routines == 0) {
    task.reserve(task.access_routines, access_routine::code.size(), "the access routines");
    task.machine.write(task.access_routines, access_routine::code);
  }
  std::optional<u32> next;
  if (task.state().address == task.access_routines + access_routine::after_open_exit + 2) {
    const auto exit = std::exchange(task.open_exit, std::nullopt);
    if (!exit) abend(0x013, "a DCB exit has returned, but no OPEN waits for it");
    leave_dcb_exit(task, *exit);
    const u32 address = task.fetch<u32>(exit->entry) & address_mask;
    finish_opening(task, address, exit->opening);
    next = exit->entry + 4;
  }
  const std::vector<u32> entries = list_entries(task, 0x013);
  const u32 after_call = task.state().address;
  for (u32 entry = next.value_or(entries.front()); entry <= entries.back(); entry += 4) {
    open_entry(task, entry);
    if (task.state().address != after_call) return;  // in the DCB exit
  }
  task.gpr(15) = 0;
  for (const u32 entry : entries) {
    const u32 address = task.fetch<u32>(entry) & address_mask;
    if (address != 0 && !task.dcbs.contains(address)) task.gpr(15) = 8;
  }
}

/// R1 is the DCB's address, negated. The macro has put the count in BUFCB, and the length in BUFL.
void get_pool(Task& task) {
  const u32 address = -task.gpr(1) & address_mask;
  const u32 count = task.fetch<u16>(address + dcb::bufcb + 2);
  const u32 length = task.fetch<u16>(address + dcb::bufl);
  if (count == 0 || count > 255 || length == 0 || length > loader::max_block_size) {
    abend(0x013, "GETPOOL asks for {} buffers of {} bytes; there may be 1 to 255, of 1 to {}",
          count, length, loader::max_block_size);
  }
  task.store(address + dcb::bufcb, bytes_of(u32{1}));
  make_pool(task, address, count, length);
}

/// TYPE=T, for BSAM: the DCB stays open, at the start or, with LEAVE, before the end-of-file mark.
void close_temporarily(Task& task) {
  for (const u32 entry : list_entries(task, 0x017)) {
    const u32 word = task.fetch<u32>(entry);
    const auto found = task.dcbs.find(word & address_mask);
    if (found == task.dcbs.end() || !found->second.basic || found->second.members) continue;
    auto& [address, open] = *found;
    mark_end(task, address, open);
    const bool leaves = (word & option_leave) == option_leave;
    if (!std::exchange(open.ended, false) && leaves) continue;
    const Motion motion = leaves ? Motion::backspace : Motion::rewind;
    check_transfer(task.devices.move(open.data_set.unit, motion));
  }
  task.gpr(15) = 0;
}

/// A DCB that is not open is left alone.
void close_data_sets(Task& task) {
  for (const u32 entry : list_entries(task, 0x014)) {
    const auto found = task.dcbs.find(task.fetch<u32>(entry) & address_mask);
    if (found == task.dcbs.end()) continue;
    auto& [address, open] = *found;
    write_located_record(task, address, open);
    mark_end(task, address, open);
    set_format(task, address, open.own_format);
    task.set(address + dcb::oflgs, open.own_flags);
    task.dcbs.erase(found);
  }
  task.gpr(15) = 0;
}

}  // namespace s370::core
