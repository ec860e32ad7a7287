#include "core/supervisor/io/data_set.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "loader/records/bytes.hpp"

namespace s370::core {
namespace {

constexpr std::size_t max_data_set = std::size_t{128} << 20;
constexpr const char* mixed_forms = "one file cannot hold both formatted and unformatted records";

Transfer refusal(std::string cause) { return {Transfer::Status::failed, std::move(cause)}; }

}  // namespace

void DataSet::load(std::shared_ptr<std::string> bytes, std::size_t size) {
  position.content = std::move(bytes);
  position.size = position.old_size = size;
  position.loaded = true;
}

void DataSet::forget_records_read() {
  position.lines_forgotten = line();
  position.bytes_forgotten = offset();
  position.content = std::make_shared<std::string>(content().substr(position.offset));
  position.size -= std::exchange(position.offset, 0);
}

std::size_t DataSet::line() const {
  return position.lines_forgotten + std::ranges::count(content().substr(0, position.offset), '\n');
}

bool DataSet::settle_form(Form form) {
  if (!position.form && form == Form::formatted) {
    std::string text = decode_(loader::bytes_of_text(content()));
    if (!text.empty() && !text.ends_with('\n')) text += '\n';
    position.size = position.old_size = text.size();
    position.content = std::make_shared<std::string>(std::move(text));
  }
  if (!position.form) position.form = form;
  return position.form == form;
}

std::size_t DataSet::length_at(std::size_t offset) const {
  return loader::number_at(loader::bytes_of_text(*position.content), offset, 4);
}

Transfer DataSet::read(Form form, std::string_view& record) {
  if (!exists()) return refusal("there is no such file to read");
  if (!settle_form(form)) return refusal(mixed_forms);
  const std::string_view rest = content().substr(position.offset);
  if (rest.empty()) {
    position.past_end = true;
    return {Transfer::Status::end_of_file};
  }
  if (form == Form::formatted) {
    record = rest.substr(0, rest.find('\n'));
    position.offset += record.size() + 1;
    return {};
  }
  const std::size_t length = rest.size() >= 8 ? length_at(position.offset) : 0;
  if (rest.size() < length + 8 || length_at(position.offset + 4 + length) != length) {
    return refusal(fmt::format("there is no whole unformatted record at byte {}", offset()));
  }
  record = rest.substr(4, length);
  position.offset += length + 8;
  return {};
}

Transfer DataSet::write(Form form, std::string_view record) {
  if (position.offset == 0) position.form = form;
  if (!settle_form(form)) return refusal(mixed_forms);
  if (form == Form::formatted) return append("", record, "\n");
  u8 bytes[4];
  loader::put_number(bytes, 0, 4, record.size());
  const std::string length(std::begin(bytes), std::end(bytes));
  return append(length, record, length);
}

std::string_view DataSet::read_bytes(std::size_t count) {
  const std::string_view bytes = content().substr(position.offset, count);
  position.offset += bytes.size();
  position.raw = true;
  return bytes;
}

Transfer DataSet::write_bytes(std::string_view bytes) {
  position.raw = true;
  return append("", bytes, "");
}

void DataSet::go_to_end(std::optional<Form> form) {
  position.raw = !form || !settle_form(*form);
  position.offset = position.size;
}

/// The records from here on are dropped.
void DataSet::cut_here() {
  if (position.offset < position.old_size) position.old_size = 0;
  position.size = position.offset;
  position.loaded = true;
}

Transfer DataSet::append(std::string_view before, std::string_view record, std::string_view after) {
  if (position.offset + record.size() > max_data_set)
    return refusal(fmt::format("a unit can hold at most {} MiB", max_data_set >> 20));
  cut_here();
  if (position.offset != position.content->size()) {
    if (position.content.use_count() > 1) {
      const auto copy = std::make_shared<std::string>();
      copy->reserve(position.offset + before.size() + record.size() + after.size());
      copy->assign(content());
      position.content = copy;
    }
    position.content->resize(position.offset);
  }
  position.size = position.offset =
      position.content->append(before).append(record).append(after).size();
  position.past_end = false;
  position.changed = position.written = true;
  return {};
}

void DataSet::move(Motion motion) {
  const bool was_past_end = std::exchange(position.past_end, motion == Motion::end_file);
  if (motion == Motion::rewind ||
      (motion == Motion::backspace && !was_past_end && position.offset == 0))
    position.lost = position.bytes_forgotten != 0;
  position.revisited |= position.written && motion != Motion::end_file;
  if (motion == Motion::rewind) {
    position.offset = 0;
    position.raw = false;
  } else if (motion == Motion::end_file) {
    position.changed =
        position.changed || position.size != position.offset || !exists_ || needs_loading();
    cut_here();
  } else if (!was_past_end && !position.raw && position.offset != 0) {
    if (position.form == Form::unformatted) {
      position.offset -= 8 + length_at(position.offset - 4);
    } else {
      position.offset = content().substr(0, position.offset - 1).rfind('\n') + 1;
    }
  }
}

}  // namespace s370::core
