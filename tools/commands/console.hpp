// The user of a session, at the standard streams.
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
  bool wants_to_stop() const override;

  void warn(const std::string& message) override;
  void has_read(const loader::File& file) override;
  void has_compiled(const Compilation& assembly) override;
  void has_linked(const loader::Image& image) override;
};

}  // namespace s370::tools
