#include "tools/devices/dd_table.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "loader/containers/container.hpp"
#include "loader/text/ebcdic.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

// The units that have no FORTRAN number: the standard streams, then the other DD names.
constexpr unsigned standard_input_unit = 1U << 24;
constexpr unsigned standard_output_unit = standard_input_unit + 1;
constexpr unsigned first_named_unit = standard_input_unit + 2;

/// DD names that stand for a standard stream when they are not bound.
constexpr std::string_view stream_names[] = {"SYSIN", "SYSPRINT", "SYSOUT", "FT05F001", "FT06F001"};
/// Those that stand for the libraries when they are not bound. WATFIV's functions are in WATLIB.
constexpr std::string_view library_names[] = {"SYSLIB", "WATLIB"};

std::string not_bound(const std::string& name) {
  return fmt::format("it is not bound; --dd {}=FILE binds it", name);
}

/// Whether a line of text would lose any of it. Zeros do not count, being storage that was never
/// set, nor do the CR and LF with which programs for PC/370 end a record.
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
  const auto next = static_cast<unsigned>(first_named_unit + names_.size());
  auto& [unit, format] =
      names_
          .try_emplace(binding.name,
                       core::DataDefinition{core::fortran_unit(binding.name).value_or(next)})
          .first->second;
  if (format.recfm == 0) format.recfm = binding.format.recfm;
  if (format.lrecl == 0) format.lrecl = binding.format.lrecl;
  if (format.blksize == 0) format.blksize = binding.format.blksize;
  if (binding.is_file() && binding.path.empty()) return;
  if (!units_.try_emplace(unit, binding, in_use_).second && binding.is_file()) {
    throw Failure(
        fmt::format("--dd {}={}: that name is bound already", binding.name, binding.path.string()));
  }
  for (const std::string& damage : units_.at(unit).damage) warn_once(damage, damage);
}

void DdTable::bind_statement(const Binding& binding) {
  const bool first = !names_.contains(binding.name);
  bind(binding);
  if (first) {
    if (binding.unopened) frontend_.show_warning(*binding.unopened);
    if (!trimmed(binding.text).empty()) in_stream_.push_back(find(names_[binding.name].unit));
  } else if (!binding.text.empty()) {
    frontend_.warn(binding.location,
                   binding.name + " is bound already, so this in-stream data is not read");
  }
}

void DdTable::note_unread_data() {
  for (const BoundFile* file : in_stream_) {
    if (file->records.position.form) continue;  // its first use gives a data set its form
    frontend_.warn(file->binding.location,
                   "the program did not read the in-stream data of " + file->binding.name);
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

std::vector<std::string> DdTable::save(RunEnd end) {
  std::vector<std::string> notes;
  std::string failures;  // one must not cost the other files
  for (auto& [number, unit] : units_) {
    try {
      notes.push_back(unit.save(end));
    } catch (const Failure& failure) {
      failures += (failures.empty() ? "" : "; ") + std::string{failure.what()};
    }
  }
  if (!failures.empty()) throw Failure(failures);
  return notes;
}

std::size_t DdTable::Position::bytes_beyond(const Position& other) const {
  std::size_t bytes = 0;
  for (std::size_t i = 0; i < units.size(); ++i)
    bytes += units[i].content != other.units[i].content ? units[i].content->capacity() : 0;
  return bytes;
}

DdTable::Position DdTable::position() const {
  Position position{input_.position};
  for (const auto& [number, unit] : units_) position.units.push_back(unit.records.position);
  return position;
}

void DdTable::return_to(const Position& position) {
  input_.position = position.input;
  auto next = position.units.begin();
  for (auto& [number, unit] : units_) unit.records.position = *next++;
}

Frontend& DdTable::output() {
  printer_.has_printed = true;
  return replays_ == 0 ? frontend_ : nowhere_;
}

void DdTable::write_to_operator(std::span<const std::uint8_t> message) {
  output().show(loader::printable(message) + '\n', true);
}

core::Transfer DdTable::read_from(BoundFile* file, core::Form form,
                                  const core::RecordFormat& format,
                                  std::vector<std::uint8_t>& record) {
  return file != nullptr ? file->read(form, format, record)
                         : input_.read(frontend_, replays_ != 0, record);
}

std::optional<std::string> DdTable::too_long(const BoundFile* file,
                                             std::span<const std::uint8_t> record,
                                             std::size_t room) const {
  if (record.size() <= room || loader::line_of_record(record.subspan(room)).empty()) return {};
  return fmt::format("{} has {} characters",
                     file != nullptr ? file->last_record() : input_.last_record(), record.size());
}

core::Transfer DdTable::read(unsigned unit, core::Form form, std::size_t room,
                             std::vector<std::uint8_t>& record) {
  BoundFile* const attached = find(unit);
  if (attached == nullptr &&
      ((unit != reader && unit != standard_input_unit) || form != core::Form::formatted)) {
    // Programs probe for optional files, so this is an empty one rather than a failure.
    warn_once(
        fmt::format("unit {}", unit),
        fmt::format("unit {0} is not attached, so it reads as empty; --unit {0}=FILE attaches it",
                    unit));
    return {core::Transfer::Status::end_of_file};
  }
  const core::RecordFormat fixed{
      core::RecordFormat::fixed,
      static_cast<std::uint16_t>(std::clamp<std::size_t>(room, 1, 0xFFFF))};
  core::Transfer transfer = read_from(attached, form, fixed, record);
  if (form == core::Form::unformatted || transfer.status != core::Transfer::Status::complete ||
      warned_of_.contains("length"))
    return transfer;
  if (const auto line = too_long(attached, record, room))
    warn_once("length", fmt::format("{}, and the program takes only the first {}", *line, room));
  return transfer;
}

core::Transfer DdTable::write(unsigned unit, core::Form form,
                              std::span<const std::uint8_t> record) {
  const auto attached = units_.find(unit);
  if (attached != units_.end() && attached->second.binding.kind != Binding::Kind::sysout)
    return attached->second.write(form, record, replays_ != 0);
  if ((attached == units_.end() && unit != printer) || form != core::Form::formatted) {
    return {core::Transfer::Status::failed,
            fmt::format("the program writes to unit {0}, which has no file; give --unit {0}=FILE",
                        unit)};
  }
  const bool controlled =
      unit == printer || std::ranges::any_of(names_, [=](const auto& each) {
        return each.second.unit == unit &&
               (each.second.format.recfm & core::RecordFormat::asa_control) != 0;
      });
  std::string line = loader::line_of_record(record);
  if (const auto warning = unit == printer ? printer_.check_first_byte(line) : std::nullopt)
    warn_once("first byte", *warning);
  print(printer_.text_of(std::move(line), controlled));
  return {};
}

/// Only a file can be moved; for any other unit there is nothing to do.
core::Transfer DdTable::move(unsigned unit, core::Motion motion) {
  // END FILE must not cut SYSIN short, where the reader only borrows it.
  if (motion == core::Motion::end_file && !units_.contains(unit)) return {};
  if (BoundFile* const attached = find(unit); attached != nullptr) attached->records.move(motion);
  return {};
}

/// A program for PC/370 names a file. It gets the DD that has that name, with or without its type,
/// or else the one that is bound to a file of that name.
std::string DdTable::bound_name(const std::string& name) const {
  std::string file = name.substr(name.find_last_of(":/\\") + 1);  // without a drive or folders
  if (names_.contains(file)) return file;
  std::string stem = file.substr(0, file.find('.'));
  if (names_.contains(stem) || stem == name) return stem;
  for (const auto& [other, data_set] : names_) {
    const auto unit = units_.find(data_set.unit);
    if (unit != units_.end() && unit->second.binding.kind != Binding::Kind::in_stream &&
        upper_case(unit->second.binding.path.filename().string()) == file)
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
  std::string cause = dd.empty() ? "its DCB has no DDNAME" : not_bound(dd);
  if (BoundFile* const unit = find(data_set.unit);
      unit != nullptr && (input || units_.contains(data_set.unit))) {
    const core::Transfer opened = unit->open(access);
    if (opened.status == core::Transfer::Status::complete) return data_set;
    cause = opened.cause;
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

core::Transfer DdTable::get_record(const core::DataDefinition& data_set,
                                   std::vector<std::uint8_t>& record) {
  BoundFile* const unit = find(data_set.unit);
  const core::RecordFormat& format = data_set.format;
  core::Transfer transfer = read_from(unit, core::Form::formatted, format, record);
  if (transfer.status != core::Transfer::Status::complete) return transfer;
  const auto line = too_long(unit, record, format.room());
  if (!line) return transfer;
  const bool undefined = format.kind() == core::RecordFormat::undefined;
  return {core::Transfer::Status::failed,
          fmt::format("{}, and {}={} has room for {}", *line, undefined ? "BLKSIZE" : "LRECL",
                      undefined ? format.blksize : format.lrecl, format.room())};
}

/// A file keeps a record's control character. Standard output obeys it, if it is ASA's.
core::Transfer DdTable::put_record(const core::DataDefinition& data_set,
                                   std::span<const std::uint8_t> record) {
  BoundFile* const unit = find(data_set.unit);
  const core::RecordFormat& format = data_set.format;
  if (unit == nullptr || unit->binding.kind == Binding::Kind::sysout) {
    print(printer_.text_of(record, format.recfm));
    return {};
  }
  if (unit->binding.kind == Binding::Kind::binary_file &&
      format.kind() == core::RecordFormat::variable)
    return unit->write(core::Form::formatted, loader::with_descriptor(record), replays_ != 0);
  core::Transfer transfer = unit->write(core::Form::formatted, record, replays_ != 0);
  if (unit->binding.kind == Binding::Kind::file && has_binary_data(record) &&
      !warned_of_.contains(unit->binding.path.string())) {
    warn_once(unit->binding.path.string(),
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
  if (partitioned_.contains(name)) return partitioned_[name];
  const BoundFile* const unit = names_.contains(name) ? find(names_[name].unit) : nullptr;
  std::string cause = not_bound(name);
  const auto warn = [&](const std::string& damage) { warn_once(damage, damage); };
  try {
    if (unit != nullptr && unit->binding.is_file()) {
      const core::PdsMembers members = read_partitioned({unit->binding.path}, warn);
      if (!members->empty()) return partitioned_[name] = members;
      cause = unit->binding.path.string() + " is no container with members of 80-byte records";
    } else if (std::ranges::count(library_names, name) != 0) {
      return partitioned_[name] = read_partitioned(libraries_, warn);
    }
  } catch (const loader::Error& error) {
    cause = error.what();
  }
  note_failed_transfer(fmt::format("{} cannot be opened as a library: {}", name, cause));
  return nullptr;
}

bool DdTable::holds_lines(unsigned unit) {
  const BoundFile* const attached = find(unit);
  return attached == nullptr || attached->binding.kind != Binding::Kind::binary_file;
}

void DdTable::note_failed_transfer(const std::string& cause) {
  constexpr std::size_t max_warnings = 100;
  if (warned_of_.size() < max_warnings) warn_once(cause, cause);
}

}  // namespace s370::tools
