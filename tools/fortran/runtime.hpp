// What the tools know of IBM's FORTRAN runtime library.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>

#include "loader/link/library.hpp"
#include "s370/core/supervisor.hpp"
#include "tools/devices/frontend.hpp"

namespace s370::tools::fortran {

/// The runtime's main entry. Compiled code calls it to start, to stop, and for input and output.
inline constexpr std::string_view ibcom_name = "IBCOM#";
/// The section that moves IBCOM#'s records to and from the operating system.
inline constexpr std::string_view fiocs_name = "FIOCS#";
/// The section that converts numbers for FORMAT.
inline constexpr std::string_view formatter_name = "IHCFCVTH";

inline bool is_runtime_section(std::string_view name) {
  return name.starts_with("IHC") || name == fiocs_name;
}

/// The runtime comes with plain or extended error handling, under the same entry names. If the
/// library has both, this leaves out the kind that its option table was not made for.
void choose_error_handling(loader::Library& library);

/// What to add to the message that `name` is unresolved. Empty unless it is the runtime's.
std::string_view hint_for_unresolved(std::string_view name);

/// Calls the runtime's initialization, as a main program does first, so that library routines can
/// report errors. `ibcom` is the address of IBCOM#. The registers, program mask and counts are
/// kept. If the call does not return, all that it did to the machine is undone.
void start_runtime(core::Machine& machine, core::Supervisor& supervisor, std::uint32_t ibcom);

/// The READ or WRITE statement that the runtime is serving. No save area leads back to it.
struct IoStatement {
  std::uint32_t return_address;  ///< its R14
  std::uint32_t save_area;       ///< its R13
};
IoStatement current_io_statement(const core::Machine& machine, std::uint32_t ibcom);

/// A front end that passes everything on to another. The runtime's messages give only addresses,
/// so it adds a warning with the source line of each.
class Traceback : public Frontend {
 public:
  Traceback(Frontend& frontend, const LineTable& lines) : frontend_(frontend), lines_(lines) {}

  void show(std::string_view text, bool urgent) override;
  void dump_registers(const core::Registers& registers) override {
    frontend_.dump_registers(registers);
  }
  void dump_storage(std::uint32_t address, std::span<const std::uint8_t> bytes) override {
    frontend_.dump_storage(address, bytes);
  }
  std::optional<std::string> read_line() override { return frontend_.read_line(); }
  const volatile std::sig_atomic_t* stop_flag() const override { return frontend_.stop_flag(); }
  bool wants_to_stop() const override { return frontend_.wants_to_stop(); }
  void show_warning(const Diagnostic& warning) override { frontend_.show_warning(warning); }

 private:
  Frontend& frontend_;
  const LineTable& lines_;
  std::string message_;             ///< such as IHC251I, until its line is found
  int lines_since_ = 0;             ///< printed since the message
  std::set<std::string> reported_;  ///< each pair of a line and a message is reported once
};

}  // namespace s370::tools::fortran
