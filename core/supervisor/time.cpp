// TIME, STIMER and TTIMER, from the simulated clock.
#include "core/supervisor/time.hpp"

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <optional>
#include <utility>

#include "core/cpu/step.hpp"
#include "core/supervisor/services.hpp"

namespace s370::core {
namespace {

enum TimeUnit : u8 { timer_units, binary_time, decimal_time, microsecond_time, clock_time };

u32 decimal_digits(u64 number) {
  return number == 0 ? 0 : decimal_digits(number / 10) << 4 | static_cast<u32>(number % 10);
}

/// 0CYYDDDF, for so many days after the start of 1900.
u32 packed_date(u64 days) {
  using namespace std::chrono;
  const sys_days today = sys_days{year{1900} / 1 / 1} + std::chrono::days{days};
  const year this_year = year_month_day{today}.year();
  const auto day_of_year = (today - sys_days{this_year / 1 / 1}).count() + 1;
  return decimal_digits((int{this_year} - 1900) * 1000 + day_of_year) << 4 | 0xF;
}

/// A timer unit is 1/38,400 of a second, so three are a whole number of TOD clock units.
constexpr u64 three_timer_units = 320'000;

/// The most instructions between the end of an interval and its exit.
constexpr u64 max_lateness = 32;

/// The next check comes before the interval ends, unless instructions take over 64 microseconds
/// each. The alarm is for those.
void plan_check(Task& task, u64 now) {
  constexpr u64 slowest = 64 * clock_microsecond;
  const u64 left = std::max(task.interval.end, now) - now;
  task.interval.next_check =
      task.state().instructions + std::max<u64>(left / slowest, max_lateness);
}

}  // namespace

/// R1 gives the unit, and comes back with the date. The time goes to R0, or to the doubleword that
/// R0 addresses.
void give_time(Task& task) {
  constexpr u64 microseconds_per_day = 86'400'000'000;
  const u64 clock = time_of_day(task.state());
  const u64 microseconds = (clock >> 12) % microseconds_per_day;
  const u64 seconds = microseconds / 1'000'000;
  const u32 unit = task.gpr(1) & 15;
  task.gpr(1) = packed_date((clock >> 12) / microseconds_per_day);
  task.gpr(15) = 0;
  switch (unit) {
    case timer_units: task.gpr(0) = static_cast<u32>(microseconds * 38'400 / 1'000'000); break;
    case binary_time: task.gpr(0) = static_cast<u32>(microseconds / 10'000); break;
    case decimal_time:
      task.gpr(0) = decimal_digits(seconds / 3600 * 1'000'000 + seconds / 60 % 60 * 10'000 +
                                   microseconds / 10'000 % 6000);
      break;
    case microsecond_time: return task.store(task.gpr(0), bytes_of(microseconds << 12));
    case clock_time: return task.store(task.gpr(0), bytes_of(clock));
    default: abend(0x10B, "TIME has no unit {}; R1 gives 0 to 4", unit);
  }
}

/// R0 has the options, and the exit's address or zero. R1 addresses the interval. Nothing else
/// runs, so real time and task time are the same.
void set_timer(Task& task) {
  // The first four bits give the unit, and the next four TASK (0), WAIT (1) or REAL (3). ERRET adds
  // 8 to those, and asks for a return code; the clock is never damaged.
  const u32 unit = task.gpr(0) >> 28 & 7;
  const u32 kind = task.gpr(0) >> 24 & 7;
  if (unit > 1 || (kind != 0 && kind != 3))
    abend(0xF2F, "SVC 47 (STIMER) is supplied only for TASK or REAL, with TUINTVL or BINTVL");
  if ((task.gpr(0) >> 24 & 8) != 0) task.gpr(15) = 0;
  const u64 count = task.fetch<u32>(task.gpr(1));
  const u64 length = unit == 0 ? count * three_timer_units / 3 : count * 10'000 * clock_microsecond;
  Interval& interval = task.interval;
  const u32 exit = task.gpr(0) & address_mask;
  if (exit != 0) task.reserve(interval.save_area, save_area_size, "the save area of STIMER's exit");
  const u64 now = time_of_day(task.state());
  interval = {now + length, exit, interval.save_area};
  if (exit != 0) plan_check(task, now);
}

/// R0 comes back with the timer units that are left. The last bit of R1 cancels the interval.
void test_timer(Task& task) {
  if ((task.gpr(1) & 2) != 0) abend(0xF2E, "SVC 46 (TTIMER) is supplied only for timer units");
  const u64 now = time_of_day(task.state());
  const u64 left = std::max(task.interval.end, now) - now;
  task.gpr(0) = static_cast<u32>(std::min<u64>(left * 3 / three_timer_units, UINT32_MAX));
  task.gpr(15) = 0;
  if ((task.gpr(1) & 1) != 0) task.interval = {.save_area = task.interval.save_area};
}

std::optional<u64> alarm_of(const Task& task) {
  const Interval& interval = task.interval;
  if (interval.exit == 0 || interval.next_check <= task.state().instructions + max_lateness)
    return {};
  return interval.end;
}

bool timer_due(const Task& task) {
  const auto alarm = alarm_of(task);
  return alarm ? time_of_day(task.state()) >= *alarm : task.timer_due();
}

void heed_alarm(Task& task) {
  if (timer_due(task)) task.interval.next_check = task.state().instructions;
}

void look_at_timer(Task& task) {
  const u64 now = time_of_day(task.state());
  // One exit does not interrupt another.
  if (now < task.interval.end || task.spie.in_exit ||
      std::ranges::any_of(task.links, &Link::interrupted)) {
    plan_check(task, now);
    return;
  }
  const Interval over = std::exchange(task.interval, {.save_area = task.interval.save_area});
  task.links.push_back(
      {task.running, task.machine.registers().gpr, task.state().current_psw(), task.spie, true});
  task.gpr(13) = over.save_area;
  call_routine(task, over.exit, return_address);
}

}  // namespace s370::core
