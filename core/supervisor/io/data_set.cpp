#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "core/cpu/storage.hpp"
#include "core/supervisor/system.hpp"

namespace s370::core {
namespace {

constexpr std::size_t max_file = std::size_t{128} << 20;
constexpr const char* mixed_forms = "one file cannot hold both formatted and unformatted records";

Transfer refusal(std::string cause) { return {Transfer::Status::failed, std::move(cause)}; }

}  // namespace

DataSet::DataSet(std::optional<std::string> content, Decode decode)
    : exists_(content.has_value()), decode_(decode) {
  place.content = std::make_shared<std::string>(std::move(content).value_or(""));
  place.size = place.content->size();
}

std::size_t DataSet::line() const {
  return std::ranges::count(content().substr(0, place.offset), '\n');
}

bool DataSet::settle_form(Form form) {
  if (!place.form && form == Form::formatted) {
    std::string text = decode_({reinterpret_cast<const u8*>(place.content->data()), place.size});
    if (!text.empty() && !text.ends_with('\n')) text += '\n';
    place.size = text.size();
    place.content = std::make_shared<std::string>(std::move(text));
  }
  if (!place.form) place.form = form;
  return place.form == form;
}

std::size_t DataSet::length_at(std::size_t offset) const {
  return big_endian(host_load<u32>(reinterpret_cast<const u8*>(place.content->data() + offset)));
}

Transfer DataSet::read(Form form, std::string_view& record) {
  if (!exists()) return refusal("there is no such file to read");
  if (!settle_form(form)) return refusal(mixed_forms);
  const std::string_view rest =
      std::string_view{*place.content}.substr(place.offset, place.size - place.offset);
  if (rest.empty()) {
    place.past_end = true;
    return {Transfer::Status::end_of_file};
  }
  if (form == Form::formatted) {
    record = rest.substr(0, rest.find('\n'));
    place.offset += record.size() + 1;
    return {};
  }
  const std::size_t length = rest.size() >= 8 ? length_at(place.offset) : 0;
  if (rest.size() < length + 8 || length_at(place.offset + 4 + length) != length) {
    return refusal(fmt::format("there is no whole unformatted record at byte {}", place.offset));
  }
  record = rest.substr(4, length);
  place.offset += length + 8;
  return {};
}

Transfer DataSet::write(Form form, std::string_view record) {
  if (place.offset == 0) place.form = form;
  if (!settle_form(form)) return refusal(mixed_forms);
  if (form == Form::formatted) return append("", record, "\n");
  const auto bytes = bytes_of(static_cast<u32>(record.size()));
  const std::string length(bytes.begin(), bytes.end());
  return append(length, record, length);
}

std::string_view DataSet::read_bytes(std::size_t count) {
  const std::string_view bytes = content().substr(place.offset, count);
  place.offset += bytes.size();
  place.raw = true;
  return bytes;
}

Transfer DataSet::write_bytes(std::string_view bytes) {
  place.raw = true;
  return append("", bytes, "");
}

void DataSet::go_to_end(std::optional<Form> form) {
  place.raw = !form || !settle_form(*form);
  place.offset = place.size;
}

Transfer DataSet::append(std::string_view before, std::string_view record, std::string_view after) {
  if (place.offset + record.size() > max_file)
    return refusal(fmt::format("a unit can hold at most {} MiB", max_file >> 20));
  if (place.offset != place.content->size()) {
    if (place.content.use_count() > 1)
      place.content = std::make_shared<std::string>(*place.content, 0, place.offset);
    place.content->resize(place.offset);
  }
  place.size = place.offset = place.content->append(before).append(record).append(after).size();
  place.past_end = false;
  place.changed = true;
  return {};
}

void DataSet::move(Motion motion) {
  const bool was_past_end = std::exchange(place.past_end, motion == Motion::end_file);
  if (motion == Motion::rewind) {
    place.offset = 0;
    place.raw = false;
  } else if (motion == Motion::end_file) {
    place.changed = place.changed || place.size != place.offset || !exists_;
    place.size = place.offset;
  } else if (!was_past_end && !place.raw && place.offset != 0) {
    place.offset = place.form == Form::unformatted ? place.offset - 8 - length_at(place.offset - 4)
                   : place.offset == 1             ? 0
                                       : place.content->rfind('\n', place.offset - 2) + 1;
  }
}

}  // namespace s370::core
