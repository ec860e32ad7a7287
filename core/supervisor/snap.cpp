// SNAP: a dump of registers and storage, after which the program goes on.
#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "core/supervisor/services.hpp"

namespace s370::core {
namespace {

// The parameter list, and the bits of its PDATA.
constexpr u32 snap_pdata = 6;
constexpr u32 snap_dcb = 8;
constexpr u32 snap_ranges = 16;
constexpr u8 pdata_save_area = 0x80;
constexpr u8 pdata_registers = 0x20;
constexpr u8 pdata_program = 0x08;
constexpr u8 pdata_psw = 0x04;

constexpr unsigned max_ranges = 256;

struct SnapDump {
  Task& task;
  DataDefinition data_set;
  Transfer outcome{};  ///< of the last line

  bool failed() const {
    return outcome.status == Transfer::Status::failed ||
           outcome.status == Transfer::Status::interrupted;
  }

  /// `text` is Latin-1, and starts with carriage control.
  void print(std::string_view text) {
    if (!failed()) outcome = task.devices.put_record(data_set, ebcdic_of(text));
  }

  void print_registers() {
    const Registers all = task.machine.registers();
    for (unsigned first = 0; first < 16; first += 8) {
      std::string line = fmt::format(" REGS {:<4}", first == 0 ? "0-7" : "8-15");
      for (unsigned r = first; r < first + 8; ++r) line += fmt::format(" {:08X}", all.gpr[r]);
      print(line);
    }
    print(fmt::format(" FLTR 0-6  {:016X}  {:016X}  {:016X}  {:016X}", all.fpr[0], all.fpr[1],
                      all.fpr[2], all.fpr[3]));
  }

  /// The words that hold `first` to `last`, eight to a line, then their letters and digits.
  void print_storage(u32 first, u32 last) {
    for (u32 at = first & ~3U; at <= last && !failed(); at += 32) {
      const std::vector<u8> bytes = task.machine.read(at, std::min(32U, (last | 3) + 1 - at));
      std::string words;
      for (u32 i = 0; i < bytes.size(); i += 4)
        words += fmt::format(" {:08X}", task.fetch<u32>(at + i));
      std::string text;
      for (const u8 byte : bytes) {
        const bool shown = byte != 0 && name_of({&byte, 1}) != "?";
        text += shown ? static_cast<char>(loader::from_ebcdic(byte)) : '.';
      }
      print(fmt::format(" {:06X}   {:72}  *{}*", at, words, text));
    }
  }
};

}  // namespace

/// R1 addresses the list. R15 comes back as 4 if the DCB is not open for output. With no DCB, as
/// in programs for z390, the dump goes to the printer.
void snap_dump(Task& task) {
  const u32 list = task.gpr(1);
  const u32 address = task.fetch<u32>(list + snap_dcb) & address_mask;
  const auto open = task.dcbs.find(address);
  if (address != 0 && (open == task.dcbs.end() || !open->second.output)) {
    task.devices.note_failed_transfer(
        fmt::format("SNAP: the DCB at {:06X} is not open for output", address));
    task.gpr(15) = 4;
    return;
  }
  SnapDump snapshot{task,
                    {address != 0 ? open->second.data_set.unit : Devices::printer,
                     {RecordFormat::variable | RecordFormat::asa_control, 125}}};
  const u8 pdata = task.fetch<u8>(list + snap_pdata);
  snapshot.print(fmt::format(" SNAP ID {}", task.fetch<u8>(list)));
  if ((pdata & pdata_psw) != 0)
    snapshot.print(fmt::format(" PSW       {:016X}", task.state().current_psw().bits));
  if ((pdata & pdata_registers) != 0) snapshot.print_registers();
  if (const u32 area = task.gpr(13) & address_mask; (pdata & pdata_save_area) != 0)
    snapshot.print_storage(area, area + 71);
  if ((pdata & pdata_program) != 0 && task.program.end > task.program.begin)
    snapshot.print_storage(task.program.begin, task.program.end - 1);

  // Pairs of addresses. The last has its first bit on.
  const u32 ranges = task.fetch<u32>(list + snap_ranges) & address_mask;
  for (u32 i = 0; ranges != 0; ++i) {
    if (i == max_ranges) abend(0x133, "SNAP's list at {:06X} has no last entry", ranges);
    const u32 last = task.fetch<u32>(ranges + 8 * i + 4);
    snapshot.print_storage(task.fetch<u32>(ranges + 8 * i) & address_mask, last & address_mask);
    if (last >> 31 != 0) break;
  }
  task.gpr(15) = 0;
  check_transfer(snapshot.outcome);
}

}  // namespace s370::core
