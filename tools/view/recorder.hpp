// Notes what each instruction of the window did.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tools/accuracy/follower.hpp"
#include "tools/view/recording.hpp"

namespace s370::tools::view {

class Recorder : public StepObserver {
 public:
  /// With a `follower`, each floating-point register has its correct digits.
  Recorder(Session& session, accuracy::Follower* follower)
      : session_(session), follower_(follower) {}

  /// The program's output, also from before the window.
  void note_output(std::string_view text);
  /// The window starts here.
  void begin();
  core::StepDetail needs() const override { return {.schedule = true}; }
  void before_step(const StepRecord& record) override;
  void after_step(const StepRecord& record, const RunResult& result) override;
  std::uint64_t steps() const { return recording_.steps.size() - 1; }
  Recording finish() &&;

 private:
  /// It follows R0 to R15, F0 to F6 and the condition code, as effects.hpp numbers them.
  static constexpr unsigned psw_register = core::condition_code_register + 1;

  std::size_t code_of(const core::Instruction& instruction);
  Json changed_registers();
  void add_step(Json step, bool ended);

  Session& session_;
  accuracy::Follower* follower_;
  Recording recording_;
  std::uint64_t next_issue_ = 0;                                        ///< before the step
  std::map<std::pair<std::uint32_t, std::string>, std::size_t> codes_;  ///< by address and bytes
  std::array<std::vector<std::string>, psw_register + 1> shown_;  ///< the parts of each register
  std::array<std::pair<Number, std::string>, 4> decimals_;        ///< of F0 to F6, as last shown
  std::string output_;                                            ///< since the last step
  std::size_t output_size_ = 0;
};

}  // namespace s370::tools::view
