#include "tools/support/input_stream.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "loader/records/bytes.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/paths.hpp"
#include "tools/support/signals.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

const std::shared_ptr<InputStream>& standard_input() {
  static const auto input = std::make_shared<InputStream>(STDIN_FILENO, "standard input");
  return input;
}

[[noreturn]] void cannot_read(const std::string& name) {
  throw Failure({name}, std::string{"cannot read: "} + std::strerror(errno));
}

}  // namespace

/// Without O_NONBLOCK, opening a FIFO would wait for its writer.
std::shared_ptr<InputStream> InputStream::open(const std::filesystem::path& path) {
  const auto named = descriptor_named(path);
  if (named == STDIN_FILENO) return standard_input();
  const int descriptor =
      named ? duplicate_inherited(*named) : ::open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) cannot_read(path.string());
  return std::make_shared<InputStream>(descriptor, path.string());
}

InputStream::~InputStream() {
  if (descriptor_ != STDIN_FILENO) close(descriptor_);
}

std::optional<std::string> InputStream::line() {
  while (!at_end_ && (needs_whole() || !find_line_end())) {
    if (pending_.size() - start_ > 1000 << 16)
      throw Failure({name_}, needs_whole() ? "UTF-16 or EBCDIC text is longer than 62 MiB"
                                           : "a line is longer than 62 MiB");
    if (!read_more()) return {};
  }
  if (needs_whole()) pending_ = decode_text(loader::bytes_of_text(pending_));
  started_ = true;
  const bool ended = find_line_end();
  std::string text = decode_text(loader::bytes_of_text(pending_).subspan(start_, end_ - start_));
  if (!ended && text.empty()) return {};  // at most a Ctrl-Z
  after_return_ = ended && pending_[end_] == '\r';
  start_ = end_ = end_ + std::size_t{ended};
  return text;
}

std::optional<std::string> InputStream::bytes(std::size_t count) {
  while (!at_end_ && pending_.size() - start_ < count) {
    if (!read_more()) return {};
  }
  started_ = true;
  std::string taken = pending_.substr(start_, count);
  end_ = start_ += taken.size();
  return taken;
}

/// UTF-16 and EBCDIC have other line ends. Nobody types them, so they can be decoded whole.
bool InputStream::needs_whole() const {
  if (started_ || pending_.empty()) return false;
  const auto encoding =
      loader::encoding_of(loader::bytes_of_text(std::string_view{pending_}.substr(0, 8000)));
  return encoding != loader::Encoding::utf8 && encoding != loader::Encoding::windows_1252;
}

/// Moves end_ to the next CR or LF, if there is one. A CR does not wait for the LF that may follow
/// it, or for the CR and LF of a file that was converted twice: those are skipped here.
bool InputStream::find_line_end() {
  if (after_return_) {
    const std::string_view rest = std::string_view{pending_}.substr(start_, 2);
    if (rest.empty() || (rest == "\r" && !at_end_)) return false;
    end_ = start_ += rest[0] == '\n' ? 1 : rest == "\r\n" ? 2 : 0;
    after_return_ = false;
  }
  while (end_ < pending_.size() && pending_[end_] != '\n' && pending_[end_] != '\r') ++end_;
  return end_ < pending_.size();
}

bool InputStream::read_more() {
  end_ -= start_;
  pending_.erase(0, std::exchange(start_, 0));
  // Whoever is to answer must have seen the question.
  flush_standard_output();
  std::fflush(nullptr);
  std::array<char, 1 << 16> buffer;
  for (pollfd input{descriptor_, POLLIN, 0}; !interrupted();) {
    // Unlike read, poll is never restarted after a signal.
    const ssize_t got =
        poll(&input, 1, -1) < 0 ? -1 : read(descriptor_, buffer.data(), buffer.size());
    if (got < 0 && (errno == EINTR || errno == EAGAIN || interrupted())) continue;
    if (got < 0) cannot_read(name_);
    pending_.append(buffer.data(), got);
    at_end_ = got == 0;
    return true;
  }
  return false;
}

std::optional<std::string> read_standard_input_line() { return standard_input()->line(); }

}  // namespace s370::tools
