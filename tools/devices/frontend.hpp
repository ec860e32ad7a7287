// The person that a session runs for. A session prints nothing, and reads no terminal.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "s370/core/machine.hpp"
#include "s370/loader/link.hpp"
#include "tools/support/compilation.hpp"

namespace s370::tools {

/// Unless it is overridden, nothing is heard and there is no input.
class Frontend {
 public:
  virtual ~Frontend() = default;

  /// The program's output. `urgent` text is not left in a buffer.
  virtual void show(std::string_view /*text*/, bool /*urgent*/) {}
  virtual void dump_registers(const core::Registers& /*registers*/) {}
  virtual void dump_storage(std::uint32_t /*address*/, std::span<const std::uint8_t> /*bytes*/) {}
  /// Nothing at the end of input, or if the user wants to stop.
  virtual std::optional<std::string> read_line() { return {}; }
  virtual bool wants_to_stop() const { return false; }

  virtual void warn(const std::string& /*message*/) {}
  virtual void has_read(const loader::File& /*file*/) {}
  virtual void has_compiled(const Compilation& /*assembly*/) {}
  virtual void has_linked(const loader::Image& /*image*/) {}
};

}  // namespace s370::tools
