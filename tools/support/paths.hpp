// What a file's name stands for.
#pragma once

#include <filesystem>
#include <optional>

namespace s370::tools {

/// The whole path, with every symbolic link followed, even one that leads to no file yet.
std::filesystem::path resolved(const std::filesystem::path& path);

/// N for /dev/fd/N, /dev/stdout and the like.
std::optional<int> descriptor_named(const std::filesystem::path& path);

/// The regular file behind a /dev/fd/N that is no standard stream; else an empty path.
std::filesystem::path file_behind(const std::filesystem::path& path);

/// A copy of a descriptor that the process was started with. For any other, -1 with errno set.
int duplicate_inherited(int descriptor);

/// Whether it is a descriptor, a pipe or a device, which can be neither replaced nor read twice.
bool is_stream(const std::filesystem::path& path);

/// Whether `descriptor` is open on this regular file.
bool is_open_on(int descriptor, const std::filesystem::path& path);

/// Opens /dev/null in place of a closed standard stream, so that no file can get its descriptor.
/// Standard error then drops its text; the other two fail, as if they were still closed.
void occupy_standard_descriptors();

}  // namespace s370::tools
