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

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include "loader/containers/container.hpp"
#include "tools/support/failure.hpp"

namespace s370::tools {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(std::string_view name) {
  throw WriteFailure(fmt::format("{}: cannot write: {}", name, std::strerror(errno)));
}

/// A replaced file keeps its permissions.
mode_t permissions_for(const fs::path& target) {
  struct stat old {};
  if (stat(target.c_str(), &old) == 0) return old.st_mode & 0777;
  const mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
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
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  };
  for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU}) {
    if (std::signal(signal, discard) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

OutputFile::OutputFile(const fs::path& path, std::vector<fs::path>& in_use) : name_(path.string()) {
  if (path == "-" || path == "/dev/stdout" || path == "/dev/stderr") {
    stream_ = path == "/dev/stderr" ? stderr : stdout;
    if (path == "-") name_ = "standard output";
    return;
  }
  std::error_code ignored;
  const bool exists = fs::exists(path, ignored);
  if (exists && !fs::is_regular_file(path, ignored)) {
    stream_ = std::fopen(path.c_str(), "wb");
    if (stream_ == nullptr) fail();
    return;
  }
  target_ = fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  if (exists && fs::equivalent("/dev/stdin", target_, ignored))
    throw Failure(name_ + ": will not write over standard input");
  for (const fs::path& other : in_use) {
    if (other == target_ || fs::equivalent(loader::host_path(other), target_, ignored) ||
        (exists && fs::equivalent(other, target_.parent_path(), ignored))) {
      throw Failure(name_ + ": will not write over a file that this command also uses");
    }
  }
  in_use.push_back(target_);
  if (exists && access(target_.c_str(), W_OK) != 0) fail();
  std::string pattern = (target_.parent_path() / ".s370-XXXXXX").string();
  const int descriptor = mkstemp(pattern.data());
  if (descriptor < 0) fail();
  temporary_ = pattern;
  replace_unfinished(nullptr, temporary_.c_str());
  fchmod(descriptor, permissions_for(target_));
  stream_ = fdopen(descriptor, "wb");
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
  if (!text.empty() && std::fwrite(text.data(), 1, text.size(), stream_) != text.size()) fail();
}

void OutputFile::write(std::span<const std::uint8_t> bytes) {
  write({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

void OutputFile::commit() {
  if (std::fflush(stream_) != 0) fail();
  if (temporary_.empty()) return;
  if (std::fclose(std::exchange(stream_, nullptr)) != 0) fail();
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  replace_unfinished(temporary_.c_str(), nullptr);
  temporary_.clear();
}

void print(std::string_view text) {
  if (!text.empty() && std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) {
    cannot_write("standard output");
  }
}

void flush_standard_output() {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) cannot_write("standard output");
}

}  // namespace s370::tools
