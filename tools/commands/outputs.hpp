// What a command writes about a run besides its own result, and the saving of all files.
#pragma once

#include <filesystem>
#include <memory>

#include "tools/report/report.hpp"
#include "tools/support/command_line.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/terminal.hpp"

namespace s370::tools {

struct OutputOptions {
  std::filesystem::path save_storage;
  std::filesystem::path json;
  bool trace = false;
  std::filesystem::path trace_json;
  bool profile = false;

  void declare(CommandLine& line);
};

class RunOutputs : private StepObserver {
 public:
  /// Comes just before the run. It opens the files, so that a bad name does not cost a long run,
  /// and from now on a signal only stops the session.
  explicit RunOutputs(Session& session, OutputOptions options = {});

  void show_profile() const;
  /// Saves the program's data sets too.
  void save(const RunResult& result, const MoreJson& more = {});

 private:
  void after_step(const StepRecord& step, const RunResult& result) override;

  Session& session_;
  OutputOptions options_;
  std::unique_ptr<OutputFile> storage_;
  std::unique_ptr<OutputFile> json_;
  std::unique_ptr<OutputFile> trace_json_;
  LineWidth width_;
  StepLayout layout_;
};

}  // namespace s370::tools
