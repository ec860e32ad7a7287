// A session's link to its user. The session itself prints nothing, and reads no terminal.
#pragma once

#include <csignal>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "s370/core/machine.hpp"
#include "s370/loader/link.hpp"
#include "tools/support/compilation.hpp"

namespace s370::tools {

/// By default it drops all output, and has no input.
class Frontend {
 public:
  virtual ~Frontend() = default;

  /// The program's output. `urgent` text is not left in a buffer.
  virtual void show(std::string_view /*text*/, bool /*urgent*/) {}
  virtual void dump_registers(const core::Registers& /*registers*/) {}
  virtual void dump_storage(std::uint32_t /*address*/, std::span<const std::uint8_t> /*bytes*/) {}
  /// Nothing at the end of input, or if the user wants to stop.
  virtual std::optional<std::string> read_line() { return {}; }
  /// A flag that Ctrl-C sets, for core::halt_when. Null if there is none.
  virtual const volatile std::sig_atomic_t* stop_flag() const { return nullptr; }
  virtual bool wants_to_stop() const { return stop_flag() != nullptr && *stop_flag() != 0; }

  void warn(const std::string& text) { warn({}, text); }
  void warn(const SourceLocation& location, const std::string& text) {
    show_warning({Severity::warning, location, text});
  }
  virtual void show_warning(const Diagnostic& /*warning*/) {}
  virtual void has_read(const loader::File& /*file*/) {}
  virtual void has_compiled(const Compilation& /*compilation*/) {}
  virtual void has_linked(const loader::Image& /*image*/) {}
};

}  // namespace s370::tools
