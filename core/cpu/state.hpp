// Everything a machine holds, in one zero-filled mapping of which only the touched pages cost
// memory. The fast loop reaches registers, storage and decoded instructions from one pointer.
#pragma once

#include <array>
#include <csignal>

#include "core/cpu/condition.hpp"
#include "core/cpu/history.hpp"
#include "core/cpu/slice_log.hpp"
#include "core/isa/opcode.hpp"
#include "s370/core/machine.hpp"

namespace s370::core {

struct Slot;
using Threaded = void (*)(State& state, const Slot* slot, i64 budget);

/// The decoded instruction at one halfword.
struct Slot {
  Threaded run;
  Fields fields;
};

/// Each byte of storage has a guard byte. A store whose guard bytes are all zero needs no care.
namespace guard {
inline constexpr u8 decoded = 0x01;        ///< part of an instruction in a slot
inline constexpr u8 translated = 0x02;     ///< part of a translation
inline constexpr u8 self_modified = 0x04;  ///< part of an instruction that keeps being stored into
inline constexpr u8 code = decoded | translated | self_modified;
inline constexpr u8 protect = 0x08;
inline constexpr u8 wrap = 0x10;  ///< in the mirror, or among the bytes that it repeats
inline constexpr u8 trap = 0x20;
inline constexpr u8 watch = 0x40;  ///< for BreakFilter
inline constexpr u8 entry = 0x80;  ///< a translation starts here
}  // namespace guard

/// The first bytes of storage are repeated after the last, so that a fetch never has to wrap.
inline constexpr u32 mirror_size = 256;
inline constexpr u32 key_block_size = 2048;

class BreakFilter;
class CycleCounter;
class Translation;

struct State {
  AddressRegisters gpr;
  fpu::ProgramMask program_mask;
  Condition condition;
  std::array<u64, 8> fpr;  ///< by register number
  u32 address;             ///< of the next instruction; stale inside the fast loop
  Psw psw;                 ///< its condition code, program mask and address are kept above
  std::array<u32, 16> control;
  u64 instructions;  ///< stale inside the fast loop
  u32 installed;     ///< bytes of storage that the program has
  bool strict_alignment;
  bool host_supervisor;
  CycleCounter* counter;  ///< null if neither cycles nor instructions are tallied
  u64 code_version;       ///< changes with every store into a decoded instruction

  /// Left by the fast loop: the unused budget, and how the instruction at `address` ended.
  i64 budget;
  RunEnd* next_run_end;
  Outcome pending;
  Instruction pending_instruction;  ///< as it was before it could store into itself

  Engine engine;
  Translation* translation;                ///< null until code is hot
  const volatile std::sig_atomic_t* halt;  ///< a run ends early once this is set
  const BreakFilter* break_filter;         ///< null unless a debugger is running the machine
  bool break_on_zeros;  ///< a true zero, which may hide an exception, takes the careful path

  bool mirror_stale;
  bool note_stores;    ///< whether stores are described in `executed`
  Executed* executed;  ///< where a single step is being described, or null

  /// The last program interruption, to recognise a loop of them.
  u64 last_check_count;
  Psw last_check_psw;

  u64 current;  ///< the number of the instruction on the careful path
  History history;
  struct EntryCount {
    u32 address;
    u32 count;
  };
  std::array<EntryCount, 4096> entry_counts;
  SliceLog log;  ///< in the last call of the fast loop

  std::array<u8, storage_size / key_block_size> keys;
  std::array<bool, storage_size / key_block_size> code_blocks;  ///< which have guards for code
  alignas(64) std::array<u8, storage_size + mirror_size> storage;
  // The gap keeps a byte and its guard out of the same cache set.
  std::array<u8, 0x700> gap;
  std::array<u8, storage_size + mirror_size> guards;
  /// The last three catch a run off the end of storage.
  std::array<Slot, storage_size / 2 + 3> slots;

  Psw current_psw() const {
    return psw.with_condition_code(condition.code())
        .with_program_mask(program_mask.bits)
        .with_address(address);
  }

  void load_psw(Psw loaded) {
    psw = loaded;
    condition.set(loaded.condition_code());
    program_mask.bits = static_cast<u8>(loaded.program_mask());
    address = loaded.address();
  }
};

}  // namespace s370::core
