#include "tools/commands/console.hpp"

#include <fmt/format.h>

#include "tools/report/link_map.hpp"
#include "tools/report/registers.hpp"
#include "tools/support/log.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {

void Console::show(std::string_view text, bool urgent) {
  if (sink) return sink(text);
  Progress::erase();
  print(text);
  if (urgent) flush_standard_output();
}

void Console::dump_registers(const core::Registers& registers) {
  show("XDUMP of registers\n" + all_registers(registers), false);
}

void Console::dump_storage(std::uint32_t address, std::span<const std::uint8_t> bytes) {
  show("XDUMP of storage\n" + storage_lines(address, bytes), false);
}

std::optional<std::string> Console::read_line() {
  Progress::erase();
  return read_standard_input_line();
}

const volatile std::sig_atomic_t* Console::stop_flag() const { return &interruption(); }

void Console::show_warning(const Diagnostic& warning) {
  log(Level::warning, located(warning.location, warning.text));
}

void Console::has_read(const loader::File& file) {
  log(Level::detail, fmt::format("read {}: {} bytes", file.name, file.bytes.size()));
}

void Console::has_compiled(const Compilation& compilation) {
  for (const Diagnostic& error : compilation.errors) report(to_string(error) + '\n');
  if (!logs(Level::warning)) return;
  for (const Diagnostic& warning : compilation.warnings) report(to_string(warning) + '\n');
}

void Console::has_linked(const loader::Image& image) {
  for (const std::string& warning : image.warnings) warn(warning);
  log(Level::detail, fmt::format("linked {} from {:06X} to {:06X}, entry {:06X}",
                                 counted(image.sections.size(), "section"), image.origin,
                                 image.origin + image.bytes.size(), image.entry));
  if (wants_map) report(link_map(image));
}

}  // namespace s370::tools
