// The front end of the commands: the standard streams, and Ctrl-C.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "tools/devices/frontend.hpp"

namespace s370::tools {

class Console : public Frontend {
 public:
  /// If set, takes the program's output, for a command whose own result is on standard output.
  std::function<void(std::string_view)> sink;
  bool wants_map = false;

  void show(std::string_view text, bool urgent) override;
  void dump_registers(const core::Registers& registers) override;
  void dump_storage(std::uint32_t address, std::span<const std::uint8_t> bytes) override;
  std::optional<std::string> read_line() override;
  const volatile std::sig_atomic_t* stop_flag() const override;

  void show_warning(const Diagnostic& warning) override;
  void has_read(const loader::File& file) override;
  void has_compiled(const Compilation& compilation) override;
  void has_linked(const loader::Image& image) override;
};

}  // namespace s370::tools
