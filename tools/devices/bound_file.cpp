#include "tools/devices/bound_file.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <system_error>
#include <utility>

#include <fmt/format.h>

#include "loader/containers/container.hpp"
#include "loader/objects/cards.hpp"
#include "loader/text/ebcdic.hpp"
#include "s370/loader/link.hpp"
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

bool has_file(Binding::Kind kind) {
  return kind == Binding::Kind::file || kind == Binding::Kind::binary_file;
}

/// A device is only for writing, and a folder fails here.
std::optional<std::string> content_of(const Binding& binding) {
  if (!has_file(binding.kind)) return binding.text;
  const std::filesystem::path& path = binding.path;
  std::error_code ignored;
  if (!exists(loader::host_path(path), ignored)) return {};
  if (is_character_file(path, ignored) || path == "/dev/stdout" || path == "/dev/stderr") return "";
  const auto bytes = loader::read_file(path).bytes;
  return std::string(bytes.begin(), bytes.end());
}

/// BLDL gives a member's number as its track.
constexpr std::size_t max_members = 0xFFFF;

/// Nothing unless it is a sound deck or text, with no record longer than a card.
std::vector<std::uint8_t> cards_of(const loader::Member& member) {
  using Kind = loader::Member::Kind;
  std::vector<std::uint8_t> cards;
  if (member.fault || (member.kind != Kind::deck && member.kind != Kind::text)) return {};
  for (std::size_t i = 0; i < member.records.size(); ++i) {
    const loader::Bytes record = member.records[i];
    if (record.size() > loader::card_size) return {};
    cards.insert(cards.end(), record.begin(), record.end());
    cards.resize((i + 1) * loader::card_size, loader::ebcdic_blank);
  }
  return cards;
}

}  // namespace

void add_members(const std::filesystem::path& library, std::vector<core::PdsMember>& members) {
  const std::filesystem::path host = loader::host_path(library);
  std::error_code ignored;
  if (!is_regular_file(host, ignored)) return;
  const loader::File file = loader::read_file(host);
  if (!loader::is_container(file.bytes)) return;
  const loader::Member container =
      host == library ? loader::open_container(file) : loader::read_member(library);
  for (const loader::Member* member : loader::all_members(container)) {
    const auto cards = std::make_shared<std::vector<std::uint8_t>>(cards_of(*member));
    for (const loader::Member::Name& name : member->names) {
      if (name.loadable && !cards->empty() && members.size() < max_members)
        members.push_back({name.text, cards});
    }
  }
}

BoundFile::BoundFile(const Binding& binding, std::vector<std::filesystem::path>& in_use)
    : records(content_of(binding), decode_text),
      kind_(binding.kind),
      first_line_(binding.first_line),
      path_(binding.path),
      in_use_(in_use) {
  if (has_file(kind_)) in_use_.push_back(resolved(path_));
}

std::string BoundFile::last_record() const {
  return fmt::format("{}: line {}", path_.string(), first_line_ - 1 + records.line());
}

core::Transfer BoundFile::named(core::Transfer transfer) const {
  if (!transfer.cause.empty()) transfer.cause.insert(0, path_.string() + ": ");
  return transfer;
}

core::Transfer BoundFile::open(core::Access access) {
  if (access == core::Access::input) {
    if (!records.exists()) return named({failed_transfer, "there is no such file to read"});
    records.move(core::Motion::rewind);
    return {};
  }
  if (kind_ == Binding::Kind::in_stream) return named({failed_transfer, only_for_input});
  if (!has_file(kind_)) return {};
  open_for_output();
  if (access == core::Access::output) {
    records.move(core::Motion::rewind);
  } else {
    records.go_to_end(kind_ == Binding::Kind::file ? std::optional{core::Form::formatted}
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
    const std::string_view word = records.read_bytes(4);
    const auto byte = [&](std::size_t i) {
      return std::size_t{static_cast<std::uint8_t>(word[i])};
    };
    const std::size_t stated = word.size() == 4 ? byte(0) << 8 | byte(1) : 0;
    if (stated < 4 || byte(2) + byte(3) != 0)
      return {failed_transfer, fmt::format("there is no record descriptor word at byte {}", start)};
    length = stated - 4;
  }
  bytes = records.read_bytes(length);
  if (length > format.room()) {
    return {failed_transfer, fmt::format("the record at byte {} has {} bytes, and LRECL is {}",
                                         start, length + 4, format.lrecl)};
  }
  if (bytes.size() == length || format.kind() == core::RecordFormat::undefined) return {};
  return {failed_transfer,
          fmt::format("the file ends within the record at byte {}, after {} of its {} bytes", start,
                      bytes.size(), length)};
}

core::Transfer BoundFile::read(core::Form form, const core::RecordFormat& format,
                               std::vector<std::uint8_t>& record) {
  const bool raw = kind_ == Binding::Kind::binary_file && form == core::Form::formatted;
  std::string_view bytes;
  const core::Transfer transfer = raw ? read_raw(format, bytes) : records.read(form, bytes);
  if (raw || form == core::Form::unformatted) {
    record.assign(bytes.begin(), bytes.end());
  } else if (!loader::record_of_line(bytes, record)) {
    return {failed_transfer, last_record() + " has a character that is not in code page 037"};
  }
  return named(transfer);
}

core::Transfer BoundFile::write(core::Form form, std::span<const std::uint8_t> record) {
  if (kind_ == Binding::Kind::in_stream) return named({failed_transfer, only_for_input});
  if (!has_file(kind_)) return {};
  open_for_output();
  if (form == core::Form::formatted && kind_ == Binding::Kind::file)
    return named(records.write(form, loader::line_of_record(record)));
  const std::string bytes(record.begin(), record.end());
  return named(form == core::Form::formatted ? records.write_bytes(bytes)
                                             : records.write(form, bytes));
}

/// A unit may write over its own file, unless something else uses that too.
void BoundFile::open_for_output() {
  if (output_) return;
  if (loader::host_path(path_) != path_)
    throw Failure(path_.string() + ": a member of a container cannot be written");
  const auto own = std::ranges::find(in_use_, resolved(path_));
  if (std::exchange(listed_, false) && own != in_use_.end()) in_use_.erase(own);
  output_ = std::make_unique<OutputFile>(path_, in_use_);
}

void BoundFile::save() {
  if (!records.position.changed || !has_file(kind_)) return;
  open_for_output();
  output_->write_whole(records.content());
}

}  // namespace s370::tools
