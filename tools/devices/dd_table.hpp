// The simulated program's devices: standard input and output, and the files that the user named.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/devices/binding.hpp"
#include "tools/devices/bound_file.hpp"
#include "tools/devices/frontend.hpp"

namespace s370::tools {

/// Takes NAME=FILE or NAME=FILE,binary. Throws Failure.
Binding parse_binding(const std::string& assignment);

/// Each DD name that is bound has a unit. That of FTnnF001 is nn.
class DdTable : public core::Devices, public core::DdStatements {
 public:
  /// `in_use` lists the files that a unit must not write over, and must outlive this.
  DdTable(Frontend& frontend, std::vector<std::filesystem::path>& in_use)
      : frontend_(frontend), in_use_(in_use) {}

  /// Takes N=FILE. Throws Failure.
  void attach(const std::string& assignment);
  /// A name's first binding holds. A later one from a job adds only what it says of the records, as
  /// does one of a file with no path. Any other throws Failure. Comes before the run.
  void bind(const Binding& binding);
  /// Unless they are bound, the DD names of libraries stand for the containers among these: the
  /// libraries, and the whole of each one that a program is picked from.
  void use_libraries(std::span<const std::filesystem::path> libraries,
                     std::span<const std::filesystem::path> programs);
  /// Writes the files whose records have changed. Throws Failure.
  void save();

  /// For programs that put data in the first byte of a line.
  void ignore_carriage_control() { carriage_control_ = false; }

  /// For the debugger: after return_to(), the program reads the same input again.
  struct Position {
    std::size_t lines_read = 0;
    std::size_t ends_read = 0;
    std::vector<core::DataSet::Position> units;
  };
  void remember_input() { remembering_ = true; }
  Position position() const;
  void return_to(const Position& position);

  /// While one exists, the program is doing again what it did, and the user sees none of it.
  class Replay {
   public:
    explicit Replay(DdTable& units) : units_(units) { ++units_.replays_; }
    Replay(const Replay&) = delete;
    Replay& operator=(const Replay&) = delete;
    ~Replay() { --units_.replays_; }

   private:
    DdTable& units_;
  };

  void write_to_operator(std::span<const std::uint8_t> message) override;
  void dump_registers(const core::Registers& registers) override;
  void dump_storage(std::uint32_t address, std::span<const std::uint8_t> bytes) override;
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
  core::Transfer read_standard_input(std::vector<std::uint8_t>& record);
  /// Names the last record, if it has more than blanks beyond `room`.
  std::optional<std::string> too_long(const BoundFile* unit, std::span<const std::uint8_t> record,
                                      std::size_t room) const;
  void print(std::string line, bool controlled);
  void watch_first_byte(std::string_view line);
  void warn_once(const std::string& topic, const std::string& message);

  Frontend& frontend_;
  std::vector<std::filesystem::path>& in_use_;
  std::map<unsigned, BoundFile> units_;
  std::map<std::string, core::DataDefinition> names_;
  std::vector<std::filesystem::path> libraries_;
  std::map<std::string, core::PdsMembers> partitioned_;  ///< by DD name, once opened
  std::set<std::string> warned_of_;
  std::vector<std::string> remembered_;
  std::size_t lines_read_ = 0;
  std::vector<std::size_t> ends_;  ///< the lines read before each end; a terminal can go on
  std::size_t ends_read_ = 0;
  int replays_ = 0;
  bool remembering_ = false;
  bool carriage_control_ = true;
  bool printed_ = false;
  // What the first bytes of printed lines have been.
  bool first_byte_blank_ = false;
  bool first_byte_text_ = false;
  std::string first_spacing_;  ///< the first carriage control that was not blank
};

}  // namespace s370::tools
