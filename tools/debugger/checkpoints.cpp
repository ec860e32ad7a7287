#include "tools/debugger/checkpoints.hpp"

#include <algorithm>
#include <ctime>

namespace s370::tools {

void Checkpoints::take(const Mark& mark) {
  // Processor time, so that a busy host does not put the next one off.
  const std::clock_t start = std::clock();
  all_.push_back(
      {mark,
       {session_.machine(), session_.supervisor(), all_.empty() ? nullptr : &all_.back().machine},
       session_.dd_table().position()});
  if (all_.size() == 1) return;  // it copies everything, so its cost is no guide
  weigh(all_.size() - 1);
  thin();
  due_ = Clock::now() +
         std::chrono::microseconds{spacing_ * (std::clock() - start) * 1'000'000 / CLOCKS_PER_SEC};
}

void Checkpoints::weigh(std::size_t index) {
  Checkpoint& own = all_[index];
  const Checkpoint& earlier = all_[index - 1];
  own.bytes = own.machine.bytes_beyond(earlier.machine) + own.devices.bytes_beyond(earlier.devices);
}

/// Leaves gaps in proportion to their age, so going back costs in proportion to the distance.
void Checkpoints::thin() {
  const auto gap_for_age = [&](std::size_t i) {
    return static_cast<double>(all_[i + 1].mark.position - all_[i - 1].mark.position) /
           static_cast<double>(all_.back().mark.position - all_[i].mark.position);
  };
  while (all_.size() > 2) {
    std::size_t bytes = 0;
    for (const Checkpoint& each : all_) bytes += each.bytes;
    if (all_.size() <= max_count && bytes <= max_bytes) return;
    std::size_t least = 1;
    for (std::size_t i = 2; i + 1 < all_.size(); ++i) {
      if (gap_for_age(i) < gap_for_age(least)) least = i;
    }
    all_.erase(all_.begin() + static_cast<std::ptrdiff_t>(least));
    weigh(least);
  }
}

void Checkpoints::drop_after(std::uint64_t position) {
  while (!all_.empty() && all_.back().mark.position > position) all_.pop_back();
}

std::size_t Checkpoints::index_at(std::uint64_t position) const {
  const auto reached = [&](const Checkpoint& each) { return each.mark.position <= position; };
  return std::ranges::count_if(all_, reached) - 1;
}

void Checkpoints::restore(std::size_t index) {
  all_[index].machine.restore(session_.machine(), session_.supervisor());
  session_.dd_table().return_to(all_[index].devices);
}

}  // namespace s370::tools
