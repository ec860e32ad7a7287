// The operator's console, and waiting for its reply.
#include <algorithm>
#include <vector>

#include "core/supervisor/services.hpp"

namespace s370::core {
namespace {

constexpr u32 event_complete = 0x40000000;

/// The reply is the next line of the reader. Its event is posted at once.
void reply_to_program(Task& task, u32 list) {
  const u8 room = task.fetch<u8>(list);
  std::vector<u8> reply;
  check_transfer(task.devices.read(Devices::reader, Form::formatted, room, reply));
  reply.resize(std::min<std::size_t>(reply.size(), room));
  task.store(task.fetch<u32>(list), reply);
  task.store(task.fetch<u32>(list + 4), bytes_of(event_complete));
}

constexpr u32 max_message = 0xFF;
/// s370's WTO macro puts this in place of a length to name a field, whose length and address
/// follow.
constexpr u32 field_list = 2;

/// A line starts with a halfword length, which counts itself and a halfword of flags.
void write_operator_line(Task& task, u32 line, bool shown) {
  const u32 length = task.fetch<u16>(line);
  if (length < 4 || length > max_message) {
    abend(0xD23, "the list at {:06X} is not that of a WTO or WTOR, whose length is 4 to 255",
          task.gpr(1) & address_mask);
  }
  if (shown)
    task.devices.write_to_operator(task.machine.read((line + 4) & address_mask, length - 4));
}

/// The types of line in a message of several.
enum class WtoLine : u16 {
  control = 0x8000,
  label = 0x4000,
  data = 0x2000,
  data_end = 0x3000,
  end = 0x1000
};

/// The flags say which of these follow the text: routing codes; a message type, perhaps with a
/// queue; and the first line's type, an area and the number of lines. A later line's flags are its
/// type.
void write_operator_message(Task& task, u32 line) {
  const u32 flags = task.fetch<u16>(line + 2);
  u32 next = line + task.fetch<u16>(line);
  if ((flags & 0x8000) != 0) next += 4;
  if ((flags & 0x1000) != 0) next += (task.fetch<u8>(next) & 0x10) != 0 ? 4 : 2;
  const WtoLine first{task.fetch<u16>(next)};
  // Lists made by hand may have blanks for flags, so the flag alone does not decide.
  const bool several =
      (flags & 0x0040) != 0 &&
      (first == WtoLine::control || first == WtoLine::label || first == WtoLine::data ||
       first == WtoLine::data_end || first == WtoLine::end);
  write_operator_line(task, line, !several || first != WtoLine::end);
  const u32 count = several ? task.fetch<u8>(next + 3) : 1;
  next += 4;
  for (u32 i = 1; i < count; ++i, next += task.fetch<u16>(next))
    write_operator_line(task, next, WtoLine{task.fetch<u16>(next + 2)} != WtoLine::end);
}

}  // namespace

/// R1 addresses the message. For WTOR, that comes after the reply's length and address, and the
/// address of an event.
void write_to_operator(Task& task) {
  const u32 list = task.gpr(1) & address_mask;
  const bool wants_reply = task.fetch<u8>(list) != 0;
  if (task.fetch<u16>(list) == field_list) {
    task.devices.write_to_operator(
        task.machine.read(task.fetch<u32>(list + 4) & address_mask, task.fetch<u16>(list + 2)));
  } else {
    write_operator_message(task, wants_reply ? list + 8 : list);
  }
  task.gpr(15) = 0;
  if (wants_reply) reply_to_program(task, list);
}

/// R0 is the number of events to wait for. R1 addresses one, or is minus the address of a list of
/// addresses, the last with its first bit on. Nothing else runs, so an event that is not complete
/// never will be.
void wait_for_events(Task& task) {
  const u32 wanted = task.gpr(0) & address_mask;
  const bool listed = static_cast<i32>(task.gpr(1)) < 0;
  u32 events = 0;
  u32 complete = 0;
  for (bool last = false; !last && complete < wanted && events < storage_size / 4; ++events) {
    const u32 event = listed ? task.fetch<u32>(4 * events - task.gpr(1)) : task.gpr(1);
    if ((task.fetch<u32>(event) & event_complete) != 0) ++complete;
    last = !listed || static_cast<i32>(event) < 0;
  }
  if (complete == wanted) return;
  if (events < wanted) abend(0x101, "WAIT for {} events, of only {}", wanted, events);
  abend(0x522, "WAIT for an event that nothing will post");
}

}  // namespace s370::core
