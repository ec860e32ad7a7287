// s370 view
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "tools/commands/running.hpp"
#include "tools/report/report.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/log.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"
#include "tools/view/recorder.hpp"

namespace s370::tools {
namespace {

constexpr std::uint64_t max_page_steps = 50'000;
constexpr const char* narrowing = "--skip N, --at ADDRESS and --count N choose the window";

/// Keeps the files that are read, as a pipe cannot be read again.
struct KeepingConsole : Console {
  void has_read(const loader::File& file) override {
    Console::has_read(file);
    if (is_source(file)) sources.emplace(one_line(file.name), file);
  }
  view::Sources sources;
};

int write_view(CommandLine& line) {
  Loading loading;
  Window window{.count = 10'000};
  std::filesystem::path path;
  bool with_digits = false;
  loading.declare(line);
  line.path("-o,--output", path, "The page; - is standard output");
  line.require("--output");
  loading.declare_limit(line);
  line.flag("--accuracy", with_digits, "Show the correct digits beside each register");
  window.declare(line, unlimited);
  line.parse();
  if (window.count > max_page_steps) {
    throw Failure(fmt::format("--count {}: a page holds at most {} instructions; {}", window.count,
                              with_commas(max_page_steps), narrowing));
  }

  KeepingConsole console;
  console.wants_map = loading.console.wants_map;
  Session session{loading.options, console};
  OutputFile page{path, session.files_in_use()};
  const auto follower = with_digits ? accuracy::Follower::of(session) : nullptr;
  view::Recorder recorder{session, follower.get()};
  console.sink = [&](std::string_view text) { recorder.note_output(text); };
  RunOutputs outputs{session};
  RunResult result = window.reach(session);
  recorder.begin();
  if (result.status == RunResult::Status::running) result = session.run({.count = window.count});
  if (result.interrupted()) {
    outputs.save(result);
    return exit_interrupted;
  }

  const bool abend = result.abend();
  if (abend) report(ending_report(session, result.ending, report_width()));
  const std::uint64_t last = session.machine().instructions();
  if (recorder.steps() == 0) {
    const std::string why =
        fmt::format("no page is written, as the window is empty; the program ran {}; {}",
                    counted(last, "instruction"), narrowing);
    if (!abend) throw Failure(why);
    log(Level::warning, why);
    outputs.save(result);
    return exit_abend;
  }
  const std::uint64_t first = last - recorder.steps() + 1;
  const auto& named = loading.options.program.files;
  const std::string title =
      one_line((named.empty() ? loading.options.storage_image : named[0]).filename().string());
  const std::string text =
      view::page_of(std::move(recorder).finish(), session, result, title, console.sources);
  outputs.save(result);
  page.write_whole(text);
  log(Level::summary,
      fmt::format("{}: instructions {} to {}{}", path.string(), with_commas(first),
                  with_commas(last),
                  !result.ended() ? fmt::format(". The program goes on; {}", narrowing) : ""));
  return abend ? exit_abend : exit_success;
}

}  // namespace

const Command view_command{"view", "Write a web page that steps through a run",
                           "  s370 view prog.asm -o run.html\n"
                           "  s370 view prog.obj --at LOOP --count 200 --model 360-91 -o loop.html",
                           write_view};

}  // namespace s370::tools
