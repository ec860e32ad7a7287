// One System/370 CPU with up to 16 MiB of storage. Machines share nothing.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "s370/core/instruction.hpp"
#include "s370/core/psw.hpp"
#include "s370/fpu/observer.hpp"

namespace s370::core {

struct State;
struct Profile;

/// Results, counts and cycles are the same under each. Where translation is not to be had, the
/// interpreter runs.
enum class Engine : std::uint8_t {
  automatic,  ///< translates code that is hot
  interpret,
  translate,  ///< at first sight
};

struct MachineOptions {
  /// System/360's rule: an operand off its boundary is a specification exception.
  bool strict_alignment = false;
  /// The host is the supervisor. Program and SVC interruptions stop the run, with the old PSW
  /// current, and the first 4 KiB are protected against stores.
  bool host_supervisor = false;
  /// From timing.hpp. Without one, no cycles are counted.
  std::shared_ptr<const Profile> profile{};
  Engine engine = Engine::automatic;
  /// In bytes, a multiple of 2 KiB. Beyond it is an addressing exception. With less than all 16
  /// MiB, every instruction is checked, and runs are about 100 times slower.
  std::uint32_t storage = storage_size;
};

struct Registers {
  std::array<std::uint32_t, 16> gpr{};
  std::array<std::uint64_t, 4> fpr{};  ///< registers 0, 2, 4 and 6
  Psw psw;

  friend bool operator==(const Registers&, const Registers&) = default;
};

/// Why a run or a step ended.
struct Stop {
  enum class Reason : std::uint8_t {
    budget,           ///< all the instructions asked for have run
    wait,             ///< a disabled wait
    trap,             ///< the next instruction is at a trap address
    supervisor_call,  ///< only with a host supervisor; `code` is the SVC number, or 256 for ASSIST
    program_check,    ///< only with a host supervisor; `code` is the interruption code
    interruption_loop,  ///< the program new PSW leads straight to program interruption `code`
    unsupported,        ///< the program needs `facility`, which is not simulated
  };

  Reason reason = Reason::budget;
  std::uint16_t code = 0;
  Instruction instruction{};  ///< the cause, where there is one
  std::string_view facility{};
};

/// What one step did, beyond what the registers show.
struct Executed {
  struct Store {
    std::uint32_t address = 0;
    std::vector<std::uint8_t> before;
  };

  bool began = false;  ///< false if the machine stopped before fetching an instruction
  Instruction instruction;
  std::optional<Instruction> subject;  ///< what EX executed, as modified
  bool branched = false;
  std::uint16_t program_interruption = 0;
  std::vector<Store> stores;
  std::vector<fpu::Step> arithmetic;
};

class Machine {
 public:
  explicit Machine(const MachineOptions& options = {});
  Machine(Machine&&) noexcept;
  Machine& operator=(Machine&&) noexcept;
  ~Machine();

  Registers registers() const;
  void set_registers(const Registers& registers);

  /// The host's access to storage: addresses wrap, and protection does not apply.
  std::vector<std::uint8_t> read(std::uint32_t address, std::size_t length) const;
  void write(std::uint32_t address, std::span<const std::uint8_t> bytes);
  Instruction instruction_at(std::uint32_t address) const;

  /// Stops the machine whenever the instruction at `address` is next.
  void set_trap(std::uint32_t address);

  /// The restart interruption: the PSW goes to location 8, and the new one comes from 0.
  void restart();

  /// Runs at most `budget` instructions.
  Stop run(std::uint64_t budget);
  /// Runs one instruction, and describes it in `executed`.
  Stop step(Executed& executed);

  /// Instructions begun so far. EX and its subject count as one.
  std::uint64_t instructions() const;

  /// Cycles until all of those have finished; 0 without a profile.
  std::uint64_t cycles() const;

  /// For the project's own code; State is not part of the API.
  State& state() const { return *state_; }

 private:
  struct Unmap {
    void operator()(State* state) const;
  };
  std::unique_ptr<State, Unmap> state_;
};

/// "floating-point divide" for 0x0F, and so on.
std::string_view program_interruption_name(std::uint16_t code);

}  // namespace s370::core
