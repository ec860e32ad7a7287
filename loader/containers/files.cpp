#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include <fmt/format.h>

#include "loader/containers/container.hpp"

namespace s370::loader {

File read_file(const std::filesystem::path& path) {
  if (file_before_pick(path) != path) return file_of(read_member(path));
  constexpr std::size_t block = 1 << 16;
  File file{path.string()};
  const auto failure = [&] {
    return Error(
        fmt::format("{}: cannot read: {}", file.name, std::generic_category().message(errno)));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream{std::fopen(path.c_str(), "rb"),
                                                               std::fclose};
  if (!stream) throw failure();
  std::error_code no_size;  // a pipe or a device
  if (const std::uintmax_t size = file_size(path, no_size); !no_size) {
    check_file_size(file.name, size);
    file.bytes.reserve(size + block);
  }
  for (std::size_t got = block; got == block;) {
    const std::size_t size = file.bytes.size();
    file.bytes.resize(size + block);
    got = std::fread(&file.bytes[size], 1, block, stream.get());
    if (std::ferror(stream.get()) != 0) throw failure();
    file.bytes.resize(size + got);
    check_file_size(file.name, file.bytes.size());
  }
  return file;
}

}  // namespace s370::loader
