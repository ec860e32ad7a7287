// Two machines with the same start: one takes single steps, and the other runs.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

#include "core/cpu/step.hpp"
#include "core/debug/step.hpp"
#include "core/isa/opcode.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace s370::fuzz {

struct Twins {
  core::Machine stepped;
  core::Machine run;

  explicit Twins(const core::MachineOptions& options) : stepped(options), run(options) {}

  void write(std::uint32_t address, Input bytes) {
    stepped.write(address, bytes);
    run.write(address, bytes);
  }

  /// Goes on for `budget` instructions, and requires the two to agree. False once they have ended.
  bool advance(std::uint64_t budget) {
    std::vector<std::pair<std::uint32_t, std::size_t>> stores{{0, 0x2000}};
    core::Stop expected;
    std::uint64_t done = 0;
    for (core::Executed executed; done < budget && !slow() && expected.reason == going; ++done) {
      expected = stepped.step(executed);
      for (const auto& store : executed.stores)
        stores.emplace_back(store.address, store.before.size());
    }
    if (done == 0) return false;
    const core::Stop stop = run.run(done);
    require(stop.reason == expected.reason && stop.code == expected.code &&
                stop.instruction == expected.instruction,
            "both stop alike");
    require(run.instructions() == stepped.instructions(), "both count the same instructions");
    require(run.registers() == stepped.registers(), "both have the same registers");
    const auto same = [&](std::uint32_t address, std::size_t length) {
      address &= core::address_mask;
      return std::memcmp(&run.state().storage[address], &stepped.state().storage[address],
                         std::min<std::size_t>(length, core::storage_size - address)) == 0;
    };
    for (const auto& [address, length] : stores)
      require(same(address, length), "both have the same storage");
    return stop.reason == going || stop.reason == core::Stop::Reason::supervisor_call ||
           stop.reason == core::Stop::Reason::program_check;
  }

  /// Asking for cycles settles the timer, so this comes only at the end.
  void require_equal_cycles() const {
    require(run.cycles() == stepped.cycles(), "both count the same cycles");
  }

  void require_equal_history() const {
    require(recent_instructions(run) == recent_instructions(stepped),
            "both remember the same last instructions");
  }

 private:
  static constexpr auto going = core::Stop::Reason::budget;

  /// An MVCL or a CLCL over megabytes would take most of the fuzzer's time.
  bool slow() const {
    core::State& state = stepped.state();
    const core::Instruction next = stepped.instruction_at(state.address);
    const auto bytes = core::subject_of(state, next).value_or(next).bytes;
    const auto length = [&](unsigned r) { return state.gpr[r | 1] & core::address_mask; };
    return (bytes[0] | 1) == 0x0F && (length(bytes[1] >> 4) | length(bytes[1] & 15)) >= 0x2000;
  }
};

}  // namespace s370::fuzz
