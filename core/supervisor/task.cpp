#include "core/supervisor/task.hpp"

#include "core/cpu/addressing.hpp"

namespace s370::core {

Ending system_abend(unsigned code, std::string cause) {
  return {Ending::Status::abend, 0, fmt::format("{:03X}", code), std::move(cause)};
}

void continue_at(Task& task, u32 address) {
  task.state().load_psw(resumed(task.state().current_psw()).with_address(address));
}

void call_routine(Task& task, u32 routine, u32 back) {
  task.gpr(14) = back;
  task.gpr(15) = routine;
  continue_at(task, routine);
}

void Task::store(u32 address, std::span<const u8> bytes) const {
  address &= address_mask;
  if (!is_installed(state(), address, static_cast<u32>(bytes.size()))) {
    abend(0x0C5,
          "addressing exception: a result was to be stored at {:06X}, beyond the end of storage",
          address);
  }
  if (!bytes.empty() && store_protected(state(), address, static_cast<u32>(bytes.size()))) {
    abend(0x0C4,
          "protection exception: a result was to be stored at {:06X}, and the first 4 KiB are the "
          "supervisor's",
          address);
  }
  machine.write(address, bytes);
}

void check_transfer(const Transfer& transfer) {
  if (transfer.status == Transfer::Status::interrupted)
    throw RunEnded{{.cause = "interrupted while reading"}};
  if (transfer.status == Transfer::Status::failed) abend(0x001, "{}", transfer.cause);
}

void Task::reserve(u32& address, std::size_t length, std::string_view purpose) {
  if (address == 0)
    address = pool.allocate(static_cast<u32>(length), StoragePool::system).value_or(0);
  if (address == 0) abend(0x80A, "there is no room for {}", purpose);
}

std::string name_of(std::span<const u8> ebcdic) {
  constexpr std::string_view allowed = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.$*-/_:#@\\";
  std::string name;
  for (const u8 byte : ebcdic) {
    if (byte == ebcdic_blank || byte == 0) break;
    const bool small = byte >= ebcdic_of('a') && byte <= ebcdic_of('z');
    const auto c = static_cast<char>(loader::from_ebcdic(small ? byte | 0x40 : byte));
    name += allowed.find(c) != std::string_view::npos ? c : '?';
  }
  return name;
}

}  // namespace s370::core
