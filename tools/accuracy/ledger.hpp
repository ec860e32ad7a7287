// What each instruction has done wrong, and how much of that has reached a result.
#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

#include "tools/accuracy/shadow.hpp"

namespace s370::tools::accuracy {

class Ledger {
 public:
  /// A site is the number by which the ledger knows an instruction. Each call counts as an
  /// execution.
  std::uint32_t site_of(const core::Instruction& instruction);

  /// Keeps the instance of the greatest `weight`. `expected` is called only for such a one.
  void note(std::uint32_t site, Cause cause, double weight, const Instance& instance,
            auto expected) {
    Worst& worst = worst_[key_of(site, cause)];
    if (worst.count++ == 0 || weight > worst.weight)
      worst = {worst.count, weight, instance, expected()};
  }
  /// These two keep the first instance.
  void note_decision(std::uint32_t site, bool by_precise, bool by_ieee, const Instance& instance,
                     auto shadows) {
    Decision& decision = decisions_[site];
    if (decision.count++ == 0) {
      decision.instance = instance;
      decision.expected = shadows();
    }
    decision.by_precise += std::uint64_t{by_precise};
    decision.by_ieee += std::uint64_t{by_ieee};
  }
  void note_beyond_ieee(std::uint32_t site, const Instance& instance, const Shadow& result);

  /// Shares out the blame for a result's error. A greater `weight` makes it count for more.
  void charge(const Shadow& result, double weight);
  void report(Findings& findings) const;

 private:
  struct SiteRecord {
    core::Instruction instruction;
    std::uint64_t executions = 0;
  };
  struct Worst {
    std::uint64_t count = 0;
    double weight = 0;
    Instance instance{};
    Precise expected{};
  };
  static std::uint32_t key_of(std::uint32_t site, Cause cause) {
    return site << 3 | static_cast<std::uint32_t>(cause);
  }

  std::vector<SiteRecord> sites_;
  std::unordered_map<std::uint32_t, std::uint32_t> by_address_;
  std::unordered_map<std::uint32_t, Worst> worst_;  ///< by key
  std::map<std::uint32_t, double> charges_;         ///< by key
  double charged_ = 0;
  std::map<std::uint32_t, Decision> decisions_;
  std::map<std::uint32_t, Site> beyond_ieee_;
};

}  // namespace s370::tools::accuracy
