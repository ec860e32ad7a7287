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

/// Stands between the DD table and the front end, and passes everything on.
class Traceback : public Frontend {
 public:
  Traceback(Frontend& frontend, const SourceMap& map) : frontend_(frontend), map_(map) {}

  void show(std::string_view text, bool urgent) override;
  void dump_registers(const core::Registers& registers) override {
    frontend_.dump_registers(registers);
  }
  void dump_storage(std::uint32_t address, std::span<const std::uint8_t> bytes) override {
    frontend_.dump_storage(address, bytes);
  }
  std::optional<std::string> read_line() override { return frontend_.read_line(); }
  bool wants_to_stop() const override { return frontend_.wants_to_stop(); }
  void warn(const std::string& message) override { frontend_.warn(message); }

 private:
  Frontend& frontend_;
  const SourceMap& map_;
  std::string message_;  ///< such as IHC251I, until its line is found
  int lines_since_ = 0;
  std::set<std::string> told_;
};

}  // namespace s370::tools
