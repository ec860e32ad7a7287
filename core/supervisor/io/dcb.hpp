// The data control block, and what the access methods share.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "core/supervisor/services.hpp"
#include "loader/records/format.hpp"

namespace s370::core {

using loader::Descriptor;

// The public header cannot include the loader's, so it repeats these bits.
static_assert(loader::recfm::parse("FBA") ==
              (RecordFormat::fixed | RecordFormat::blocked | RecordFormat::asa_control));
static_assert(loader::recfm::parse("VM") ==
              (RecordFormat::variable | RecordFormat::machine_control));

/// IBM's offsets. An address is the last three bytes of its word, and 0 or 1 means none.
namespace dcb {
inline constexpr u32 bufno = 20;
inline constexpr u32 bufcb = 20;
inline constexpr u32 bufl = 24;
inline constexpr u32 dsorg = 26;
inline constexpr u32 eodad = 32;
inline constexpr u32 recfm = 36;
inline constexpr u32 exlst = 36;
inline constexpr u32 ddname = 40;
inline constexpr u32 oflgs = 48;  ///< in an open DCB, the access routine's address follows
inline constexpr u32 macrf = 50;
inline constexpr u32 check = 52;
inline constexpr u32 synad = 56;
inline constexpr u32 blksize = 62;
inline constexpr u32 lrecl = 82;
inline constexpr u32 eropt = 84;
inline constexpr u32 note_point = 84;

inline constexpr u8 last_was_write = 0x80;  ///< in OFLGS
}  // namespace dcb

/// Stubs in storage, by offset: GET, PUT and the like, which IBM's macros call, and the places that
/// the program's exits return to. Each issues an SVC, whose service tells them apart by address.
namespace access_routine {
inline constexpr std::array<u8, 44> code = {
    0x0A, 252,  0x07, 0xFE, 0x0A, 253,  0x07, 0xFE, 0x0A, 19,   0x0A, 252, 0x0A, 251,
    0x07, 0xFE, 0x0A, 251,  0x07, 0xFE, 0x0A, 251,  0x07, 0xFE, 0x0A, 251, 0x07, 0xFE};
inline constexpr u32 get = 0;
inline constexpr u32 put = 4;
inline constexpr u32 after_open_exit = 8;
inline constexpr u32 after_error_exit = 10;
inline constexpr u32 read_write = 12;
inline constexpr u32 check = 16;
inline constexpr u32 note = 20;
inline constexpr u32 point = 24;
inline constexpr u32 status = 28;  ///< data: the 16 status bytes of the block that was checked last
}  // namespace access_routine

inline Descriptor descriptor_at(const Task& task, u32 address) {
  return Descriptor::of(bytes_of(task.fetch<u32>(address)));
}

/// Of the DCB at `address`.
std::string dd_name(const Task& task, u32 address);
/// Enters the DCB's EODAD routine.
void end_of_data(Task& task, u32 address, std::string_view macro);
/// Calls a routine of the program, which returns to the access routine at offset `back`.
DcbExit take_dcb_exit(Task& task, u32 routine, u32 r1, u32 back);
void leave_dcb_exit(Task& task, const DcbExit& exit);

}  // namespace s370::core
