#include "tools/debugger/stops.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "tools/program/locations.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

constexpr unsigned first_exception = static_cast<unsigned>(fpu::Exception::exponent_overflow);

bool overlaps(const core::Executed::Store& store, const Range& range) {
  return range.holds(store.address) ||
         Range{store.address, static_cast<std::uint32_t>(store.before.size())}.holds(range.address);
}

}  // namespace

/// A name comes before a mnemonic, and a mnemonic before a hex address.
Stops::Item Stops::breakpoint(std::string_view text) const {
  const std::string word = upper_case(text);
  if (std::ranges::count(symbols(session_.program()), word, &loader::Symbol::name) == 0) {
    if (word == "EXCEPTION" || word == "FP")
      return {.description = "on any floating-point exception",
              .exceptions = 15U << first_exception};
    for (unsigned i = 0; i < 4; ++i) {
      const auto code = static_cast<std::uint16_t>(first_exception + i);
      if (word != upper_case(exception_words[i]) && word != fmt::format("0C{:X}", code)) continue;
      return {.description = fmt::format("on {}", core::program_interruption_name(code)),
              .exceptions = 1U << code};
    }
    if (const auto [opcode, mask] = core::find_mnemonic(word); opcode != nullptr) {
      return {.description = "before " + word, .opcode = opcode, .branch_mask = mask};
    }
  }
  const Range range = parse_range(session_, text, 1);
  const std::string last = address_and_location(
      session_.image(), (range.address + range.length - 1) & core::address_mask);
  return {.description = "at " + address_and_location(session_.image(), range.address) +
                         (range.length > 1 ? " to " + last : ""),
          .range = range};
}

Stops::Item Stops::watch(std::string_view text) const {
  const Place place = Place::parse(session_, text);
  const bool storage = place.kind == Place::Kind::storage;
  return {.description = "on " + place.name(session_) +
                         (storage ? ", " + counted(place.range.length, "byte") : ""),
          .watched = place};
}

std::string Stops::Item::title() const {
  return fmt::format("{} {} {}", watched ? "Watch" : "Breakpoint", number, description);
}

std::string Stops::add(std::string_view text, bool is_watch) {
  Item& item = items_.emplace_back(is_watch ? watch(text) : breakpoint(text));
  item.number = ++last_number_;
  return item.title() + '\n';
}

void Stops::remove(std::string_view text, bool watches) {
  const auto number = parse_count(text);
  if (number && std::erase_if(items_, [&](const Item& item) {
                  return std::cmp_equal(item.number, *number);
                }) != 0)
    return;
  const Item wanted = text.empty() ? Item{} : watches ? watch(text) : breakpoint(text);
  const auto matches = [&](const Item& item) {
    return item.watched.has_value() == watches &&
           (text.empty() || item.identity() == wanted.identity());
  };
  if (std::erase_if(items_, matches) == 0 && !text.empty())
    throw Failure(fmt::format("nothing is set as {:?}; b lists what is", text));
}

std::string Stops::list() const {
  std::string text;
  for (const Item& item : items_) text += item.title() + '\n';
  return text.empty() ? "No breakpoints or watches\n" : text;
}

void Stops::note_values() {
  noted_ = session_.machine().registers();
  for (Item& item : items_) {
    if (item.watched) item.value = item.watched->value(session_);
  }
}

bool Stops::Item::has_mnemonic_of(const core::Instruction& instruction) const {
  const unsigned mask = core::r1_of(instruction);
  return core::find_opcode(instruction) == opcode && branch_mask.value_or(mask) == mask;
}

bool Stops::hit_before(const Item& item, const core::Instruction& next) const {
  if (item.opcode == nullptr) return item.range && item.range->holds(next.address);
  return item.has_mnemonic_of(next) ||
         item.has_mnemonic_of(core::effective(session_.machine(), next));
}

bool Stops::hit_after(const Item& item, const core::Executed& executed) const {
  if (!item.watched) {
    return item.exceptions != 0 && std::ranges::any_of(executed.arithmetic, [&](const auto& each) {
             return (item.exceptions >> static_cast<int>(each.exception) & 1) != 0;
           });
  }
  const Place& place = *item.watched;
  if (place.kind != Place::Kind::storage)
    return place.bits(session_.machine().registers()) != place.bits(noted_);
  const auto touches = [&](const auto& store) { return overlaps(store, place.range); };
  return std::ranges::any_of(executed.stores, touches) && place.value(session_) != item.value;
}

std::string Stops::reason(const StepRecord& step) {
  std::string text;
  const core::Instruction next = session_.next_instruction();
  for (const Item& item : items_) {
    if (!hit_before(item, next) && !hit_after(item, step.executed)) continue;
    text += item.title();
    if (const auto& place = item.watched)
      text += fmt::format(": was {}, is {}", place->shown(item.value),
                          place->shown(place->value(session_)));
    text += '\n';
  }
  return text;
}

Stops::Interest Stops::interest() const {
  constexpr unsigned maskable = 1U << static_cast<int>(fpu::Exception::exponent_underflow) |
                                1U << static_cast<int>(fpu::Exception::significance);
  Interest all;
  for (const Item& item : items_) {
    all.zeros = all.zeros || (item.exceptions & maskable) != 0;
    if (!item.watched) continue;
    const auto [address, length] = item.watched->range;
    switch (item.watched->kind) {
      case Place::Kind::gpr: all.registers |= core::general_set(address); break;
      case Place::Kind::fpr: all.registers |= core::floating_set(address, 8); break;
      case Place::Kind::cc: all.registers |= core::condition_code_set; break;
      case Place::Kind::storage: all.storage.emplace_back(address, length); break;
      case Place::Kind::psw: break;
    }
  }
  return all;
}

bool Stops::wants(const core::Instruction& instruction) const {
  return std::ranges::any_of(items_, [&](const Item& item) {
    if (item.watched) return item.watched->kind == Place::Kind::psw;
    return (item.opcode != nullptr && core::flow_of(instruction) == core::Flow::execute) ||
           hit_before(item, instruction);
  });
}

bool Stops::stops_before(const core::Instruction& next) {
  return std::ranges::any_of(items_, [&](const Item& item) { return hit_before(item, next); });
}

bool Stops::stops_after(const core::Executed& executed) {
  return executed.program_interruption != 0 ||
         std::ranges::any_of(items_, [&](const Item& item) { return hit_after(item, executed); });
}

}  // namespace s370::tools
