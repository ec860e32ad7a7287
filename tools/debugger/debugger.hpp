// The debugger's commands. It reads no input itself, and writes through a function.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/debugger/replayer.hpp"
#include "tools/debugger/stops.hpp"
#include "tools/report/step_layout.hpp"
#include "tools/support/terminal.hpp"

namespace s370::tools {

class Debugger {
 public:
  using Words = std::span<const std::string>;
  using Write = std::function<void(std::string_view)>;

  Debugger(Session& session, Write write, bool colour, const Pace& pace = {});

  /// An empty line steps. A bad one changes nothing, and is answered with the reason.
  void execute(std::string_view line);

  /// The words that could complete the last one of `line`.
  std::vector<std::string> completions(std::string_view line) const;

  void show_next();
  bool finished() const { return finished_; }
  /// Its status is `running` unless the program has ended.
  const RunResult& ending() const { return ending_; }
  bool assertion_failed() const { return assertion_failed_; }

  /// One command runs no more than this, so that a script cannot hang.
  std::uint64_t max_instructions = unlimited;
  LineWidth width;

 private:
  struct Command;
  static std::span<const Command> commands();

  // running.cpp
  void step(Words words);
  void next(Words words);
  void until(Words words);
  void go(Words words);
  void back(Words words);
  void tick(Words words);
  void trace_on(Words words);
  void trace_off(Words words);
  bool report(const RunResult& result, bool show);
  void run_until(const std::function<bool()>& arrived, core::StopCondition* goal);
  bool can_run();
  void show_cycle(std::uint64_t cycle);

  // inspecting.cpp
  void gpr(Words words);
  void fpr(Words words);
  void psw(Words words);
  void regs(Words words);
  void storage(Words words);
  void unassemble(Words words);
  void history(Words words);
  void explain(Words words);
  void check(Words words);
  void set_registers(Words words, std::string_view letter);

  // debugger.cpp
  template <bool IsWatch>
  void add_stop(Words words);
  template <bool IsWatch>
  void remove_stop(Words words);
  void help(Words words);
  void quit(Words words);
  /// At the width that the terminal has now.
  StepLayout& layout();
  static std::uint64_t count_in(Words words, std::uint64_t otherwise);

  Session& session_;
  Write write_;
  StepLayout layout_;
  std::uint64_t steps_first_;
  Replayer replayer_;
  Stops stops_;
  RunResult ending_;
  std::optional<std::uint64_t> next_tick_;
  core::Schedule ticked_;  ///< of the last instruction that `tick` issued
  bool tracing_ = false;
  bool finished_ = false;
  bool assertion_failed_ = false;
};

}  // namespace s370::tools
