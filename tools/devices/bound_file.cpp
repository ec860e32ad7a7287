#include "tools/devices/bound_file.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

#include <fmt/format.h>

#include "loader/containers/container.hpp"
#include "loader/records/format.hpp"
#include "loader/text/ebcdic.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/paths.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

constexpr auto failed_transfer = core::Transfer::Status::failed;
constexpr const char* only_for_input = "in-stream data cannot be written";

constexpr const char* no_way_back =
    "it is a stream, so the program cannot go back and read it again";

/// So much of a stream stays in memory at the most, for REWIND and BACKSPACE.
constexpr std::size_t max_held = 16 << 20;

bool is_there(const Binding& binding) {
  std::error_code ignored;
  return !binding.is_file() || exists(loader::host_path(binding.path), ignored) ||
         is_stream(binding.path);
}

}  // namespace

BoundFile::BoundFile(const Binding& given, std::vector<std::filesystem::path>& in_use)
    : binding(given),
      records(is_there(given), decode_text),
      in_use_(in_use),
      is_stream_(binding.is_file() && is_stream(binding.path)) {
  std::error_code ignored;
  if (is_stream_) {
    listed_ = file_behind(binding.path);
    if (!listed_.empty()) in_use_.push_back(listed_);
    return;
  }
  const std::filesystem::path file = loader::host_path(binding.path);
  // A folder or a missing member is an error, which should come before the run.
  if (!binding.is_file() || file != binding.path || is_directory(file, ignored)) load();
  if (!binding.is_file()) return;
  refuse_if_redirected(file);
  in_use_.push_back(listed_ = resolved(binding.path));
}

std::vector<std::uint8_t> BoundFile::read_whole() {
  if (!binding.is_file()) return {binding.text.begin(), binding.text.end()};
  if (loader::host_path(binding.path) == binding.path) return loader::read_file(binding.path).bytes;
  const loader::Member member = loader::read_member(binding.path);
  damage = damage_in(member);
  return (binding.kind == Binding::Kind::file ? file_of(member) : raw_file_of(member)).bytes;
}

void BoundFile::load() {
  if (is_stream_ || !records.needs_loading() || !records.exists()) return;
  if (!original_) {
    try {
      const std::vector<std::uint8_t> bytes = read_whole();
      original_ = std::make_shared<std::string>(bytes.begin(), bytes.end());
    } catch (const loader::Error& error) {
      throw Failure(error.what());  // which the debugger survives
    }
    original_size_ = original_->size();
  }
  records.load(original_, original_size_);
}

/// The debugger shares the content, and must be able to go back over all of it.
void BoundFile::limit_records_held() {
  if (records.position.offset > max_held && records.position.content.use_count() == 1)
    records.forget_records_read();
}

/// Adds the stream's next record to the data set, unless it has come already. False if a signal
/// comes first.
bool BoundFile::take_from_stream(core::Form form, const core::RecordFormat& format) {
  if (!input_) {
    refuse_if_redirected(binding.path);
    input_ = InputStream::open(binding.path);
  }
  core::DataSet::Position& at = records.position;
  limit_records_held();
  if (!at.form) at.form = form;  // so nothing is decoded a second time
  std::string& held = *at.content;
  const auto hold = [&](std::size_t count) {
    const auto more = input_->bytes(count - std::min(count, held.size() - at.offset));
    held += more.value_or("");
    return more.has_value();
  };
  const auto hold_by_length = [&](std::size_t length_size, std::size_t besides) {
    if (!hold(4)) return false;
    if (held.size() - at.offset < 4) return true;
    const std::size_t length =
        loader::number_at(loader::bytes_of_text(held), at.offset, length_size);
    return length > loader::max_file || hold(length + besides);
  };
  bool taken = true;
  if (form == core::Form::unformatted) {
    taken = hold_by_length(4, 8);
  } else if (binding.kind == Binding::Kind::binary_file) {
    taken =
        format.kind() == core::RecordFormat::variable ? hold_by_length(2, 0) : hold(format.room());
  } else if (at.offset == held.size()) {
    const auto line = input_->line();
    if (line) held += *line + '\n';
    taken = line || input_->at_end();
  }
  at.size = held.size();
  return taken;
}

std::string BoundFile::last_record() const {
  return fmt::format("{}: line {}", binding.path.string(), binding.first_line - 1 + records.line());
}

core::Transfer BoundFile::with_path(core::Transfer transfer) const {
  if (transfer.status == failed_transfer) transfer.cause.insert(0, binding.path.string() + ": ");
  return transfer;
}

core::Transfer BoundFile::open(core::Access access) {
  if (access == core::Access::input) {
    if (!records.exists()) return with_path({failed_transfer, "there is no such file to read"});
    load();
    records.move(core::Motion::rewind);
    return records.position.lost ? with_path({failed_transfer, no_way_back}) : core::Transfer{};
  }
  if (binding.kind == Binding::Kind::in_stream) return with_path({failed_transfer, only_for_input});
  if (!binding.is_file()) return {};
  open_for_output();
  if (access == core::Access::output) {
    records.move(core::Motion::rewind);
  } else {
    load();
    records.go_to_end(binding.kind == Binding::Kind::file ? std::optional{core::Form::formatted}
                                                          : std::nullopt);
  }
  records.move(core::Motion::end_file);
  return {};
}

/// A variable record has its descriptor word in the file. An undefined one is as long as it may be.
core::Transfer BoundFile::read_raw(const core::RecordFormat& format, std::string_view& bytes) {
  if (!records.exists()) return {failed_transfer, "there is no such file to read"};
  const std::size_t start = records.offset();
  if (records.position.offset == records.position.size)
    return {core::Transfer::Status::end_of_file};
  std::size_t length = format.room();
  if (format.kind() == core::RecordFormat::variable) {
    const std::string_view word = records.read_bytes(loader::Descriptor::size);
    const auto descriptor = loader::Descriptor::of(loader::bytes_of_text(word));
    if (descriptor.length < loader::Descriptor::size || descriptor.flags != 0)
      return {failed_transfer, fmt::format("there is no record descriptor word at byte {}", start)};
    length = descriptor.length - loader::Descriptor::size;
  }
  bytes = records.read_bytes(length);
  if (length > format.room()) {
    return {failed_transfer, fmt::format("the record at byte {} has {} bytes, and LRECL is {}",
                                         start, length + loader::Descriptor::size, format.lrecl)};
  }
  if (bytes.size() == length || format.kind() == core::RecordFormat::undefined) return {};
  return {failed_transfer,
          fmt::format("the file ends within the record at byte {}, after {} of its {} bytes", start,
                      bytes.size(), length)};
}

core::Transfer BoundFile::read(core::Form form, const core::RecordFormat& format,
                               std::vector<std::uint8_t>& record) {
  if (records.position.lost) return with_path({failed_transfer, no_way_back});
  if (is_stream_ && !records.position.revisited && !take_from_stream(form, format))
    return {core::Transfer::Status::interrupted};
  load();
  const bool raw = binding.kind == Binding::Kind::binary_file && form == core::Form::formatted;
  std::string_view bytes;
  const core::Transfer transfer = raw ? read_raw(format, bytes) : records.read(form, bytes);
  if (raw || form == core::Form::unformatted) {
    record.assign(bytes.begin(), bytes.end());
  } else if (!loader::record_of_line(bytes, record)) {
    return {failed_transfer, last_record() + " has a character that is not in code page 037"};
  }
  return with_path(transfer);
}

core::Transfer BoundFile::write(core::Form form, std::span<const std::uint8_t> record,
                                bool replay) {
  if (binding.kind == Binding::Kind::in_stream) return with_path({failed_transfer, only_for_input});
  if (!binding.is_file()) return {};
  open_for_output();
  if (is_stream_) limit_records_held();
  const core::DataSet::Position& at = records.position;
  const bool overwrites = at.offset < at.size || at.lost || records.offset() < sent_;
  const std::size_t start = at.offset;
  const bool formatted = form == core::Form::formatted;
  const bool text = formatted && binding.kind == Binding::Kind::file;
  const std::string bytes =
      text ? loader::line_of_record(record) : std::string(record.begin(), record.end());
  const core::Transfer transfer =
      formatted && !text ? records.write_bytes(bytes) : records.write(form, bytes);
  if (is_stream_ && !replay && transfer.status != failed_transfer) {
    output_->write(records.content().substr(start));
    taken_back_ |= overwrites;
    sent_ = records.offset();
  }
  return with_path(transfer);
}

/// A unit may write over its own file, unless something else uses that too.
void BoundFile::open_for_output() {
  if (output_) return;
  if (loader::host_path(binding.path) != binding.path)
    throw Failure(binding.path.string() + ": a member of a container cannot be written");
  const auto own = std::ranges::find(in_use_, std::exchange(listed_, {}));
  if (own != in_use_.end()) in_use_.erase(own);
  output_ = std::make_unique<OutputFile>(binding.path, in_use_);
}

/// If records were only added, the old bytes stay as they are, whatever their encoding.
std::string BoundFile::save(RunEnd end) {
  const core::DataSet::Position& at = records.position;
  if (!binding.is_file() || (is_stream_ ? !output_ : !at.changed)) return {};
  open_for_output();
  if (is_stream_) {
    output_->commit();
    const bool exact = !taken_back_ && at.bytes_forgotten + at.size >= sent_;
    if (exact || resolved(binding.path) == "/dev/null") return {};
    return binding.path.string() +
           " is a stream, so it also has records that were later taken back";
  }
  if (at.old_size != 0 && at.form == core::Form::formatted) {
    const auto old = loader::bytes_of_text(*original_).first(original_size_);
    std::string added;
    try {
      added = loader::text_to_append(old, records.content().substr(at.old_size));
    } catch (const loader::Error& error) {
      output_->write(records.content());
      throw Failure(fmt::format("{}, so {}", error.what(), output_->keep_as_partial()));
    }
    output_->write(old);
    output_->write(added);
  } else {
    output_->write(records.content());
  }
  return output_->finish(
      end, at.written ? OutputFile::Content::records : OutputFile::Content::no_records);
}

}  // namespace s370::tools
