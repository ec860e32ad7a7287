#include "tools/devices/bound_file.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

#include <fmt/format.h>

#include "loader/containers/container.hpp"
#include "loader/records/format.hpp"
#include "loader/text/ebcdic.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

constexpr auto failed_transfer = core::Transfer::Status::failed;
constexpr const char* only_for_input = "in-stream data cannot be written";

std::filesystem::path resolved(const std::filesystem::path& path) {
  std::error_code ignored;
  return weakly_canonical(absolute(path, ignored), ignored);
}

/// Nothing if the file does not exist yet. A device is not read, and a folder throws loader::Error.
std::optional<std::string> content_of(const Binding& binding) {
  if (!binding.is_file()) return binding.text;
  const std::filesystem::path& path = binding.path;
  std::error_code ignored;
  if (!exists(loader::host_path(path), ignored)) return {};
  if (is_character_file(path, ignored) || path == "/dev/stdout" || path == "/dev/stderr") return "";
  const auto bytes = loader::read_file(path).bytes;
  return std::string(bytes.begin(), bytes.end());
}

}  // namespace

BoundFile::BoundFile(const Binding& given, std::vector<std::filesystem::path>& in_use)
    : binding(given), records(content_of(given), decode_text), in_use_(in_use) {
  if (binding.is_file()) in_use_.push_back(resolved(binding.path));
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
    records.move(core::Motion::rewind);
    return {};
  }
  if (binding.kind == Binding::Kind::in_stream) return with_path({failed_transfer, only_for_input});
  if (!binding.is_file()) return {};
  open_for_output();
  if (access == core::Access::output) {
    records.move(core::Motion::rewind);
  } else {
    records.go_to_end(binding.kind == Binding::Kind::file ? std::optional{core::Form::formatted}
                                                          : std::nullopt);
  }
  records.move(core::Motion::end_file);
  return {};
}

/// A variable record has its descriptor word in the file. An undefined one is as long as it may be.
core::Transfer BoundFile::read_raw(const core::RecordFormat& format, std::string_view& bytes) {
  if (!records.exists()) return {failed_transfer, "there is no such file to read"};
  const std::size_t start = records.position.offset;
  if (start == records.position.size) return {core::Transfer::Status::end_of_file};
  std::size_t length = format.room();
  if (format.kind() == core::RecordFormat::variable) {
    const std::string_view word = records.read_bytes(loader::Descriptor::size);
    const auto descriptor =
        loader::Descriptor::of(std::vector<std::uint8_t>(word.begin(), word.end()));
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

core::Transfer BoundFile::write(core::Form form, std::span<const std::uint8_t> record) {
  if (binding.kind == Binding::Kind::in_stream) return with_path({failed_transfer, only_for_input});
  if (!binding.is_file()) return {};
  open_for_output();
  if (form == core::Form::formatted && binding.kind == Binding::Kind::file)
    return with_path(records.write(form, loader::line_of_record(record)));
  const std::string bytes(record.begin(), record.end());
  return with_path(form == core::Form::formatted ? records.write_bytes(bytes)
                                                 : records.write(form, bytes));
}

/// A unit may write over its own file, unless something else uses that too.
void BoundFile::open_for_output() {
  if (output_) return;
  if (loader::host_path(binding.path) != binding.path)
    throw Failure(binding.path.string() + ": a member of a container cannot be written");
  const auto own = std::ranges::find(in_use_, resolved(binding.path));
  if (std::exchange(listed_, false) && own != in_use_.end()) in_use_.erase(own);
  output_ = std::make_unique<OutputFile>(binding.path, in_use_);
}

void BoundFile::save() {
  if (!records.position.changed || !binding.is_file()) return;
  open_for_output();
  output_->write_whole(records.content());
}

}  // namespace s370::tools
