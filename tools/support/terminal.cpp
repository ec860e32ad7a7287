#include "tools/support/terminal.hpp"

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tools/support/output_file.hpp"

namespace s370::tools {
namespace {

// The process has one terminal.
bool progress_showing = false;

}  // namespace

void report(std::string_view text) {
  Progress::erase();
  flush_standard_output();
  write_to_stream(stderr, "standard error", text);
}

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

Progress::Progress(bool wanted) : enabled_(wanted && isatty(STDERR_FILENO) != 0) {}

void Progress::show(std::string_view text) {
  flush_standard_output();
  write_to_stream(stderr, "standard error", fmt::format("\r{:.79}\x1B[K", text));
  progress_showing = true;
  next_ = Clock::now() + std::chrono::milliseconds{250};
}

void Progress::erase() {
  if (std::exchange(progress_showing, false)) std::fputs("\r\x1B[K", stderr);
}

}  // namespace s370::tools
