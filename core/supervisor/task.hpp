// The supervisor's record of the running program, and the services that work on it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/cpu/cpu.hpp"
#include "core/supervisor/io/dcb.hpp"
#include "core/supervisor/storage_pool.hpp"
#include "core/supervisor/system.hpp"
#include "s370/core/supervisor.hpp"

namespace s370::core {

/// Nothing if the program goes on.
using Served = std::optional<Ending>;

inline constexpr u8 blank = 0x40;

inline constexpr u32 lowest_free_address = 0x1000;
inline constexpr u32 save_area_size = 72;

/// Trap addresses: where the program returns to, and where a SPIE exit does.
inline constexpr u32 return_address = 0x000F00;
inline constexpr u32 exit_return_address = 0x000F02;

/// An old PSW without its interruption code and length.
constexpr Psw resumed(Psw old) { return old.with_field(16, 18, 0); }

/// The unit that FIOCS# last selected.
struct RecordStream {
  u32 buffer = 0;
  u32 unit = 0;
  Form form = Form::formatted;
  std::vector<u8>
      pending{};  ///< the segments of a record that have been written, or are yet to be read
};

/// A data set that XGET or XPUT has opened.
struct AssistFile {
  DataDefinition data_set;
  bool input = false;
};

/// The program's exit for program interruptions.
struct Spie {
  u32 pica = 0;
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
  /// The count of instructions at which the clock is next read. It depends on nothing but the
  /// program, so a run that is repeated is interrupted at the same place.
  u64 next_look = UINT64_MAX;
};

/// What the services change, besides the machine and the devices.
struct TaskRecords {
  StoragePool pool;

  Spie spie{};
  u32 element = 0;

  std::map<std::string, LoadedModule> modules{};
  std::string running{};  ///< the module that LINK or XCTL entered
  std::vector<Link> links{};
  Interval interval{};
  u32 tiot = 0;

  std::array<RecordStream, 2> streams{};  ///< the program's, and the error monitor's

  std::map<u32, OpenDcb> dcbs{};  ///< by address
  u32 access_routines = 0;        ///< placed by the first OPEN
  std::optional<DcbExit> open_exit{};
  std::optional<DcbExit> error_exit{};
  std::map<std::string, AssistFile> assist_files{};  ///< by DD name
};

struct Task : TaskRecords {
  Machine& machine;
  Devices& devices;
  ProgramExtent program;
  std::map<u8, Supervisor::Service> supplied{};
  ProgramLibrary* library = nullptr;
  bool assist_expected = false;

  State& state() const { return machine.state(); }
  /// Null if the devices tell nothing of them.
  DdStatements* statements() const { return dynamic_cast<DdStatements*>(&devices); }
  /// As much of `budget` as may run before the interval timer is looked at.
  u64 before_timer(u64 budget) const {
    return std::min(budget,
                    std::max(interval.next_look, state().instructions) - state().instructions);
  }
  bool timer_due() const { return state().instructions >= interval.next_look; }
  u32& gpr(unsigned r) const { return state().gpr[r]; }

  template <class T>
  T fetch(u32 address) const {
    return core::fetch<T>(state(), address & address_mask);
  }
  /// Stores for the program, so protection applies.
  [[nodiscard]] Served store(u32 address, std::span<const u8> bytes) const;
};

/// An abnormal end with a system completion code.
Ending system_abend(unsigned code, std::string cause);

/// Nothing unless the transfer failed or was interrupted.
Served ending_of(const Transfer& transfer);

void continue_at(Task& task, u32 address);

// contents.cpp
Served load_module(Task& task);
Served delete_module(Task& task);
Served link_to_module(Task& task);
Served transfer_control(Task& task);
void return_from_link(Task& task);
Served build_directory_list(Task& task);

// assist.cpp
Served serve_assist(Task& task, const Instruction& given);

// names.cpp
/// For capitals, digits and the signs of names. Any other character becomes a question mark.
std::vector<u8> ebcdic_of(std::string_view text);
/// The same the other way, up to the first blank or zero. Small letters become capitals.
std::string name_of(std::span<const u8> ebcdic);

// open_close.cpp
Served open_data_sets(Task& task);
Served close_data_sets(Task& task);
Served close_temporarily(Task& task);
Served get_pool(Task& task);
std::string dd_name(const Task& task, u32 address);

// get_put.cpp
Served get_next_record(Task& task);
Served put_next_record(Task& task);
Served end_of_data(Task& task, u32 address, std::string_view macro);
/// Writes the buffer that PUT last handed out in locate mode, if there is one.
Served write_located_record(Task& task, u32 address, OpenDcb& open);
/// Calls a routine of the program, which returns to `back` among the access routines.
DcbExit take_dcb_exit(Task& task, u32 routine, u32 r1, u32 back);
void leave_dcb_exit(Task& task, const DcbExit& exit);

// read_write.cpp
Served basic_access(Task& task);
Served find_member(Task& task);
Served backspace_block(Task& task);
/// The number of members if there is none.
std::size_t member_named(const OpenDcb& open, const std::string& name);

// extract.cpp
Served extract_fields(Task& task);

// snap.cpp
Served snap_dump(Task& task);

// time.cpp
Served give_time(Task& task);
Served set_timer(Task& task);
Served test_timer(Task& task);
/// Enters the exit if the interval is over.
void look_at_timer(Task& task);

// console.cpp
Served write_to_operator(Task& task);
Served wait_for_events(Task& task);

// program_exit.cpp
Served specify_program_exit(Task& task);
bool has_program_exit(const Task& task, u16 code);
void enter_program_exit(Task& task);
void leave_program_exit(Task& task);

// records.cpp
Served transfer_record(Task& task);

// main_storage.cpp
Served getmain_list(Task& task);
Served freemain_list(Task& task);
Served getmain_freemain_register(Task& task);
Served getmain_freemain_conditional(Task& task);

}  // namespace s370::core
