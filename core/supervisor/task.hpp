// The supervisor's record of the running program.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "core/cpu/cpu.hpp"
#include "core/supervisor/storage_pool.hpp"
#include "core/supervisor/system.hpp"
#include "loader/text/ebcdic.hpp"
#include "s370/core/supervisor.hpp"

namespace s370::core {

using loader::ebcdic_blank;
using loader::ebcdic_of;

inline constexpr u32 lowest_free_address = 0x1000;
inline constexpr u32 save_area_size = 72;

/// Trap addresses: where the program returns to, and where a SPIE exit does.
inline constexpr u32 return_address = 0x000F00;
inline constexpr u32 exit_return_address = 0x000F02;

/// An old PSW without its interruption code and length.
constexpr Psw resumed(Psw old) { return old.with_field(16, 18, 0); }

/// What the supervisor keeps of a DCB while it is open.
struct OpenDcb {
  std::string name{};
  DataDefinition data_set{};
  bool input = false;
  bool output = false;
  bool locate = false;        ///< GET and PUT hand out a buffer, and move no record
  bool buffer_given = false;  ///< by PUT in locate mode, and not yet written
  bool ended = false;         ///< the end-of-file mark has been passed
  u32 buffer = 0;
  u64 records = 0;

  // For the basic access methods, BSAM and BPAM: READ and WRITE.
  bool basic = false;
  u32 records_in_last_block = 1;
  std::string failure{};  ///< for CHECK to report
  PdsMembers members{};   ///< if it is partitioned
  std::size_t member = SIZE_MAX;
  std::size_t offset = 0;

  // What CLOSE puts back.
  RecordFormat own_format{};
  u32 own_flags = 0;

  /// The index of a member, or the number of members if none has that name.
  std::size_t member_named(const std::string& wanted) const {
    return std::ranges::find(*members, wanted, &PdsMember::name) - members->begin();
  }
};

/// A service that waits for the DCB exit or the SYNAD routine to return.
struct DcbExit {
  std::array<u32, 16> gpr{};
  u32 address = 0;  ///< after the SVC

  u32 entry = 0;  ///< the address of the entry in OPEN's list, or for SYNAD of the DCB
  OpenDcb opening{};
  std::string cause{};  ///< for SYNAD
};

/// The unit that FIOCS# last selected.
struct FiocsStream {
  u32 buffer = 0;
  u32 unit = 0;
  Form form = Form::formatted;
  std::vector<u8> pending{};  ///< the part of a record that is written so far, or yet to be read
};

/// A data set that XGET or XPUT has opened.
struct AssistFile {
  DataDefinition data_set;
  bool input = false;
};

/// The program's exit for program interruptions.
struct Spie {
  u32 pica = 0;  ///< the address of the program interruption control area; 0 without an exit
  bool in_exit = false;
  fpu::ProgramMask mask_before{};
};

struct LoadedModule {
  u32 origin = 0;
  u32 length = 0;
  u32 entry = 0;
  u64 loads = 0;  ///< that DELETE has not undone
};

/// A program that waits for its LINK to return.
struct Link {
  std::string caller;
  std::array<u32, 16> gpr;
  Psw psw;
  Spie spie;
  bool interrupted = false;  ///< by the timer, whose exit runs in place of a module
};

/// What STIMER has set. Times are those of the time-of-day clock.
struct Interval {
  u64 end = 0;
  u32 exit = 0;
  u32 save_area = 0;
  /// The clock is next read at this count of instructions. That depends only on the program, so a
  /// replay is interrupted at the same place.
  u64 next_check = UINT64_MAX;
};

/// All that the services change, besides the machine and the devices. To go back, restore a copy.
struct TaskRecords {
  StoragePool pool;

  Spie spie{};
  u32 pie = 0;  ///< the address of SPIE's program interruption element

  std::map<std::string, LoadedModule> modules{};
  std::string running{};  ///< the module that LINK or XCTL entered
  std::vector<Link> links{};
  Interval interval{};
  u32 tiot = 0;  ///< the address of the task input/output table, once EXTRACT has built it

  std::array<FiocsStream, 2> streams{};  ///< the program's, and the error monitor's

  std::map<u32, OpenDcb> dcbs{};  ///< by address
  u32 access_routines = 0;        ///< placed by the first OPEN
  std::optional<DcbExit> open_exit{};
  std::optional<DcbExit> error_exit{};
  std::map<std::string, AssistFile> assist_files{};  ///< by DD name

  /// Roughly how much memory a copy takes, beyond its sizeof.
  std::size_t bytes() const {
    constexpr std::size_t map_node = 64;
    return map_node * (pool.area_count() + dcbs.size() + modules.size()) +
           sizeof(Link) * links.size() + streams[0].pending.size();
  }
};

struct Task : TaskRecords {
  Machine& machine;
  Devices& devices;
  ProgramExtent program;
  std::map<u8, Supervisor::Service> supplied{};
  ProgramLibrary* library = nullptr;
  DdStatements* statements = nullptr;
  bool assist_expected = false;
  /// The floating-point register that the last service loaded, and the size of the number.
  std::optional<std::pair<unsigned, unsigned>> floating_result{};

  State& state() const { return machine.state(); }
  /// As much of `budget` as may run before the interval timer is checked.
  u64 before_timer(u64 budget) const {
    return std::min(budget,
                    std::max(interval.next_check, state().instructions) - state().instructions);
  }
  bool timer_due() const { return state().instructions >= interval.next_check; }
  u32& gpr(unsigned r) const { return state().gpr[r]; }

  template <class T>
  T fetch(u32 address) const {
    return core::fetch<T>(state(), address & address_mask);
  }
  /// Sets a field of a control block, without protection.
  void set(u32 address, auto value) const { machine.write(address, bytes_of(value)); }
  /// Stores for the program, so protection applies.
  void store(u32 address, std::span<const u8> bytes) const;
  /// Unless `address` is set already, sets it to new storage that the program cannot free.
  void reserve(u32& address, std::size_t length, std::string_view purpose);
};

/// A service throws this to end the run, and Supervisor::serve catches it.
struct RunEnded {
  Ending ending;
};

/// An abnormal end with a system completion code.
Ending system_abend(unsigned code, std::string cause);

template <class... Args>
[[noreturn]] void abend(unsigned code, fmt::format_string<Args...> cause, Args&&... args) {
  throw RunEnded{system_abend(code, fmt::format(cause, std::forward<Args>(args)...))};
}

/// Ends the run if the transfer failed or was interrupted.
void check_transfer(const Transfer& transfer);

void continue_at(Task& task, u32 address);
/// With the standard linkage: `routine` in R15, and `back` in R14.
void call_routine(Task& task, u32 routine, u32 back);

/// Up to the first blank or zero, in capitals, with "?" for a character that no name has.
std::string name_of(std::span<const u8> ebcdic);

}  // namespace s370::core
