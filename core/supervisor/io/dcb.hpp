// The data control block, and what the supervisor remembers of one.
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "core/isa/integers.hpp"
#include "core/supervisor/system.hpp"
#include "s370/core/devices.hpp"

namespace s370::core {

/// Of the word before a variable block, record or segment.
inline constexpr u32 descriptor_size = 4;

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
inline constexpr u32 oflgs =
    48;  ///< while open, the address of GET, PUT, or READ and WRITE follows
inline constexpr u32 macrf = 50;
inline constexpr u32 check = 52;
inline constexpr u32 synad = 56;
inline constexpr u32 blksize = 62;
inline constexpr u32 lrecl = 82;
inline constexpr u32 eropt = 84;
inline constexpr u32 note_point = 84;

inline constexpr u8 last_was_write = 0x80;  ///< in OFLGS
inline constexpr u32 max_record = 32760;
}  // namespace dcb

/// Code in the supervisor's storage: GET, PUT and the like, as IBM's macros call them, and the
/// places that the program's exits return to. Each is an SVC, which its service knows by the
/// address.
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
inline constexpr u32 status = 28;  ///< no code: 16 bytes on the block that was checked last
}  // namespace access_routine

struct OpenDcb {
  std::string name{};
  DataDefinition data_set{};
  bool input = false;
  bool output = false;
  bool locate = false;
  bool buffer_given = false;  ///< by PUT in locate mode, and not yet written
  bool ended = false;         ///< the end-of-file mark has been passed
  u32 buffer = 0;
  u64 records = 0;

  // For READ and WRITE.
  bool basic = false;
  u32 in_last_block = 1;  ///< records
  std::string failure{};  ///< for CHECK to report
  Members members{};      ///< if it is partitioned
  std::size_t member = SIZE_MAX;
  std::size_t offset = 0;

  // What CLOSE puts back.
  RecordFormat own_format{};
  u32 own_flags = 0;
};

/// A service that waits for the DCB exit or the SYNAD routine to return.
struct DcbExit {
  std::array<u32, 16> gpr{};
  u32 address = 0;  ///< after the SVC

  u32 entry = 0;  ///< the place in the list of OPEN, or for SYNAD the DCB
  OpenDcb opening{};
  std::string cause{};  ///< for SYNAD
};

}  // namespace s370::core
