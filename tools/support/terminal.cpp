#include "tools/support/terminal.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include <fmt/format.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

// The process has one terminal and one set of signals.
volatile std::sig_atomic_t interrupt_flag = 0;
bool progress_showing = false;

/// Reads ahead, so the debugger and the program must share it.
class StandardInput {
 public:
  std::optional<std::string> line() {
    while (!at_end_ && (wide() || !find_end())) {
      if (!read_more()) return {};
    }
    if (wide()) pending_ = decoded(pending_);
    const bool ended = find_end();
    std::string text = decoded(std::string_view{pending_}.substr(start_, end_ - start_));
    if (!ended && text.empty()) return {};  // at most a Ctrl-Z
    after_return_ = ended && pending_[end_] == '\r';
    start_ = end_ = end_ + std::size_t{ended};
    return text;
  }

 private:
  static std::string decoded(std::string_view text) {
    return decode_text({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
  }
  /// UTF-16 comes only from files, and is decoded whole.
  bool wide() const { return pending_.starts_with("\xFF\xFE") || pending_.starts_with("\xFE\xFF"); }

  /// Moves end_ to the next CR or LF, if there is one. A CR does not wait for the LF that may
  /// follow it, or for the CR and LF of a file that was converted twice: those are skipped here.
  bool find_end() {
    if (after_return_) {
      const std::string_view rest = std::string_view{pending_}.substr(start_, 2);
      if (rest.empty() || (rest == "\r" && !at_end_)) return false;
      end_ = start_ += rest[0] == '\n' ? 1 : rest == "\r\n" ? 2 : 0;
      after_return_ = false;
    }
    while (end_ < pending_.size() && pending_[end_] != '\n' && pending_[end_] != '\r') ++end_;
    return end_ < pending_.size();
  }

  /// Unlike read, poll is never restarted after a signal.
  bool read_more() {
    constexpr std::size_t block = 1 << 16;
    end_ -= start_;
    pending_.erase(0, std::exchange(start_, 0));
    if (pending_.size() > 1000 * block)
      throw Failure("standard input: a line is longer than 62 MiB");
    flush_standard_output();
    pollfd input{STDIN_FILENO, POLLIN, 0};
    while (!interrupted() && poll(&input, 1, -1) < 0 && errno == EINTR) {
    }
    if (interrupted()) return false;
    std::array<char, block> buffer;
    const ssize_t got = read(STDIN_FILENO, buffer.data(), buffer.size());
    at_end_ = got <= 0;
    if (got > 0) pending_.append(buffer.data(), got);
    return true;
  }

  std::string pending_;
  std::size_t start_ = 0;
  std::size_t end_ = 0;
  bool after_return_ = false;
  bool at_end_ = false;
};

}  // namespace

void report(std::string_view text) {
  Progress::erase();
  flush_standard_output();
  if (std::fwrite(text.data(), 1, text.size(), stderr) != text.size() && !interrupted()) {
    throw WriteFailure("standard error: cannot write");
  }
}

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = [](int) { interrupt_flag = 1; };
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
}

const volatile std::sig_atomic_t& interruption() { return interrupt_flag; }
bool interrupted() { return interrupt_flag != 0; }
void clear_interrupt() { interrupt_flag = 0; }

bool wants_colour(int descriptor) {
  const char* no_colour = std::getenv("NO_COLOR");
  const char* terminal = std::getenv("TERM");
  return isatty(descriptor) != 0 && (no_colour == nullptr || *no_colour == 0) &&
         (terminal == nullptr || std::string_view{terminal} != "dumb");
}

LineWidth::LineWidth(int descriptor) {
  const char* variable = std::getenv("COLUMNS");
  const std::string_view text = variable != nullptr ? variable : "";
  const char* end = text.data() + text.size();
  std::size_t columns = 0;
  if (std::from_chars(text.data(), end, columns).ptr == end && columns != 0) {
    fixed_ = columns;
  } else if (isatty(descriptor) != 0) {
    terminal_ = descriptor;
  }
}

std::size_t LineWidth::operator()() const {
  winsize size{};
  const bool known = terminal_ >= 0 && ioctl(terminal_, TIOCGWINSZ, &size) == 0 && size.ws_col != 0;
  return std::clamp(known ? std::size_t{size.ws_col} : fixed_, narrowest_line, max_line);
}

std::size_t report_width() { return LineWidth{STDERR_FILENO}(); }

std::optional<std::string> read_standard_input_line() {
  static StandardInput input;
  return input.line();
}

Progress::Progress(bool wanted) : enabled_(wanted && isatty(STDERR_FILENO) != 0) {}

void Progress::show(std::string_view text) {
  flush_standard_output();
  fmt::print(stderr, "\r{:.79}\x1B[K", text);
  progress_showing = true;
  next_ = Clock::now() + std::chrono::milliseconds{250};
}

void Progress::erase() {
  if (std::exchange(progress_showing, false)) std::fputs("\r\x1B[K", stderr);
}

}  // namespace s370::tools
