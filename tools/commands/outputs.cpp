#include "tools/commands/outputs.hpp"

#include <string>
#include <utility>

#include <unistd.h>

#include "tools/support/text.hpp"

namespace s370::tools {

void OutputOptions::declare(CommandLine& line) {
  line.path("--save-storage", save_storage, "Write storage, from address 0, at the end");
  line.path("--json", json, "Write the final state; - is standard output");
  line.flag("--trace", trace, "Show each instruction and what it changed");
  line.path("--trace-json", trace_json, "Write a JSON line for each instruction");
  line.flag("--profile", profile, "Show where the cycles went");
}

RunOutputs::RunOutputs(Session& session, OutputOptions options)
    : session_(session),
      options_(std::move(options)),
      storage_(OutputFile::if_named(options_.save_storage, session.files_in_use())),
      json_(OutputFile::if_named(options_.json, session.files_in_use())),
      trace_json_(OutputFile::if_named(options_.trace_json, session.files_in_use())),
      width_(STDERR_FILENO),
      layout_(session, width_(), wants_colour(STDERR_FILENO)) {
  if (options_.trace || trace_json_) session.observe(*this);
  if (options_.profile) start_tallies(session.machine());
  catch_signals();
}

void RunOutputs::after_step(const StepRecord& step, const RunResult& /*result*/) {
  if (!step.executed.began) return;
  if (options_.trace) {
    layout_.set_width(width_());
    report(trace_lines(layout_, step));
  }
  if (trace_json_) trace_json_->write(trace_json(session_, step));
}

void RunOutputs::show_profile() const {
  if (options_.profile) report(profile_report(session_, width_()));
}

void RunOutputs::save(const RunResult& result, const MoreJson& more) {
  using enum RunResult::Status;
  const RunEnd end = result.interrupted()                       ? RunEnd::signal
                     : result.abend() || result.status == limit ? RunEnd::abnormal
                     : result.ended()                           ? RunEnd::normal
                                                                : RunEnd::stopped;
  const auto tell = [](const std::string& note) {
    if (!note.empty()) report("s370: " + one_line(note) + '\n');  // even under --quiet
  };
  for (const std::string& note : session_.dd_table().save(end)) tell(note);
  if (storage_) {
    const std::size_t size =
        session_.supervisor() != nullptr ? session_.storage_size() : session_.image().bytes.size();
    storage_->write(session_.machine().read(0, size));
  }
  if (json_) json_->write(final_state_json(session_, result.ending, more));
  for (OutputFile* file : {trace_json_.get(), storage_.get(), json_.get()}) {
    if (file != nullptr) tell(file->finish(end, OutputFile::Content::report));
  }
}

}  // namespace s370::tools
