// Standard error, the width of a line and the progress line.
#pragma once

#include <chrono>
#include <cstddef>
#include <string_view>

#include "tools/support/input_stream.hpp"
#include "tools/support/signals.hpp"

namespace s370::tools {

/// Writes to standard error, after whatever the program has written. Throws WriteFailure.
void report(std::string_view text);

/// On a terminal, unless NO_COLOR is set.
bool wants_colour(int descriptor);

inline constexpr std::size_t max_line = 120;
inline constexpr std::size_t narrowest_line = 40;

/// The columns that a line may fill, between those two.
class LineWidth {
 public:
  LineWidth() = default;
  /// COLUMNS if that is a number, or else the terminal's width at each call.
  explicit LineWidth(int descriptor);
  std::size_t operator()() const;

 private:
  std::size_t fixed_ = max_line;
  int terminal_ = -1;
};

/// Of what report() writes.
std::size_t report_width();

/// One line on standard error that is rewritten in place: only on a terminal, and after a second.
class Progress {
 public:
  explicit Progress(bool wanted);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { erase(); }

  bool due() const { return enabled_ && Clock::now() >= next_; }
  void show(std::string_view text);
  /// Makes way for other output.
  static void erase();

 private:
  using Clock = std::chrono::steady_clock;
  bool enabled_;
  Clock::time_point next_ = Clock::now() + std::chrono::seconds{1};
};

}  // namespace s370::tools
