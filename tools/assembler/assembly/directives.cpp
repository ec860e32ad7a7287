// The assembler instructions.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "loader/objects/cards.hpp"
#include "loader/objects/module.hpp"
#include "loader/text/ebcdic.hpp"
#include "tools/assembler/assembly/ordinary_assembly.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::assembler {
namespace {

/// A section that has been started before is resumed.
void start_section(Context& context, Cursor& cursor) {
  const Statement& statement = context.pass.statement();
  const std::string& operation = statement.operation;
  const std::string name = upper_case(statement.name());
  std::optional<loader::EsdType> type = operation == "COM" ? loader::EsdType::common
                                        : name.empty()     ? loader::EsdType::private_code
                                                           : loader::EsdType::section;
  if (operation == "DSECT") type.reset();
  const int number = context.sections.number_of(name, type);
  context.sections.resume(number);
  const Symbol* own = context.symbols.current(name);
  if (own == nullptr || own->type != 'J' || own->value.section() != number)
    context.define(statement, {{0, {{number, 1}}}, 'J'});
  context.listing.show_location(context.sections.here());
  if (operation != "START") return;
  if (!context.sections.may_start())
    throw Problem{nullptr, "START must begin the first control section; use CSECT"};
  ProgramScope scope{context, ProgramScope::Use::layout};
  context.sections.start_at(
      cursor.at_end() ? 0 : parse_number(cursor, scope, "the origin", 0, max_address));
  cursor.expect_end();
}

void equ(Context& context, Cursor& /*cursor*/) {
  const Statement& statement = context.pass.statement();
  if (statement.label.empty()) throw Problem{nullptr, "EQU needs a name"};
  const bool may_use_star =
      context.sections.current_number() >= 0 || statement.operands.find('*') != std::string::npos;
  try_equate(context, {&statement, may_use_star ? context.sections.here() : Value{}});
  if (!context.listing.wanted()) return;
  if (const Symbol* own = context.symbols.find(upper_case(statement.label)))
    context.listing.show_value(own->value);
}

void entry(Context& context, Cursor& cursor) {
  if (!context.pass.final()) return;
  do {
    const char* at = cursor.here();
    const std::string name = cursor.expect_name("a name");
    const Value value = ProgramScope{context}.symbol(name, at);
    if (value.section() < 0 || !context.sections[value.section()].holds_text() ||
        value.offset < 0 ||
        std::cmp_greater(value.offset, context.sections[value.section()].whole_length)) {
      throw Problem{at, name + " is not an address in a control section"};
    }
    if (name.size() > 8) throw Problem{at, overlong_external_name(name)};
    context.code.add_entry(name, value);
  } while (cursor.take(','));
  cursor.expect_end();
}

void extrn(Context& context, Cursor& cursor) {
  const loader::EsdType type = context.pass.statement().operation == "WXTRN"
                                   ? loader::EsdType::weak_external
                                   : loader::EsdType::external;
  do {
    const char* at = cursor.here();
    const std::string name = cursor.expect_name("a name");
    const Value value{0, {{context.sections.number_of(name, type), 1}}};
    const Symbol* first =
        context.symbols.define(name, {{value, 'T'}, 0, false, &context.pass.statement()});
    if (first != nullptr && first->value != value) throw Problem{at, name + " is already defined"};
    context.equates.release(name);
  } while (cursor.take(','));
  cursor.expect_end();
}

void using_base(Context& context, Cursor& cursor) {
  bool& r15 = context.usings.r15_is_base;
  const auto operands = split_operands(cursor.rest());
  for (std::size_t i = 1; i < operands.size(); ++i) r15 = r15 || operands[i].ends_with("15");
  if (cursor.peek() == '*') context.sections.here();
  if (!context.pass.final()) return;
  const char* at = cursor.here();
  ProgramScope scope{context};
  Value base = parse_expression(cursor, scope);
  if (!base.absolute() && base.section() < 0)
    throw Problem{at, "the base must be a number or a simple address"};
  context.listing.show_value(base);
  cursor.expect(',');
  do {
    at = cursor.here();
    const Value second = parse_expression(cursor, scope);
    if (second.absolute()) {
      const unsigned r = number_in(second, at, "the base register", 0, 15);
      if (const std::int32_t address = context.sections.address_of(base); r == 0 && address != 0) {
        context.pass.warn(
            at, "register 0 as a base stands for address 0, so displacements count from there");
        base.offset = checked(std::int64_t{base.offset} - address, at);
      }
      context.usings.add(base, r);
    } else {
      context.usings.add_dependent(base, context.base_and_displacement(second, at), at);
    }
    base.offset = checked(std::int64_t{base.offset} + 4096, at);
  } while (cursor.take(','));
  cursor.expect_end();
}

/// IBM's assemblers take no name here, but programs for z390 branch to one.
void drop(Context& context, Cursor& cursor) {
  if (const std::string_view name = context.pass.statement().name(); !name.empty()) {
    context.define_here(1, 'U');
    context.pass.warn(name.data(), "DROP takes no name; this one stands for the location counter");
  }
  if (cursor.at_end() || cursor.rest().find("15") != std::string_view::npos)
    context.usings.r15_is_base = false;
  if (!context.pass.final()) return;
  if (cursor.at_end()) return context.usings.drop_all();
  ProgramScope scope{context};
  do {
    const char* at = cursor.here();
    const unsigned r = parse_number(cursor, scope, "the register", 0, 15);
    if (!context.usings.drop(r)) context.pass.warn(at, fmt::format("register {} is not a base", r));
  } while (cursor.take(','));
  cursor.expect_end();
}

void push_or_pop(Context& context, Cursor& cursor) {
  const bool push = context.pass.statement().operation == "PUSH";
  do {
    const char* at = cursor.here();
    const std::string what = cursor.name();
    if (what == "USING") {
      push ? context.usings.push(at) : context.usings.pop(at);
    } else if (what == "PRINT") {
      push ? context.listing.printing.push(at) : context.listing.printing.pop(at);
    } else if (what != "NOPRINT") {
      throw Problem{at, "expected USING or PRINT"};
    }
  } while (cursor.take(','));
  cursor.expect_end();
}

void ltorg(Context& context, Cursor& /*cursor*/) {
  if (!context.literals.empty() && !context.sections.current().holds_text())
    throw Problem{nullptr, "LTORG must be in a control section"};
  context.align(8, true);  // even if the pool is empty
  context.define_here(1, 'U');
  place_literals(context);
}

void org(Context& context, Cursor& cursor) {
  context.define_here(1, 'U');
  Section& section = context.sections.current();
  if (cursor.at_end()) {
    section.counter = section.length;
    return;
  }
  const char* at = cursor.here();
  ProgramScope scope{context, ProgramScope::Use::layout};
  const Value target = parse_expression(cursor, scope);
  cursor.expect_end();
  if (!target.known) return;
  if (target.section() != context.sections.current_number() || target.offset < 0)
    throw Problem{at, "ORG needs an address in this section"};
  context.sections.check_room(
      std::max<std::int64_t>(std::int64_t{target.offset} - section.counter, 0), at);
  section.counter = 0;
  context.sections.advance(target.offset);
}

/// Fills with BCR 0,0. The name is that of the halfword at which the filling starts.
void cnop(Context& context, Cursor& cursor) {
  context.align(2, true);
  context.define_here(1, 'I');
  ProgramScope scope{context, ProgramScope::Use::layout};
  const char* at = cursor.here();
  const std::uint32_t byte = parse_number(cursor, scope, "the byte", 0, 14);
  cursor.expect(',');
  const std::uint32_t boundary = parse_number(cursor, scope, "the boundary", 4, 16);
  cursor.expect_end();
  if (byte % 2 != 0 || byte >= boundary || 16 % boundary != 0)
    throw Problem{at, "CNOP needs an even byte within a boundary of 4, 8 or 16"};
  if (boundary == 16) context.sections.current().quadword = true;
  while (context.sections.current().counter % boundary != byte) {
    if (context.pass.final()) context.emit({core::find_opcode("BCR")->code, 0});
    context.sections.advance(2);
  }
}

void end_program(Context& context, Cursor& cursor) {
  context.ended = true;
  if (!context.pass.final() || cursor.at_end() || cursor.peek() == ',') return;
  const char* at = cursor.here();
  ProgramScope scope{context};
  const Value value = parse_expression(cursor, scope);
  if (!cursor.take(',')) cursor.expect_end();
  const Section* home = value.section() < 0 ? nullptr : &context.sections[value.section()];
  if (home == nullptr || !(home->holds_text() || home->type == loader::EsdType::external)) {
    throw Problem{at,
                  "the entry point must be an address in a control section, or an external name"};
  }
  if (home->holds_text() && static_cast<std::uint32_t>(value.offset) >= home->whole_length)
    throw Problem{at, "the entry point is outside its section"};
  context.code.set_entry_point(value);
}

void print(Context& context, Cursor& cursor) {
  do {
    const char* at = cursor.here();
    const std::string word = cursor.name();
    if (word == "ON" || word == "OFF") {
      context.listing.printing.now.on = word == "ON";
    } else if (word == "GEN" || word == "NOGEN") {
      context.listing.printing.now.generated = word == "GEN";
    } else if (!is_one_of(word,
                          "DATA NODATA MCALL NOMCALL MSOURCE NOMSOURCE UHEAD NOUHEAD NOPRINT")) {
      throw Problem{at, "expected ON, OFF, GEN, NOGEN, DATA or NODATA"};
    }
  } while (cursor.take(','));
}

void punch_card(Context& context, std::vector<std::uint8_t> card, const char* at) {
  if (card.size() > loader::card_size) throw Problem{at, "a card holds at most 80 characters"};
  card.resize(loader::card_size, loader::ebcdic_blank);
  if (context.pass.final()) context.code.add_card(card);
}

void punch(Context& context, Cursor& cursor) {
  const char* at = cursor.here();
  const std::string_view text = cursor.quoted();
  cursor.expect_end();
  punch_card(context, ebcdic_string(text), at);
}

/// The statement reader has made the next line its operand.
void repro(Context& context, Cursor& /*cursor*/) {
  std::vector<std::uint8_t> card;
  for (const char& c : context.pass.statement().operands) card.push_back(ebcdic_string({&c, 1})[0]);
  punch_card(context, std::move(card), nullptr);
}

/// An ICTL at the start of a file is obeyed while the file is read, and does not come here.
void misplaced_ictl(Context& /*context*/, Cursor& /*cursor*/) {
  throw Problem{nullptr, "ICTL must be the first statement of its file"};
}

void ignore(Context& /*context*/, Cursor& /*cursor*/) {}

struct Directive {
  std::string_view name;
  void (*run)(Context&, Cursor&);
  bool takes_label;
};

/// Null if there is none.
const Directive* find_directive(const std::string& name) {
  static constexpr Directive all[] = {
      {"DC", define_storage, true},
      {"DS", define_storage, true},
      {"EQU", equ, true},
      {"@@DEFAULT", equ, true},
      {"START", start_section, true},
      {"CSECT", start_section, true},
      {"RSECT", start_section, true},
      {"DSECT", start_section, true},
      {"COM", start_section, true},
      {"ENTRY", entry, false},
      {"EXTRN", extrn, false},
      {"WXTRN", extrn, false},
      {"USING", using_base, false},
      {"DROP", drop, true},
      {"PUSH", push_or_pop, false},
      {"POP", push_or_pop, false},
      {"ORG", org, true},
      {"LTORG", ltorg, true},
      {"CNOP", cnop, true},
      {"CCW", assemble_ccw, true},
      {"CCW0", assemble_ccw, true},
      {"CCW1", assemble_ccw, true},
      {"PUNCH", punch, false},
      {"REPRO", repro, false},
      {"ICTL", misplaced_ictl, false},
      {"END", end_program, true},
      {"PRINT", print, true},
      {"TITLE", ignore, true},
      {"SPACE", ignore, true},
      {"EJECT", ignore, true},
      {"CEJECT", ignore, true},
      {"ISEQ", ignore, true},
      {"AMODE", ignore, true},
      {"RMODE", ignore, true},
  };
  const Directive* found = std::ranges::find(all, name, &Directive::name);
  return found != std::end(all) ? found : nullptr;
}

}  // namespace

bool is_operation(const std::string& name) {
  return find_instruction(name).opcode != nullptr || find_directive(name) != nullptr;
}

void assemble_statement(Context& context, const Statement& statement) {
  Cursor cursor{statement.operand_text()};
  if (const core::Mnemonic mnemonic = find_instruction(statement.operation);
      mnemonic.opcode != nullptr) {
    return assemble_instruction(context, mnemonic, cursor);
  }
  const Directive* directive = find_directive(statement.operation);
  if (directive == nullptr) return context.define_here(1, 'U');  // the preprocessor has reported it
  if (!directive->takes_label && !statement.name().empty()) {
    throw Problem{statement.label.data(), statement.operation + " takes no name"};
  }
  directive->run(context, cursor);
}

}  // namespace s370::tools::assembler
