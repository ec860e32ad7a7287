// A program loaded into a machine and ready to run: what every command that runs one shares.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/debug/step.hpp"
#include "s370/core/supervisor.hpp"
#include "s370/loader/link.hpp"
#include "tools/devices/dd_table.hpp"
#include "tools/fortran/runtime.hpp"
#include "tools/program/program.hpp"
#include "tools/session/models.hpp"

namespace s370::tools {

struct LoadOptions {
  ProgramOptions program;
  std::filesystem::path storage_image;
  std::vector<std::string> units;
  bool plain_output = false;
  unsigned program_mask = 0;
  bool strict_alignment = false;
  std::string engine = "auto";
  std::string model = default_model;
  std::optional<loader::Image> linked;  ///< in place of files
  std::vector<std::string> data_sets;   ///< as --dd takes them
  std::vector<std::string> parms;       ///< the last counts
  bool assist = false;
  std::string storage = "16M";
};

/// All that a step can change besides the registers and storage.
struct Undo {
  core::Undo machine;
  DdTable::Position units;  ///< only along with machine.system
};

/// Sees every step of a session, however it is run.
class StepObserver {
 public:
  virtual ~StepObserver() = default;
  virtual void before_step() = 0;
  virtual void after_step(const core::Executed& executed) = 0;
};

class Session {
 public:
  /// Throws loader::Error or Failure. `frontend` must outlive the session.
  Session(const LoadOptions& options, Frontend& frontend);

  /// The status is `limit` if the program has not ended.
  core::Ending run(std::uint64_t budget);
  /// As core::step and core::take_back, with the units.
  core::Ending step(core::Executed& executed, core::Schedule* schedule, Undo* undo = nullptr);
  void take_back(const Undo& undo);
  void show_steps_to(StepObserver& onlooker) { onlooker_ = &onlooker; }

  /// Warns of each in-stream data set that the program has not touched.
  void note_unread_data() const;

  core::Machine& machine() { return machine_; }
  const core::Machine& machine() const { return machine_; }
  const Program& program() const { return program_; }
  std::uint32_t parse_address(std::string_view text) const;
  /// For a storage image: its bytes at origin 0, and no sections.
  const loader::Image& image() const { return program_.image; }
  struct Argument {
    assembler::Encoded given;
    std::uint32_t address;
  };
  bool is_call() const { return is_call_; }
  const std::vector<Argument>& arguments() const { return arguments_; }
  /// Under ASSIST, R15 is a base register, and any return is a normal end.
  std::int32_t return_code(const core::Ending& ending) const {
    return assist_ ? 0 : ending.return_code;
  }
  std::uint32_t storage_size() const { return storage_size_; }
  bool supervised() const { return supervisor_.has_value(); }
  /// Null for a storage image.
  core::Supervisor* supervisor() { return supervisor_ ? &*supervisor_ : nullptr; }
  DdTable& dd_table() { return dd_table_; }
  /// Null under the model "none".
  const core::Model* model() const { return core::model_of(machine_); }
  std::string model_name() const;
  /// The disassembly, after the label if the source gives one.
  std::string text_of(const core::Instruction& instruction) const;
  const SourceMap& source_map() const { return program_.source_map; }
  /// The files that were read, and those opened for output since.
  std::vector<std::filesystem::path>& files_in_use() { return files_in_use_; }

 private:
  Session(const LoadOptions& options, Frontend& frontend, Inputs inputs);
  void load_storage_image(const std::filesystem::path& path);
  void load_program(const LoadOptions& options, Inputs& inputs);
  void bind(const LoadOptions& options, Job& job);
  bool assembles_assist() const;
  void pass(const std::vector<std::string>& operands);

  std::vector<std::filesystem::path> files_in_use_;
  bool assist_;
  std::uint32_t storage_size_;
  core::Machine machine_;
  Frontend& frontend_;
  Program program_;
  Traceback traceback_{frontend_, program_.source_map};
  DdTable dd_table_{traceback_, files_in_use_};
  std::optional<core::Supervisor> supervisor_;
  std::vector<Job::Definition> in_stream_;
  std::vector<Argument> arguments_;
  bool is_call_ = false;
  StepObserver* onlooker_ = nullptr;
};

}  // namespace s370::tools
