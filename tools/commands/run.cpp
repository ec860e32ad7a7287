// s370 run
#include "tools/commands/run.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <string>

#include <fmt/format.h>
#include <unistd.h>

#include "core/cpu/control.hpp"
#include "tools/accuracy/follower.hpp"
#include "tools/accuracy/report.hpp"
#include "tools/commands/commands.hpp"
#include "tools/program/locations.hpp"
#include "tools/report/abend.hpp"
#include "tools/report/call_result.hpp"
#include "tools/report/json.hpp"
#include "tools/report/profile.hpp"
#include "tools/report/registers.hpp"
#include "tools/report/timing.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/log.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

using Status = core::Ending::Status;

class Run {
 public:
  /// Output files are opened first, so that a bad name does not cost a long run.
  Run(Session& session, const RunOptions& options)
      : options_(options),
        session_(session),
        storage_(OutputFile::if_named(options.save_storage, session.files_in_use())),
        json_(OutputFile::if_named(options.json, session.files_in_use())),
        trace_json_(OutputFile::if_named(options.trace_json, session.files_in_use())) {
    for (const std::string& text : options.shown)
      fields_.push_back(accuracy::parse_field(session, text));
    if (options.accuracy) follower_ = accuracy::Follower::of(session);
  }

  int finish() {
    const core::Ending ending = execute();
    if (ending.status == Status::returned) session_.note_unread_data();
    const bool call_returned = session_.is_call() && ending.status == Status::returned;
    if (ending.status == Status::abend || interrupted() || (talkative() && !call_returned))
      report(summary(ending));
    // Such as 16, with which FORTRAN's runtime ends a run: the registers then hold no result.
    if (call_returned && signals_failure(ending.return_code))
      report(ending_report(session_, ending, width_()));
    if (call_returned)
      (options_.json == "-" ? report : print)(call_result(session_) + counts_summary(session_));
    if (options_.profile) report(profile_report(session_, width_()));
    if (follower_) {
      findings_ = follower_->findings(fields_);
      report(accuracy_report(session_, *findings_, width_()));
    }
    save(ending);
    switch (ending.status) {
      case Status::returned:
        return signals_failure(session_.return_code(ending)) ? exit_nonzero_result : exit_success;
      case Status::wait: return exit_success;
      case Status::abend: return exit_abend;
      case Status::limit: break;
    }
    return interrupted() ? exit_interrupted : exit_limit;
  }

 private:
  static bool talkative() { return logs(Level::summary); }
  /// A function need not set R15, so for a call only a small number there is a return code.
  bool signals_failure(std::int32_t code) const {
    return session_.is_call() ? code > 0 && code < 4096 : code != 0;
  }
  std::uint64_t count() const { return session_.machine().instructions(); }
  std::string here() const {
    return address_and_location(session_.image(), session_.machine().registers().psw.address());
  }

  core::Ending execute() {
    constexpr std::uint64_t between_looks = 1 << 20;  // at the clock
    catch_interrupts();
    halt_when(session_.machine(), interruption());
    Progress progress{talkative() && !options_.trace};
    const bool stepping = options_.trace || trace_json_;
    if (options_.profile) start_tallies(session_.machine());
    while (!interrupted()) {
      const std::uint64_t left = options_.max_instructions - count();
      core::Ending ending =
          stepping && left != 0 ? step() : session_.run(std::min(left, between_looks));
      if (ending.status != Status::limit || !ending.cause.empty()) return ending;
      if (left == 0) return {.cause = "the instruction limit was reached"};
      if (progress.due()) {
        progress.show(
            fmt::format("{}, at {}; Ctrl-C stops", counted(count(), "instruction"), here()));
      }
    }
    return {.cause = "interrupted by Ctrl-C"};
  }

  core::Ending step() {
    core::Ending ending = traced_step(session_, step_);
    if (!step_.executed.began) return ending;
    if (options_.trace) {
      layout_.set_width(width_());
      report(trace_lines(layout_, step_));
    }
    if (trace_json_) trace_json_->write(trace_json(session_, step_));
    return ending;
  }

  std::string summary(const core::Ending& ending) const {
    return ending_report(session_, ending, width_()) +
           (ending.status == Status::abend ? last_instructions(session_, width_()) : "") +
           (follower_ && ending.status != Status::abend
                ? ""
                : all_registers(session_.machine().registers())) +
           counts_summary(session_);
  }

  void save(const core::Ending& ending) {
    session_.dd_table().save();
    if (trace_json_) trace_json_->commit();
    if (storage_) {
      const std::size_t size =
          session_.supervised() ? session_.storage_size() : session_.image().bytes.size();
      storage_->write_whole(session_.machine().read(0, size));
    }
    if (json_)
      json_->write_whole(final_state_json(session_, ending, findings_ ? &*findings_ : nullptr));
  }

  const RunOptions& options_;
  Session& session_;
  TracedStep step_;
  std::vector<accuracy::Field> fields_;
  std::unique_ptr<accuracy::Follower> follower_;
  std::optional<accuracy::Findings> findings_;
  LineWidth width_{STDERR_FILENO};
  StepLayout layout_{session_, width_(), wants_colour(STDERR_FILENO)};
  std::unique_ptr<OutputFile> storage_;
  std::unique_ptr<OutputFile> json_;
  std::unique_ptr<OutputFile> trace_json_;
};

int load_and_run(CommandLine& line) {
  Loading loading;
  RunOptions options;
  loading.declare(line);
  options.declare(line);
  line.parse();
  Session session{loading.options, loading.console};
  return run_session(session, options);
}

}  // namespace

void RunOptions::declare(CommandLine& line) {
  line.count("--max-instructions", max_instructions, "Stop after N instructions");
  line.path("--save-storage", save_storage, "Write storage, from address 0, at the end");
  line.path("--json", json, "Write the final state; - is standard output");
  line.flag("--trace", trace, "Show each instruction and what it changed");
  line.path("--trace-json", trace_json, "Write a JSON line for each instruction");
  line.flag("--profile", profile, "Show where the cycles went");
}

int run_session(Session& session, const RunOptions& options) {
  return Run{session, options}.finish();
}

const Command run_command{"run", "Link and run a program",
                          "  s370 run main.obj sub.obj --library lib --map\n"
                          "  s370 run prog.obj --trace --max-instructions 100\n"
                          "  s370 run --image storage.bin --json -",
                          load_and_run};

}  // namespace s370::tools
