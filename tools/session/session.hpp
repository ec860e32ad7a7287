// A program loaded into a machine and ready to run: what every command that runs one shares.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/debug/run_loop.hpp"
#include "s370/core/supervisor.hpp"
#include "s370/core/timing.hpp"
#include "s370/loader/link.hpp"
#include "tools/assembler/assembler.hpp"
#include "tools/devices/dd_table.hpp"
#include "tools/fortran/runtime.hpp"
#include "tools/program/program.hpp"

namespace s370::tools {

using core::RunResult;
using core::StepRecord;

inline constexpr std::uint64_t unlimited = UINT64_MAX;
inline constexpr const char* default_model = "370-195";

/// A built-in profile by name, or one from a file, which joins `in_use`. Null for "none".
std::shared_ptr<const core::Profile> load_model(const std::string& name,
                                                std::vector<std::filesystem::path>& in_use);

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
  std::uint64_t max_instructions = unlimited;
};

/// All that a step can change besides the registers and storage.
struct SessionUndo {
  core::Undo machine;
  DdTable::Position devices;  ///< only along with machine.system
};

/// Sees every step of a session, which then no longer runs at full speed.
class StepObserver {
 public:
  virtual ~StepObserver() = default;
  virtual core::StepDetail needs() const { return {}; }
  /// The record has only what is known beforehand.
  virtual void before_step(const StepRecord& /*step*/) {}
  virtual void after_step(const StepRecord& step, const RunResult& result) = 0;
};

struct RunPlan {
  std::uint64_t count = unlimited;  ///< of instructions
  core::StopCondition* until = nullptr;
  /// Called after every `stretch` instructions or sooner, while the run goes on.
  std::function<void()> now_and_then{};
  std::uint64_t stretch = 1 << 20;
  bool heeds_ctrl_c = true;  ///< a replay must reach its goal
};

class Session {
 public:
  /// Throws loader::Error or Failure. `frontend` must outlive the session.
  Session(const LoadOptions& options, Frontend& frontend);

  /// Runs until the program ends, the plan is carried out, the instruction limit is reached, or the
  /// user presses Ctrl-C.
  RunResult run(const RunPlan& plan = {});
  /// Runs one instruction into last_step(), and shows it to the observers.
  RunResult step(core::StepDetail detail = {}, SessionUndo* undo = nullptr);
  /// Comes after the registers and storage have been put back.
  void take_back(const SessionUndo& undo);
  /// From now on. The observer must last as long as the session runs.
  void observe(StepObserver& observer) { observers_.push_back(&observer); }
  /// Its `precisions` are always up to date. The rest is good only until the next run.
  StepRecord& last_step() { return last_step_; }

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
  /// Null for a storage image.
  core::Supervisor* supervisor() { return supervisor_ ? &*supervisor_ : nullptr; }
  DdTable& dd_table() { return dd_table_; }
  /// Null under the model "none".
  const core::Model* model() const { return core::model_of(machine_); }
  std::string model_name() const;
  core::Instruction next_instruction() const {
    return machine_.instruction_at(machine_.registers().psw.address());
  }
  /// The disassembly, after the label if the source gives one.
  std::string text_of(const core::Instruction& instruction) const;
  const SourceMap& source_map() const { return program_.source_map; }
  /// The files that were read, and those opened for output since.
  std::vector<std::filesystem::path>& files_in_use() { return files_in_use_; }

 private:
  Session(const LoadOptions& options, Frontend& frontend, Inputs inputs);
  void load_storage_image(const std::filesystem::path& path);
  void load_program(const LoadOptions& options, Inputs& inputs);
  bool assembles_assist() const;
  RunResult observed_step(core::StopCondition* until);
  void pass(const std::vector<std::string>& operands);

  std::vector<std::filesystem::path> files_in_use_;
  bool assist_;
  std::uint32_t storage_size_;
  core::Machine machine_;
  Frontend& frontend_;
  Program program_;
  fortran::Traceback traceback_{frontend_, program_.source_map.lines()};
  DdTable dd_table_{traceback_, files_in_use_};
  std::optional<core::Supervisor> supervisor_;
  std::vector<Argument> arguments_;
  bool is_call_ = false;
  std::uint64_t max_instructions_;
  std::vector<StepObserver*> observers_;
  StepRecord last_step_;
};

}  // namespace s370::tools
