#include "tools/support/output_file.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include "loader/containers/container.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/paths.hpp"
#include "tools/support/signals.hpp"

namespace s370::tools {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(std::string_view name) {
  throw WriteFailure(fmt::format("{}: cannot write: {}", name, std::strerror(errno)));
}

/// A replaced file keeps its mode and, as far as this user may give them, its owner and group.
void copy_attributes(const fs::path& target, int descriptor) {
  struct stat old {};
  if (stat(target.c_str(), &old) != 0) {
    const mode_t mask = umask(0);
    umask(mask);
    old.st_mode = 0666 & ~mask;
  } else if (fchown(descriptor, old.st_uid, old.st_gid) != 0) {
    const bool has_group = fchown(descriptor, static_cast<uid_t>(-1), old.st_gid) == 0;
    old.st_mode &= ~(S_ISUID | (has_group ? 0 : S_ISGID));
  }
  fchmod(descriptor, old.st_mode & 07777);
}

/// Of a library's folder, only the decks and containers are in use.
bool is_in_use(const fs::path& target, const std::vector<fs::path>& in_use) {
  std::error_code ignored;
  return std::ranges::any_of(in_use, [&](const fs::path& other) {
    return other == target || fs::equivalent(loader::host_path(other), target, ignored) ||
           (fs::equivalent(other, target.parent_path(), ignored) &&
            fs::is_regular_file(target, ignored) && fs::file_size(target) <= loader::max_file &&
            loader::is_deck(loader::read_file(target)));
  });
}

/// Whether a rename can go from the folder of one to that of the other.
bool on_one_device(const fs::path& a, const fs::path& b) {
  struct stat first {};
  struct stat second {};
  return stat(fs::absolute(a).parent_path().c_str(), &first) == 0 &&
         stat(b.parent_path().c_str(), &second) == 0 && first.st_dev == second.st_dev;
}

void flush_stream(std::FILE* stream, std::string_view name) {
  if ((std::fflush(stream) != 0 || std::ferror(stream) != 0) && !interrupted()) cannot_write(name);
}

/// The temporary files, for a signal that ends the process. A command has 100 units and 3 reports.
std::array<std::atomic<const char*>, 128> unfinished;

void replace_unfinished(const char* old, const char* name) {
  const auto place = std::ranges::find_if(unfinished, [=](auto& each) { return each == old; });
  if (place != unfinished.end()) *place = name;
}

}  // namespace

void discard_output_on_signals() {
  const auto discard = [](int signal) {
    for (const char* name : unfinished) {
      if (name != nullptr) unlink(name);
    }
    end_by_signal(signal);
  };
  for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU}) {
    if (std::signal(signal, discard) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

void refuse_if_redirected(const fs::path& path) {
  if (is_open_on(STDOUT_FILENO, path) || is_open_on(STDERR_FILENO, path))
    throw Failure({path.string()},
                  fmt::format("standard {} is redirected to this file too",
                              is_open_on(STDOUT_FILENO, path) ? "output" : "error"));
}

OutputFile::OutputFile(const fs::path& path, std::vector<fs::path>& in_use)
    : name_(path == "-" ? "standard output" : path.string()), in_use_(in_use) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (path == "-" || is_stream(path) || fs::is_directory(status) || !fs::status_known(status)) {
    if (const fs::path file = file_behind(path); !file.empty()) claim(file);
    open_stream(path);  // for the last two, this fails and says why
    return;
  }
  existed_ = fs::exists(status);
  target_ = resolved(path);
  if (is_open_on(STDIN_FILENO, path)) throw Failure({name_}, "will not write over standard input");
  refuse_if_redirected(path);
  claim(target_);
  if (existed_ && access(target_.c_str(), W_OK) != 0) fail();
  std::string pattern = (target_.parent_path() / ".s370-XXXXXX").string();
  const int descriptor = mkostemp(pattern.data(), O_CLOEXEC);
  if (descriptor < 0) fail();
  temporary_ = pattern;
  replace_unfinished(nullptr, temporary_.c_str());
  stream_ = fdopen(descriptor, "wb");
}

void OutputFile::claim(const fs::path& file) {
  if (is_in_use(file, in_use_))
    throw Failure({name_}, "will not write over a file that this command also uses");
  in_use_.push_back(file);
}

void OutputFile::open_stream(const fs::path& path) {
  const int named = path == "-" ? STDOUT_FILENO : descriptor_named(path).value_or(-1);
  if (named == STDOUT_FILENO || named == STDERR_FILENO) {
    stream_ = named == STDOUT_FILENO ? stdout : stderr;
    return;
  }
  stream_ = named >= 0 ? fdopen(duplicate_inherited(named), "wb") : std::fopen(path.c_str(), "wbe");
  // A signal has ended the wait for a FIFO's reader.
  if (stream_ == nullptr && interrupted()) stream_ = std::fopen("/dev/null", "wbe");
  if (stream_ == nullptr) fail();
}

std::unique_ptr<OutputFile> OutputFile::if_named(const fs::path& path,
                                                 std::vector<fs::path>& in_use) {
  return path.empty() ? nullptr : std::make_unique<OutputFile>(path, in_use);
}

OutputFile::~OutputFile() {
  if (stream_ != nullptr && stream_ != stdout && stream_ != stderr) std::fclose(stream_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
  replace_unfinished(temporary_.c_str(), nullptr);
}

void OutputFile::fail() const { cannot_write(name_); }

void OutputFile::write(std::string_view text) {
  if (target_.empty()) return write_to_stream(stream_, name_, text);
  if (!text.empty() && std::fwrite(text.data(), 1, text.size(), stream_) != text.size()) fail();
}

void OutputFile::write(std::span<const std::uint8_t> bytes) {
  write({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

void OutputFile::commit() { target_.empty() ? flush_stream(stream_, name_) : rename_to(target_); }

/// The content must be on the disk before the rename, or a crash could leave an empty file.
void OutputFile::rename_to(const fs::path& target) {
  if (std::fflush(stream_) != 0 || std::ferror(stream_) != 0) fail();
  copy_attributes(target_, fileno(stream_));
  if (fsync(fileno(stream_)) != 0 && errno != EINVAL && errno != ENOTSUP) fail();
  if (std::fclose(std::exchange(stream_, nullptr)) != 0) fail();
  if (std::rename(temporary_.c_str(), target.c_str()) != 0) fail();
  replace_unfinished(temporary_.c_str(), nullptr);
  temporary_.clear();
}

std::string OutputFile::keep_as_partial() {
  // Beside the name, unless that is a link to another file system.
  fs::path partial = on_one_device(name_, target_) ? fs::path{name_} : target_;
  std::error_code ignored;
  do partial += ".partial";
  while (is_in_use(resolved(partial), in_use_) || is_open_on(STDOUT_FILENO, partial) ||
         is_open_on(STDERR_FILENO, partial) || fs::is_directory(partial, ignored) ||
         is_stream(partial));
  rename_to(partial);
  return fmt::format("{} is {}; what was written so far is in {}", name_,
                     existed_ ? "left as it was" : "not written", partial.string());
}

std::string OutputFile::finish(RunEnd end, Content content) {
  constexpr const char* kept = " is left as it was";
  // A report says how the run ended, so nobody can take a new one for more than it is.
  if (end == RunEnd::signal && !target_.empty() && (existed_ || content != Content::report))
    return keep_as_partial();
  if (existed_ && end == RunEnd::stopped) return name_ + kept + ", as the program has not ended";
  if (existed_ && end == RunEnd::abnormal && content == Content::no_records)
    return name_ + kept + ", as the program wrote no record to it";
  commit();
  if (end != RunEnd::stopped || content == Content::report || target_.empty()) return {};
  return name_ + " holds only what was written so far, as the program has not ended";
}

void write_to_stream(std::FILE* stream, std::string_view name, std::string_view text) {
  if (text.empty() || (interrupted() && std::ferror(stream) != 0)) return;
  if (std::fwrite(text.data(), 1, text.size(), stream) != text.size() && !interrupted())
    cannot_write(name);
}

void print(std::string_view text) { write_to_stream(stdout, "standard output", text); }

void flush_standard_output() { flush_stream(stdout, "standard output"); }

}  // namespace s370::tools
