// How an instruction ends.
#pragma once

#include "core/isa/integers.hpp"

namespace s370::core {

/// Program-interruption codes. Those of floating point are in fpu::Exception.
enum class Check : u8 {
  operation = 0x01,
  privileged_operation = 0x02,
  execute = 0x03,
  protection = 0x04,
  addressing = 0x05,
  specification = 0x06,
  data = 0x07,
  fixed_point_overflow = 0x08,
  fixed_point_divide = 0x09,
  decimal_overflow = 0x0A,
  decimal_divide = 0x0B,
  special_operation = 0x13,
  monitor_event = 0x40,
};

/// What the simulator leaves out.
enum class Facility : u8 { channel_io, translation, timers, system_control, fetch_protection };

struct Outcome {
  enum class Kind : u32 {
    next,
    branch,           ///< to address `value`
    program_check,    ///< with interruption code `value`
    supervisor_call,  ///< number `value`
    new_psw,          ///< the whole PSW has been replaced
    unsupported,      ///< needs Facility `value`; nothing has changed
    retry,            ///< nothing has changed: run it again on the careful path
    leave,            ///< nothing has changed: leave the fast loop, and single-step it
  };

  Kind kind = Kind::next;
  u32 value = 0;

  constexpr Outcome() = default;
  constexpr Outcome(Kind how, u32 with) : kind(how), value(with) {}
  constexpr Outcome(Check check) : kind(Kind::program_check), value(static_cast<u32>(check)) {}
  constexpr Outcome(Facility missing) : kind(Kind::unsupported), value(static_cast<u32>(missing)) {}

  /// True if the instruction must stop short and return this.
  constexpr explicit operator bool() const { return kind != Kind::next; }
};

inline constexpr Outcome done{};
inline constexpr Outcome retry_carefully{Outcome::Kind::retry, 0};
inline constexpr Outcome leave_fast_loop{Outcome::Kind::leave, 0};

constexpr Outcome branch_to(u32 address) { return {Outcome::Kind::branch, address}; }

}  // namespace s370::core
