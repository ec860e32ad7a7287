#include "core/supervisor/task.hpp"

namespace s370::core {

Served Task::reserve(u32& address, std::size_t length, std::string_view purpose) {
  if (address == 0)
    address = pool.allocate(static_cast<u32>(length), StoragePool::system).value_or(0);
  if (address != 0) return {};
  return system_abend(0x80A, std::string{"there is no room for "}.append(purpose));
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
