// The simulated program's devices: standard input and output, and the files that the user named.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "core/supervisor/system.hpp"
#include "tools/devices/bound_file.hpp"
#include "tools/devices/frontend.hpp"
#include "tools/devices/standard_streams.hpp"

namespace s370::tools {

/// Takes NAME=FILE or NAME=FILE,binary. Throws Failure.
Binding parse_binding(const std::string& assignment);

/// The decks and texts in these containers. `warn` hears of damage. Throws loader::Error.
core::PdsMembers read_partitioned(const std::vector<std::filesystem::path>& libraries,
                                  const std::function<void(const std::string&)>& warn);

/// Maps DD names to units, and sends each transfer to the unit's file or to a standard stream. The
/// unit of FTnnF001 is nn.
class DdTable : public core::Devices, public core::DdStatements {
 public:
  /// `in_use` lists the files that a unit must not write over, and must outlive this.
  DdTable(Frontend& frontend, std::vector<std::filesystem::path>& in_use)
      : frontend_(frontend), in_use_(in_use) {}

  /// Takes N=FILE. Throws Failure.
  void attach(const std::string& assignment);
  /// Only before the run. A name keeps its first binding: a DD statement can then add only a record
  /// format, and a second file throws Failure.
  void bind(const Binding& binding);
  /// The same for a DD statement, with a warning about any data that the program will not get.
  void bind_statement(const Binding& binding);
  /// SYSLIB and WATLIB default to these libraries, and to the containers that programs come from.
  void use_libraries(std::span<const std::filesystem::path> libraries,
                     std::span<const std::filesystem::path> programs);
  /// Writes the files whose records have changed, and returns what the user must be told. Throws
  /// Failure.
  std::vector<std::string> save(RunEnd end);
  /// After the run, warns of in-stream data that the program never read.
  void note_unread_data();

  /// For programs that put data in the first byte of a line.
  void ignore_carriage_control() { printer_.obeys_control = false; }

  /// For the debugger: after return_to(), the program reads the same input again.
  struct Position {
    StandardInput::Position input;
    std::vector<core::DataSet::Position> units;

    /// The memory of the copies of data sets that this holds, and `other` does not.
    std::size_t bytes_beyond(const Position& other) const;
  };
  void remember_input() { input_.remembers = true; }
  Position position() const;
  void return_to(const Position& position);

  /// While one exists, the program is doing again what it did, and the user sees none of it.
  class Replay {
   public:
    explicit Replay(DdTable& table) : table_(table) { ++table_.replays_; }
    Replay(const Replay&) = delete;
    Replay& operator=(const Replay&) = delete;
    ~Replay() { --table_.replays_; }

   private:
    DdTable& table_;
  };

  void write_to_operator(std::span<const std::uint8_t> message) override;
  void dump_registers(const core::Registers& registers) override {
    output().dump_registers(registers);
  }
  void dump_storage(std::uint32_t address, std::span<const std::uint8_t> bytes) override {
    output().dump_storage(address, bytes);
  }
  core::Transfer read(unsigned unit, core::Form form, std::size_t room,
                      std::vector<std::uint8_t>& record) override;
  core::Transfer write(unsigned unit, core::Form form,
                       std::span<const std::uint8_t> record) override;
  core::Transfer move(unsigned unit, core::Motion motion) override;
  std::optional<core::DataDefinition> open_data_set(const std::string& name,
                                                    core::Access access) override;
  core::Transfer get_record(const core::DataDefinition& data_set,
                            std::vector<std::uint8_t>& record) override;
  core::Transfer put_record(const core::DataDefinition& data_set,
                            std::span<const std::uint8_t> record) override;
  void note_failed_transfer(const std::string& cause) override;

  std::vector<std::string> dd_names() const override;
  core::PdsMembers open_partitioned(const std::string& name) override;
  bool holds_lines(unsigned unit) override;

 private:
  /// Null if it is not bound. The reader falls back on SYSIN.
  BoundFile* find(unsigned unit);
  std::string bound_name(const std::string& name) const;
  /// From standard input if `file` is null.
  core::Transfer read_from(BoundFile* file, core::Form form, const core::RecordFormat& format,
                           std::vector<std::uint8_t>& record);
  /// Says where the record that was just read is and how long, if it has text beyond `room`.
  std::optional<std::string> too_long(const BoundFile* file, std::span<const std::uint8_t> record,
                                      std::size_t room) const;
  /// Where the program's output goes: nowhere, in a replay.
  Frontend& output();
  void print(const std::string& text) { output().show(text, false); }
  void warn_once(const std::string& topic, const std::string& message);

  Frontend& frontend_;
  Frontend nowhere_;
  std::vector<std::filesystem::path>& in_use_;
  std::map<std::string, core::DataDefinition> names_;
  std::map<unsigned, BoundFile> units_;
  std::vector<const BoundFile*> in_stream_;  ///< those with data, in the job's order
  StandardInput input_;
  Printer printer_;
  std::vector<std::filesystem::path> libraries_;
  std::map<std::string, core::PdsMembers> partitioned_;  ///< those opened, by DD name
  std::set<std::string> warned_of_;
  int replays_ = 0;
};

}  // namespace s370::tools
