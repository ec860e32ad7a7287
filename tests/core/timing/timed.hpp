// Short programs at 1000, with R12 as their base and 1 in each floating-point register.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <gtest/gtest.h>

#include "s370/core/machine.hpp"
#include "s370/core/timing.hpp"
#include "tests/support/bytes.hpp"

namespace s370::test {

inline core::Machine machine_for(const char* model, std::string_view code) {
  core::Machine machine{{.host_supervisor = true, .profile = core::built_in_profile(model)}};
  machine.write(0x1000, from_hex(code));
  core::Registers registers{.psw = {0x1000}};
  registers.fpr.fill(0x4110000000000000);
  registers.gpr[12] = 0x1000;
  machine.set_registers(registers);
  return machine;
}

inline std::uint64_t cycles_of(const char* model, const std::string& code, int times = 1) {
  std::string all;
  for (int i = 0; i < times; ++i) all += code;
  core::Machine machine = machine_for(model, all);
  machine.set_trap(static_cast<std::uint32_t>(0x1000 + from_hex(all).size()));
  EXPECT_EQ(machine.run(10'000).reason, core::Stop::Reason::trap) << code;
  return machine.cycles();
}

}  // namespace s370::test
