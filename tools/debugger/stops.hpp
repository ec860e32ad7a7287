// Breakpoints and watches.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "tools/debugger/places.hpp"

namespace s370::tools {

inline constexpr std::string_view exception_words[] = {"overflow", "underflow", "significance",
                                                       "divide", "exception"};

/// Pauses a run where reason() will have something to say, and at a program interruption.
class Stops : public core::StopCondition {
 public:
  explicit Stops(const Session& session) : session_(session) {}

  /// A breakpoint or a watch. Returns what was set. Throws Failure.
  std::string add(std::string_view text, bool is_watch);
  /// By number or by what was given to set it; all of the kind if `text` is empty. Throws Failure.
  void remove(std::string_view text, bool watches);
  std::string list() const;

  /// Must come before a run, so that the user's own changes are not reported.
  void note_values();
  /// What stops the run after `step` or before the next instruction. Empty if nothing does.
  std::string reason(const StepRecord& step);

  Interest interest() const override;
  bool wants(const core::Instruction& instruction) const override;
  bool stops_before(const core::Instruction& next) override;
  bool stops_after(const core::Executed& executed) override;

 private:
  struct Item {
    int number = 0;
    std::string description;
    std::optional<Range> range{};
    const core::Opcode* opcode = nullptr;
    std::optional<unsigned> branch_mask{};
    unsigned exceptions = 0;  ///< bit n for interruption code n
    std::optional<Place> watched{};
    std::vector<std::uint8_t> value{};

    /// Two items are the same if these are.
    auto identity() const { return std::tie(range, opcode, branch_mask, exceptions, watched); }
    std::string title() const;
    bool has_mnemonic_of(const core::Instruction& instruction) const;
  };

  Item breakpoint(std::string_view text) const;
  Item watch(std::string_view text) const;
  bool hit_before(const Item& item, const core::Instruction& next) const;
  bool hit_after(const Item& item, const core::Executed& executed) const;

  const Session& session_;
  std::vector<Item> items_;
  core::Registers noted_;  ///< by note_values()
  int last_number_ = 0;
};

}  // namespace s370::tools
