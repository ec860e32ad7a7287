#include "tools/assembler/assembly/sections.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "tools/assembler/source/limits.hpp"

namespace s370::tools::assembler {

void Sections::start_pass() {
  for (Section& each : sections_) {
    each.whole_length = each.length;
    each.counter = each.length = 0;
  }
  current_ = -1;
  any_text_ = false;
  start_origin_.reset();
}

int Sections::number_of(const std::string& name, std::optional<loader::EsdType> type) {
  const auto [item, fresh] = numbers_.try_emplace({name, type ? static_cast<int>(*type) : -1},
                                                  static_cast<int>(sections_.size()));
  if (fresh) sections_.push_back({name, type});
  if (sections_.size() > max_sections)
    pass_.abandon(fmt::format("more than {} sections and external names", max_sections));
  if (type && name.size() > 8) pass_.report({nullptr, overlong_external_name(name)});
  return item->second;
}

void Sections::resume_first_control_section() {
  const auto first = std::ranges::find_if(sections_, &Section::holds_text);
  current_ = first != sections_.end() ? static_cast<int>(first - sections_.begin()) : -1;
  Section& own = current();
  own.counter = own.length;
}

void Sections::check_room(std::uint64_t count, const char* at) {
  check_storage(current().counter + count, at, "the section would be longer");
}

Value Sections::here() {
  const auto counter = static_cast<std::int32_t>(current().counter);
  return {counter, {{current_, 1}}};
}

void Sections::advance(std::uint64_t count) {
  check_room(count, nullptr);
  Section& own = current();
  own.counter += static_cast<std::uint32_t>(count);
  own.length = std::max(own.length, own.counter);
  any_text_ = any_text_ || (own.holds_text() && own.length != 0);
}

void Sections::assign_origins() {
  std::uint32_t next = start_origin_.value_or(0);
  for (Section& each : sections_) {
    if (!each.holds_text()) continue;
    const std::uint32_t boundary = each.quadword ? 16 : 8;
    each.origin = (next + boundary - 1) / boundary * boundary;
    next = each.origin + each.length;
    check_storage(next, nullptr, "the sections need more");
  }
}

std::int32_t Sections::address_of(const Value& value) const {
  auto address = static_cast<std::uint32_t>(value.offset);
  for (const Value::Term term : value.terms) address += term.times * sections_[term.section].origin;
  return static_cast<std::int32_t>(address);
}

std::string overlong_external_name(const std::string& name) {
  return fmt::format("the external name {} has more than 8 characters", name);
}

}  // namespace s370::tools::assembler
