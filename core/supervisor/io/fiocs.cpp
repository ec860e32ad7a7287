// The record-level input and output behind FORTRAN's FIOCS#.
//
// At the SVC, R0 addresses the request's two bytes, R1 is 0 or, for the error monitor, 1, and R2 is
// a unit number or a record's length. R2 and R3 come back as a buffer and its length, and R15 as 4
// at the end of a file, else 0.
#include <algorithm>
#include <array>
#include <span>
#include <utility>
#include <vector>

#include "core/supervisor/io/dcb.hpp"

namespace s370::core {
namespace {

enum FiocsRequest : u8 { select_unit, read_record, write_record, move_unit, close_all };

constexpr u32 buffer_size = loader::max_block_size;
constexpr u32 printer_line = 133;
constexpr u32 other_line = 800;

/// An unformatted record that is longer than the buffer passes through it in segments.
constexpr std::size_t max_record = std::size_t{64} << 20;

void give_buffer(Task& task, const FiocsStream& stream, std::span<const u8> content, u32 length,
                 u32 flags = 0) {
  task.machine.write(stream.buffer, Descriptor{length + Descriptor::size, flags}.bytes());
  task.machine.write(stream.buffer + Descriptor::size, content);
  task.gpr(2) = stream.buffer + Descriptor::size;
  task.gpr(3) = length;
}

void give_empty_buffer(Task& task, const FiocsStream& stream) {
  if (stream.form == Form::unformatted) return give_buffer(task, stream, {}, buffer_size);
  const std::vector<u8> line(stream.unit == Devices::printer ? printer_line : other_line,
                             ebcdic_blank);
  give_buffer(task, stream, line, static_cast<u32>(line.size()));
}

void read_next(Task& task, FiocsStream& stream) {
  const bool first = stream.pending.empty();
  if (first) {
    const Transfer transfer =
        task.devices.read(stream.unit, stream.form, buffer_size, stream.pending);
    check_transfer(transfer);
    if (transfer.status == Transfer::Status::end_of_file) {
      task.gpr(15) = 4;
      return;
    }
  }
  std::vector<u8>& rest = stream.pending;
  if (stream.form == Form::formatted)
    rest.resize(std::clamp<std::size_t>(rest.size(), other_line, buffer_size), ebcdic_blank);
  const auto length = static_cast<u32>(std::min<std::size_t>(rest.size(), buffer_size));
  give_buffer(
      task, stream, std::span{rest}.first(length), length,
      (length < rest.size() ? Descriptor::not_last : 0) | (first ? 0 : Descriptor::not_first));
  rest.erase(rest.begin(), rest.begin() + length);
}

void write_next(Task& task, FiocsStream& stream) {
  const auto part =
      task.machine.read(stream.buffer + Descriptor::size, std::min(task.gpr(2), buffer_size));
  stream.pending.insert(stream.pending.end(), part.begin(), part.end());
  if (stream.pending.size() > max_record)
    abend(0x001, "a record for unit {} is longer than {} MiB", stream.unit, max_record >> 20);
  if (stream.form == Form::formatted ||
      (descriptor_at(task, stream.buffer).flags & Descriptor::not_last) == 0) {
    check_transfer(task.devices.write(stream.unit, stream.form, std::exchange(stream.pending, {})));
  }
  give_empty_buffer(task, stream);
}

}  // namespace

void transfer_record(Task& task) {
  const u8 request = task.fetch<u8>(task.gpr(0));
  const u8 detail = task.fetch<u8>(task.gpr(0) + 1);
  FiocsStream& stream = task.streams[task.gpr(1) & 1];
  task.gpr(15) = 0;
  if (request == close_all) return;
  if (request == move_unit && detail <= 2) {
    return check_transfer(task.devices.move(
        task.gpr(2), std::array{Motion::backspace, Motion::rewind, Motion::end_file}[detail]));
  }
  if (request > write_record || (request != select_unit && stream.buffer == 0)) {
    abend(0x001, "FIOCS# cannot serve the request {:02X}{:02X} at {:06X}", request, detail,
          task.gpr(0) & address_mask);
  }
  if (request != select_unit)
    return request == read_record ? read_next(task, stream) : write_next(task, stream);

  task.reserve(stream.buffer, Descriptor::size + buffer_size, "a record buffer");
  stream.unit = task.gpr(2);
  stream.form = (detail & 0xF0) != 0 ? Form::formatted : Form::unformatted;
  stream.pending.clear();
  return (detail & 0x0F) != 0 ? give_empty_buffer(task, stream) : read_next(task, stream);
}

}  // namespace s370::core
