// DC, DS and the placing of literals.
#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "loader/objects/module.hpp"
#include "tools/assembler/assembly/ordinary_assembly.hpp"
#include "tools/assembler/operand/constant.hpp"

namespace s370::tools::assembler {
namespace {

void generate_address(Context& context, Scope& scope, const Constant& constant,
                      std::string_view text, BitString& out) {
  Cursor cursor{text};
  if (constant.type == 'S') {
    out.append(parse_based_address(context, scope, cursor), 16);
    return cursor.expect_end();
  }
  Value value;
  if (constant.type == 'V') {
    const std::string name = cursor.expect_name("an external name");
    const Symbol* declared = context.symbols.find(name);
    value = declared != nullptr && declared->type == 'T'
                ? declared->value
                : Value{0, {{context.sections.number_of(name, loader::EsdType::external), 1}}};
  } else {
    value = parse_expression(cursor, scope);
  }
  cursor.expect_end();
  context.code.add_fixups(constant, value, out.size() / 8, text.data());
  constant.encode_address(context.sections.address_of(value), text.data(), out);
}

/// A bad value is reported, but still takes its space. `star` is the value of * in a literal; in a
/// DC it is null, and * is each value's own address.
void generate(Context& context, const Constant& constant, const Value* star, BitString& out) {
  ProgramScope scope{context};
  const auto once = [&](BitString& into) {
    for (const std::string_view value : constant.values) {
      if (constant.is_address()) {
        scope.star = star != nullptr ? *star : context.sections.here();
        if (star == nullptr) scope.star->offset += static_cast<std::int32_t>(into.size() / 8);
        generate_address(context, scope, constant, value, into);
      } else if (const std::string warning = constant.encode(value, into); !warning.empty()) {
        context.pass.warn(value.data(), warning);
      }
    }
  };
  try {
    if (constant.is_address()) {
      for (const std::string_view value : constant.values)
        context.code.charge(constant.duplication * std::max<std::uint64_t>(value.size(), 16));
      for (std::uint32_t i = 0; i < constant.duplication; ++i) once(out);
    } else {
      context.code.charge(constant.extra_work());
      BitString one;
      once(one);
      context.code.charge(constant.bit_length
                              ? std::uint64_t{constant.duplication} * one.bytes().size()
                          : context.sections.current().holds_text() ? 0
                                                                    : constant.size());
      out.append_copies(one, constant.duplication);
    }
  } catch (const Problem& problem) {
    context.pass.report(problem);
  }
}

}  // namespace

/// Operands with bit lengths share bytes; any other starts on its boundary.
void define_storage(Context& context, Cursor& cursor) {
  const bool with_text = context.pass.statement().operation == "DC";
  BitString out;
  std::uint64_t bits = 0;
  const auto flush = [&] {
    if (context.pass.final() && with_text) context.emit(out.bytes());
    out = {};
    context.sections.advance((std::exchange(bits, 0) + 7) / 8);
  };
  ProgramScope scope{context, ProgramScope::Use::layout};
  bool first = true;
  do {
    const Constant constant = Constant::parse(cursor, scope, with_text);
    if (!constant.bit_length) {
      flush();
      context.align(constant.boundary, with_text);
    }
    if (std::exchange(first, false)) context.define_here(constant.attributes());
    bits += constant.bits_of_all() * constant.duplication;
    context.sections.check_room(bits / 8, constant.at);
    if (context.pass.final() && with_text) generate(context, constant, nullptr, out);
  } while (cursor.take(','));
  flush();
  cursor.expect_end();
}

void place_literals(Context& context) {
  const std::vector<Literal> pool = context.literals.take();
  if (!pool.empty()) context.align(std::max(8U, pool[0].constant.boundary), true);
  for (const Literal& each : pool) {
    context.pass.return_to(*each.statement);
    const Value address = context.sections.here();
    context.literals.place(each, address);
    context.sections.check_room(each.constant.size(), each.text.data());
    if (context.pass.final()) {
      context.listing.add_literal(*each.statement, each.text, address);
      BitString out;
      generate(context, each.constant, &each.star, out);
      context.emit(out.bytes());
    }
    context.sections.advance(each.constant.size());
  }
}

}  // namespace s370::tools::assembler
