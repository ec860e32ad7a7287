#include "tools/devices/dd_table.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "loader/containers/container.hpp"
#include "loader/text/ebcdic.hpp"
#include "s370/loader/link.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

using core::Form;
using core::RecordFormat;
using core::Transfer;

// The units that have no FORTRAN number: the standard streams, then the other DD names.
constexpr unsigned standard_input_unit = 1U << 24;
constexpr unsigned standard_output_unit = standard_input_unit + 1;
constexpr unsigned first_named_unit = standard_input_unit + 2;

constexpr std::string_view carriage_controls = " +0-1";

/// DD names that have a meaning when they are not bound. WATFIV finds its functions in WATLIB.
constexpr std::string_view stream_names[] = {"SYSIN", "SYSPRINT", "SYSOUT", "FT05F001", "FT06F001"};
constexpr std::string_view library_names[] = {"SYSLIB", "WATLIB"};

RecordFormat format_of(const Binding& binding) {
  constexpr std::string_view letters = "FVUBSTAM";
  constexpr std::uint8_t bits[] = {0x80, 0x40, 0xC0, 0x10, 0x08, 0x20, 0x04, 0x02};
  constexpr unsigned longest = 32760;
  if (binding.lrecl > longest || binding.blksize > longest)
    throw Failure(fmt::format("DD {}: LRECL and BLKSIZE are at most {}", binding.name, longest));
  RecordFormat format{0, static_cast<std::uint16_t>(binding.lrecl),
                      static_cast<std::uint16_t>(binding.blksize)};
  for (const char letter : upper_case(binding.recfm)) {
    const std::size_t at = letters.find(letter);
    if (at == std::string_view::npos)
      throw Failure(
          fmt::format("DD {}: RECFM={} is no record format", binding.name, binding.recfm));
    format.recfm |= bits[at];
  }
  return format;
}

/// "C:\DATA\PARTS.DAT" gives "PARTS.DAT".
std::string last_component(const std::string& name) {
  return name.substr(name.find_last_of(":/\\") + 1);
}

/// Whether a line of text would lose any of it. Zeros are storage that was never set, and programs
/// for PC/370 end a record with CR and LF.
bool has_binary_data(std::span<const std::uint8_t> record) {
  return std::ranges::any_of(record, [](std::uint8_t byte) {
    const char32_t c = loader::from_ebcdic(byte);
    return is_control(c) && c != 0 && c != '\r' && c != '\n';
  });
}

}  // namespace

Binding parse_binding(const std::string& assignment) {
  constexpr std::string_view binary = ",BINARY";
  const std::size_t equals = std::min(assignment.find('='), assignment.size());
  Binding binding{upper_case(assignment.substr(0, equals))};
  std::string path = assignment.substr(std::min(equals + 1, assignment.size()));
  if (upper_case(path).ends_with(binary)) {
    binding.kind = Binding::Kind::binary_file;
    path.resize(path.size() - binary.size());
  }
  if (binding.name.empty() || path.empty())
    throw Failure(fmt::format("--dd {}: give NAME=FILE or NAME=FILE,binary", assignment));
  // With a period, it is the name of a file in a program for PC/370.
  const bool too_long = binding.name.size() > 8 && binding.name.find('.') == std::string::npos;
  if (too_long || binding.name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$._-") !=
                      std::string::npos) {
    throw Failure(
        fmt::format("--dd {}: a DD name has up to 8 letters, digits, @, # or $", assignment));
  }
  binding.path = path;
  return binding;
}

void DdTable::attach(const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  const auto number = parse_count(std::string_view{assignment}.substr(0, equals));
  if (!number || *number > 99 || equals == std::string::npos || equals + 1 == assignment.size()) {
    throw Failure(fmt::format("--unit {}: give N=FILE, with N from 0 to 99", assignment));
  }
  if (units_.contains(static_cast<unsigned>(*number)))
    throw Failure(fmt::format("--unit {}: that unit is attached already", assignment));
  bind({.name = fmt::format("FT{:02}F001", *number), .path = assignment.substr(equals + 1)});
}

void DdTable::bind(const Binding& binding) {
  const std::string name = upper_case(binding.name);
  const auto next = static_cast<unsigned>(first_named_unit + names_.size());
  auto& [unit, format] =
      names_.try_emplace(name, core::DataDefinition{core::fortran_unit(name).value_or(next)})
          .first->second;
  const RecordFormat given = format_of(binding);
  if (format.recfm == 0) format.recfm = given.recfm;
  if (format.lrecl == 0) format.lrecl = given.lrecl;
  if (format.blksize == 0) format.blksize = given.blksize;
  const bool file =
      binding.kind == Binding::Kind::file || binding.kind == Binding::Kind::binary_file;
  if (file && binding.path.empty()) return;
  if (!units_.try_emplace(unit, binding, in_use_).second && file) {
    throw Failure(
        fmt::format("--dd {}={}: that name is bound already", name, binding.path.string()));
  }
}

void DdTable::use_libraries(std::span<const std::filesystem::path> libraries,
                            std::span<const std::filesystem::path> programs) {
  libraries_.assign(libraries.begin(), libraries.end());
  for (const auto& path : programs) libraries_.push_back(loader::host_path(path));
}

BoundFile* DdTable::find(unsigned unit) {
  auto found = units_.find(unit);
  if (found == units_.end() && unit == reader && names_.contains("SYSIN"))
    found = units_.find(names_["SYSIN"].unit);
  return found != units_.end() ? &found->second : nullptr;
}

void DdTable::warn_once(const std::string& topic, const std::string& message) {
  if (warned_of_.insert(topic).second) frontend_.warn(message);
}

void DdTable::save() {
  for (auto& [number, unit] : units_) unit.save();
}

DdTable::Position DdTable::position() const {
  Position position{lines_read_, ends_read_};
  for (const auto& [number, unit] : units_) position.units.push_back(unit.records.position);
  return position;
}

void DdTable::return_to(const Position& position) {
  lines_read_ = position.lines_read;
  ends_read_ = position.ends_read;
  auto place = position.units.begin();
  for (auto& [number, unit] : units_) unit.records.position = *place++;
}

void DdTable::write_to_operator(std::span<const std::uint8_t> message) {
  printed_ = true;
  if (replays_ == 0) frontend_.show(loader::printable(message) + '\n', true);
}

void DdTable::dump_registers(const core::Registers& registers) {
  printed_ = true;
  if (replays_ == 0) frontend_.dump_registers(registers);
}

void DdTable::dump_storage(std::uint32_t address, std::span<const std::uint8_t> bytes) {
  printed_ = true;
  if (replays_ == 0) frontend_.dump_storage(address, bytes);
}

Transfer DdTable::read_standard_input(std::vector<std::uint8_t>& record) {
  const bool again = lines_read_ < remembered_.size();
  if (replays_ == 0) ends_.resize(ends_read_);
  const bool ended_here = ends_read_ < ends_.size() && ends_[ends_read_] == lines_read_;
  const auto line = ended_here ? std::nullopt
                    : again    ? remembered_[lines_read_]
                               : frontend_.read_line();
  if (!line) {
    if (!ended_here && frontend_.wants_to_stop()) return {Transfer::Status::interrupted};
    if (!ended_here) ends_.push_back(lines_read_);
    // Some programs ask again for ever.
    constexpr std::size_t max_ends = 10;
    if (++ends_read_ <= max_ends) return {Transfer::Status::end_of_file};
    return {Transfer::Status::failed, "the program keeps reading after the end of standard input"};
  }
  if (remembering_ && !again) remembered_.push_back(*line);
  ++lines_read_;
  if (loader::record_of_line(*line, record)) return {};
  return {Transfer::Status::failed,
          fmt::format("standard input: line {} has a character that is not in code page 037",
                      lines_read_)};
}

std::optional<std::string> DdTable::too_long(const BoundFile* unit,
                                             std::span<const std::uint8_t> record,
                                             std::size_t room) const {
  if (record.size() <= room || loader::line_of_record(record.subspan(room)).empty()) return {};
  return fmt::format(
      "{} has {} characters",
      unit != nullptr ? unit->last_record() : fmt::format("standard input: line {}", lines_read_),
      record.size());
}

Transfer DdTable::read(unsigned unit, Form form, std::size_t room,
                       std::vector<std::uint8_t>& record) {
  BoundFile* const attached = find(unit);
  if (attached == nullptr &&
      ((unit != reader && unit != standard_input_unit) || form != Form::formatted)) {
    // Programs probe for optional files, so this is an empty one rather than a failure.
    warn_once(
        fmt::format("unit {}", unit),
        fmt::format("unit {0} is not attached, so it reads as empty; --unit {0}=FILE attaches it",
                    unit));
    return {Transfer::Status::end_of_file};
  }
  const RecordFormat fixed{RecordFormat::fixed,
                           static_cast<std::uint16_t>(std::clamp<std::size_t>(room, 1, 0xFFFF))};
  Transfer transfer =
      attached != nullptr ? attached->read(form, fixed, record) : read_standard_input(record);
  if (form == Form::unformatted || transfer.status != Transfer::Status::complete ||
      warned_of_.contains("length"))
    return transfer;
  if (const auto line = too_long(attached, record, room))
    warn_once("length", fmt::format("{}, and the program takes only the first {}", *line, room));
  return transfer;
}

/// A first byte that is not carriage control is text. An overprinted line gets a line of its own.
void DdTable::print(std::string line, bool controlled) {
  const std::string_view spacing[] = {"", "", "\n", "\n\n", printed_ ? "\f" : ""};
  if (const std::size_t control = line.empty() || !controlled || !carriage_control_
                                      ? std::string_view::npos
                                      : carriage_controls.find(line[0]);
      control != std::string_view::npos) {
    line.replace(0, 1, spacing[control]);
  }
  printed_ = true;
  if (replays_ == 0) frontend_.show(line + '\n', false);
}

/// Carriage control is probably data if other lines start with text, or if it starts a number and
/// no line has started with a blank.
void DdTable::watch_first_byte(std::string_view line) {
  if (line.empty() || !carriage_control_) return;
  const std::size_t control = carriage_controls.find(line[0]);
  const bool spaces = control != 0 && control != std::string_view::npos;
  first_byte_blank_ = first_byte_blank_ || control == 0;
  first_byte_text_ = first_byte_text_ || control == std::string_view::npos;
  if (spaces && first_spacing_.empty()) first_spacing_ = line.substr(0, 1);
  const bool number = spaces && line.find_first_of("0123456789.", 1) == 1 && !first_byte_blank_;
  if (number || (first_byte_text_ && !first_spacing_.empty())) {
    warn_once("first byte", "a line starts with " + first_spacing_ +
                                ", which was taken as carriage control; if it is data, "
                                "--no-carriage-control prints it");
  }
}

Transfer DdTable::write(unsigned unit, Form form, std::span<const std::uint8_t> record) {
  const auto attached = units_.find(unit);
  if (attached != units_.end() && attached->second.kind() != Binding::Kind::sysout)
    return attached->second.write(form, record);
  if ((attached == units_.end() && unit != printer) || form != Form::formatted) {
    return {Transfer::Status::failed,
            fmt::format("the program writes to unit {0}, which has no file; give --unit {0}=FILE",
                        unit)};
  }
  const bool controlled = unit == printer || std::ranges::any_of(names_, [=](const auto& each) {
                            return each.second.unit == unit &&
                                   (each.second.format.recfm & RecordFormat::asa_control) != 0;
                          });
  std::string line = loader::line_of_record(record);
  if (unit == printer) watch_first_byte(line);
  print(std::move(line), controlled);
  return {};
}

/// Only a file can be moved; for any other unit there is nothing to do.
Transfer DdTable::move(unsigned unit, core::Motion motion) {
  // END FILE must not cut SYSIN short, where the reader only borrows it.
  if (motion == core::Motion::end_file && !units_.contains(unit)) return {};
  if (BoundFile* const attached = find(unit); attached != nullptr) attached->records.move(motion);
  return {};
}

/// A program for PC/370 names a file. It gets the DD that has that name, with or without its type,
/// or else the one that is bound to a file of that name.
std::string DdTable::bound_name(const std::string& name) const {
  std::string file = last_component(name);
  if (names_.contains(file)) return file;
  std::string stem = file.substr(0, file.find('.'));
  if (names_.contains(stem) || stem == name) return stem;
  for (const auto& [other, data_set] : names_) {
    const auto unit = units_.find(data_set.unit);
    if (unit != units_.end() && unit->second.kind() != Binding::Kind::in_stream &&
        upper_case(unit->second.path().filename().string()) == file)
      return other;
  }
  return stem.size() <= 8 ? stem : file;
}

std::optional<core::DataDefinition> DdTable::open_data_set(const std::string& name,
                                                           core::Access access) {
  const std::string dd = bound_name(name);
  const auto known = names_.find(dd);
  core::DataDefinition data_set = known != names_.end()
                                      ? known->second
                                      : core::DataDefinition{core::fortran_unit(dd).value_or(~0U)};
  const bool input = access == core::Access::input;
  std::string cause = dd.empty() ? "its DCB has no DDNAME"
                                 : fmt::format("it is not bound; --dd {}=FILE binds it", dd);
  if (BoundFile* const unit = find(data_set.unit);
      unit != nullptr && (input || units_.contains(data_set.unit))) {
    cause = unit->open(access).cause;
    if (cause.empty()) return data_set;
  } else if (input ? dd == "SYSIN" || data_set.unit == reader
                   : dd == "SYSPRINT" || dd == "SYSOUT" || data_set.unit == printer) {
    data_set.unit = input ? standard_input_unit : standard_output_unit;
    return data_set;
  }
  note_failed_transfer(fmt::format("{} cannot be opened for {}: {}",
                                   name.empty() ? "a data set" : name, input ? "input" : "output",
                                   cause));
  return {};
}

Transfer DdTable::get_record(const core::DataDefinition& data_set,
                             std::vector<std::uint8_t>& record) {
  BoundFile* const unit = find(data_set.unit);
  const RecordFormat& format = data_set.format;
  Transfer transfer =
      unit != nullptr ? unit->read(Form::formatted, format, record) : read_standard_input(record);
  if (transfer.status != Transfer::Status::complete) return transfer;
  const auto line = too_long(unit, record, format.room());
  if (!line) return transfer;
  const bool undefined = format.kind() == RecordFormat::undefined;
  return {Transfer::Status::failed,
          fmt::format("{}, and {}={} has room for {}", *line, undefined ? "BLKSIZE" : "LRECL",
                      undefined ? format.blksize : format.lrecl, format.room())};
}

/// A file keeps a record's control character. Standard output obeys it, if it is ASA's.
Transfer DdTable::put_record(const core::DataDefinition& data_set,
                             std::span<const std::uint8_t> record) {
  BoundFile* const unit = find(data_set.unit);
  const RecordFormat& format = data_set.format;
  if (unit == nullptr || unit->kind() == Binding::Kind::sysout) {
    const bool controlled =
        (format.recfm & (RecordFormat::asa_control | RecordFormat::machine_control)) != 0;
    std::vector<std::uint8_t> line(record.begin(), record.end());
    if (controlled && carriage_control_ && !line.empty() &&
        carriage_controls.find(static_cast<char>(loader::from_ebcdic(line[0]))) ==
            std::string_view::npos)
      line[0] = loader::ebcdic_blank;
    print(loader::line_of_record(line), controlled);
    return {};
  }
  if (unit->kind() == Binding::Kind::binary_file && format.kind() == RecordFormat::variable) {
    const std::size_t length = record.size() + 4;
    std::vector<std::uint8_t> whole{static_cast<std::uint8_t>(length >> 8),
                                    static_cast<std::uint8_t>(length), 0, 0};
    whole.insert(whole.end(), record.begin(), record.end());
    return unit->write(Form::formatted, whole);
  }
  Transfer transfer = unit->write(Form::formatted, record);
  if (unit->kind() == Binding::Kind::file && has_binary_data(record) &&
      !warned_of_.contains(unit->path().string())) {
    warn_once(unit->path().string(),
              unit->last_record() +
                  " has bytes that are not text, and become blanks; NAME=FILE,binary keeps them");
  }
  return transfer;
}

std::vector<std::string> DdTable::dd_names() const {
  std::set<std::string> all(std::begin(stream_names), std::end(stream_names));
  for (const std::string_view name : library_names) all.emplace(name);
  for (const auto& [name, data_set] : names_) {
    if (name.size() <= 8) all.insert(name);
  }
  return {all.begin(), all.end()};
}

core::PdsMembers DdTable::open_partitioned(const std::string& name) {
  if (const auto opened = partitioned_.find(name); opened != partitioned_.end())
    return opened->second;
  const BoundFile* const unit = names_.contains(name) ? find(names_[name].unit) : nullptr;
  const bool bound = unit != nullptr && (unit->kind() == Binding::Kind::file ||
                                         unit->kind() == Binding::Kind::binary_file);
  std::string cause = fmt::format("it is not bound; --dd {}=FILE binds it", name);
  if (bound || std::ranges::count(library_names, name) != 0) {
    try {
      std::vector<core::PdsMember> members;
      for (const auto& path : bound ? std::vector{unit->path()} : libraries_)
        add_members(path, members);
      if (!bound || !members.empty())
        return partitioned_[name] =
                   std::make_shared<std::vector<core::PdsMember>>(std::move(members));
      cause = unit->path().string() + " is no container with members of 80-byte records";
    } catch (const loader::Error& error) {
      cause = error.what();
    }
  }
  note_failed_transfer(fmt::format("{} cannot be opened as a library: {}", name, cause));
  return nullptr;
}

bool DdTable::holds_lines(unsigned unit) {
  const BoundFile* const attached = find(unit);
  return attached == nullptr || attached->kind() != Binding::Kind::binary_file;
}

void DdTable::note_failed_transfer(const std::string& cause) {
  constexpr std::size_t max_warnings = 100;
  if (warned_of_.size() < max_warnings) warn_once(cause, cause);
}

}  // namespace s370::tools
