// Copies of a session along its run, thinned so that their memory is bounded.
#pragma once

#include <chrono>
#include <cstdint>
#include <vector>

#include "core/debug/snapshot.hpp"
#include "tools/session/session.hpp"

namespace s370::tools {

class Checkpoints {
 public:
  /// The first and the last checkpoint are kept even beyond these limits.
  static constexpr std::size_t max_count = 64;
  static constexpr std::size_t max_bytes = std::size_t{128} << 20;

  /// What the replayer needs of its own, to go on from a checkpoint.
  struct Mark {
    std::uint64_t position = 0;
    std::size_t events = 0;
    core::Precisions precisions{};
  };

  Checkpoints(Session& session, int spacing) : session_(session), spacing_(spacing) {}

  /// Whether the run has gone on for `spacing` times as long as the last checkpoint took.
  bool due() const { return Clock::now() >= due_; }
  /// Its position must be after all the others.
  void take(const Mark& mark);
  void drop_after(std::uint64_t position);

  std::size_t size() const { return all_.size(); }
  Mark& mark(std::size_t index) { return all_[index].mark; }
  /// The last that is not after `position`.
  std::size_t index_at(std::uint64_t position) const;
  void restore(std::size_t index);

 private:
  using Clock = std::chrono::steady_clock;
  struct Checkpoint {
    Mark mark;
    core::Snapshot machine;
    DdTable::Position devices;
    std::size_t bytes = 0;  ///< not shared with the one before
  };

  void weigh(std::size_t index);
  void thin();

  Session& session_;
  int spacing_;
  std::vector<Checkpoint> all_;
  Clock::time_point due_;
};

}  // namespace s370::tools
