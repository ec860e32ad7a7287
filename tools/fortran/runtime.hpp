// Gives the source line for each message of FORTRAN's runtime, which prints only addresses.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>

#include "tools/devices/frontend.hpp"
#include "tools/program/source_map.hpp"

namespace s370::tools {

/// Stands between the units and the user, and passes everything on.
class Traceback : public User {
 public:
  Traceback(User& user, const SourceMap& map) : user_(user), map_(map) {}

  void show(std::string_view text, bool urgent) override;
  void dump_registers(const core::Registers& registers) override {
    user_.dump_registers(registers);
  }
  void dump_storage(std::uint32_t address, std::span<const std::uint8_t> bytes) override {
    user_.dump_storage(address, bytes);
  }
  std::optional<std::string> read_line() override { return user_.read_line(); }
  bool wants_to_stop() const override { return user_.wants_to_stop(); }
  void warn(const std::string& message) override { user_.warn(message); }

 private:
  User& user_;
  const SourceMap& map_;
  std::string message_;  ///< such as IHC251I, until its line is found
  int lines_since_ = 0;
  std::set<std::string> told_;
};

}  // namespace s370::tools
