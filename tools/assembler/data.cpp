// DC, DS and literals.
#include <algorithm>

#include <fmt/format.h>

#include "tools/assembler/program.hpp"

namespace s370::tools::assembler {
namespace {

std::uint64_t size_of(const Constant& constant) {
  return (constant.bits_of_all() * constant.duplication + 7) / 8;
}

bool uses_location(const Constant& constant) {
  return constant.is_address() && std::ranges::any_of(constant.values, [](auto value) {
           return value.find('*') != std::string_view::npos;
         });
}

}  // namespace

/// Operands with bit lengths share bytes; any other starts on its boundary.
void Program::define_storage(Cursor& cursor) {
  const bool with_text = statement_->operation == "DC";
  BitString out;
  std::uint64_t bits = 0;
  const auto flush = [&] {
    if (final_ && with_text) emit(out.bytes());
    out = {};
    advance((std::exchange(bits, 0) + 7) / 8);
  };
  bool first = true;
  do {
    laying_out_ = true;
    const Constant constant = Constant::parse(cursor, *this, with_text);
    laying_out_ = false;
    if (!constant.bit_length) {
      flush();
      align(constant.boundary, with_text);
    }
    if (std::exchange(first, false)) define_here(constant.length_attribute(), constant.type);
    bits += constant.bits_of_all() * constant.duplication;
    check_room(bits / 8, constant.at);
    if (final_ && with_text) generate(constant, out, true);
  } while (cursor.take(','));
  flush();
  cursor.expect_end();
}

/// A bad value is reported, and takes its room all the same.
void Program::generate(const Constant& constant, BitString& out, bool star_moves) {
  const auto once = [&](BitString& into) {
    for (const std::string_view value : constant.values) {
      if (constant.is_address()) {
        if (star_moves)
          star_ = Value{static_cast<std::int32_t>(section().counter + into.size() / 8),
                        {{current_, 1}}};
        generate_address(constant, value, into);
      } else if (const std::string warning = constant.encode(value, into); !warning.empty()) {
        warn(value.data(), warning);
      }
    }
  };
  try {
    if (constant.is_address()) {
      for (const std::string_view value : constant.values)
        spend(constant.duplication * std::max<std::uint64_t>(value.size(), 16));
      for (std::uint32_t i = 0; i < constant.duplication; ++i) once(out);
    } else {
      spend(constant.extra_work());
      BitString one;
      once(one);
      spend(constant.bit_length      ? std::uint64_t{constant.duplication} * one.bytes().size()
            : section().holds_text() ? 0
                                     : size_of(constant));
      out.append_copies(one, constant.duplication);
    }
  } catch (const Problem& problem) {
    diagnostics_.report(*statement_, problem);
  }
  if (star_moves) star_.reset();
}

void Program::generate_address(const Constant& constant, std::string_view text, BitString& out) {
  Cursor cursor{text};
  if (constant.type == 'S') {
    out.append(parse_based_address(cursor), 16);
    return cursor.expect_end();
  }
  Value value;
  if (constant.type == 'V') {
    const std::string name = cursor.name();
    if (name.empty()) cursor.expected("an external name");
    const Symbol* declared = symbols_.find(name);
    value = declared != nullptr && declared->type == 'T'
                ? declared->value
                : Value{0, {{find_section(name, loader::EsdType::external), 1}}};
  } else {
    value = parse_expression(cursor, *this);
  }
  cursor.expect_end();
  const Section& home = section();
  for (const Value::Term term : value.terms) {
    if (constant.bit_length || constant.bits < 16)
      throw Problem{text.data(), "an address needs a constant of 2, 3 or 4 bytes"};
    if (!home.holds_text()) break;
    if (!sections_[term.section].type) {
      throw Problem{text.data(),
                    "a name in a DSECT has no address; subtract the DSECT's name for its offset"};
    }
    module_.relocations.insert(
        module_.relocations.end(), std::abs(term.times),
        {static_cast<std::uint16_t>(term.section), static_cast<std::uint16_t>(current_),
         static_cast<std::uint32_t>(home.origin + home.counter + out.size() / 8),
         static_cast<std::uint8_t>(constant.bits / 8),
         constant.type == 'V' ? loader::Relocation::Type::v : loader::Relocation::Type::a,
         term.times < 0});
    if (module_.relocations.size() > most_relocations) {
      diagnostics_.abandon(*statement_,
                           fmt::format("more than {} address constants", most_relocations));
    }
  }
  constant.encode_address(address_of(value), text.data(), out);
}

Value Program::literal(Cursor& cursor) {
  for (const auto& [text, address] : instruction_literals_) {
    if (text.data() != cursor.here()) continue;
    cursor.skip(text.size());
    return address;
  }
  cursor.fail("a literal can only start an operand of a machine instruction");
}

/// Literals are numbered as they are met, so each pass finds the addresses that the last one gave.
void Program::pool_literal(Cursor& cursor) {
  const char* start = cursor.here();
  cursor.skip();
  laying_out_ = true;
  Constant constant = Constant::parse(cursor, *this, true);
  laying_out_ = false;
  if (constant.duplication == 0 && final_)
    diagnostics_.report(*statement_, {start, "a literal cannot have a duplication factor of 0"});
  const std::string_view text = cursor.since(start);
  const std::uint32_t length = constant.length_attribute();
  const std::size_t index = uses_location(constant)
                                ? pool_.size()
                                : pool_index_.try_emplace(text, pool_.size()).first->second;
  if (index == pool_.size())
    pool_.push_back({statement_, text, *star_, literal_count_++, std::move(constant)});
  if (literal_addresses_.size() < literal_count_)
    literal_addresses_.resize(literal_count_, {.known = false});
  Value address = literal_addresses_[pool_[index].number];
  address.length = length;
  instruction_literals_.emplace_back(text, address);
}

void Program::ltorg(Cursor& /*cursor*/) {
  if (!pool_.empty() && !section().holds_text())
    throw Problem{nullptr, "LTORG must be in a control section"};
  align(pool_.empty() ? 1 : 8, true);
  define_here(1, 'U');
  place_literals();
}

/// In order of the largest power of two that divides the size, so that each is aligned.
void Program::place_literals() {
  std::vector<Literal> pool = std::exchange(pool_, {});
  pool_index_.clear();
  std::ranges::stable_sort(pool, {}, [](const Literal& each) {
    return each.constant.boundary == 16 ? -4
                                        : -std::min(std::countr_zero(size_of(each.constant)), 3);
  });
  if (!pool.empty()) align(std::max(8U, pool[0].constant.boundary), true);
  for (const Literal& each : pool) {
    statement_ = each.statement;
    literal_addresses_[each.number] = here();
    check_room(size_of(each.constant), each.text.data());
    if (final_) {
      if (wants_listing_)
        listed_.push_back({.statement = statement_,
                           .location = address_of(here()),
                           .literal = each.text,
                           .hidden = !printing_.on});
      star_ = each.star;
      BitString out;
      generate(each.constant, out, false);
      emit(out.bytes());
    }
    advance(size_of(each.constant));
  }
}

}  // namespace s370::tools::assembler
