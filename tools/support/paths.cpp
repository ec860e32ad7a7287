#include "tools/support/paths.hpp"

#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/support/words.hpp"

namespace s370::tools {

std::filesystem::path resolved(const std::filesystem::path& path) {
  constexpr int max_links = 40;
  std::error_code ignored;
  std::filesystem::path at = absolute(path, ignored);
  for (int links = 0;; ++links) {
    const auto folder = weakly_canonical(at.parent_path(), ignored);
    if (!folder.empty()) at = folder / at.filename();
    // A descriptor's entry is a link too, but the file behind it is not to be opened again.
    if (links == max_links || !is_symlink(at, ignored) || equivalent(folder, "/dev/fd", ignored))
      return at;
    at = folder / read_symlink(at, ignored);
  }
}

std::optional<int> descriptor_named(const std::filesystem::path& path) {
  if (path == "/dev/stdin") return STDIN_FILENO;
  if (path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  const std::filesystem::path entry = resolved(path);
  const auto number = parse_count(entry.filename().string());
  std::error_code ignored;
  if (!number || *number > 1 << 30 || !equivalent(entry.parent_path(), "/dev/fd", ignored))
    return {};
  return static_cast<int>(*number);
}

std::filesystem::path file_behind(const std::filesystem::path& path) {
  std::error_code ignored;
  const bool has_one = descriptor_named(path) > STDERR_FILENO && is_regular_file(path, ignored);
  return has_one ? canonical(path, ignored) : std::filesystem::path{};
}

/// All that s370 opens itself is marked close-on-exec, and an inherited descriptor cannot be.
int duplicate_inherited(int descriptor) {
  if (fcntl(descriptor, F_GETFD) == 0) return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  errno = EBADF;
  return -1;
}

bool is_stream(const std::filesystem::path& path) {
  std::error_code ignored;
  return is_other(path, ignored) || descriptor_named(path);
}

bool is_open_on(int descriptor, const std::filesystem::path& path) {
  struct stat opened {};
  struct stat named {};
  return fstat(descriptor, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         S_ISREG(named.st_mode) && opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

void occupy_standard_descriptors() {
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(descriptor, F_GETFD) < 0)
      open("/dev/null", descriptor == STDOUT_FILENO ? O_RDONLY : O_WRONLY);
  }
}

}  // namespace s370::tools
