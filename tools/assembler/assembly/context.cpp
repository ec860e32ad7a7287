#include "tools/assembler/assembly/context.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "tools/assembler/source/syntax.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::assembler {
namespace {

std::string hint_for(const std::string& name, const Context& context) {
  if (name.size() <= 3) {
    const bool is_register = name[0] == 'R' && parse_count(name.substr(1)).value_or(16) < 16;
    return is_register ? "; YREGS defines R0 to R15" : "";
  }
  if (context.symbols.all().size() >= 2000 || !context.pass.wants_hints()) return "";
  std::vector<std::string> names;
  for (const auto& each : context.symbols.all()) names.push_back(each.first);
  std::ranges::sort(names);
  return suggestion(name, names);
}

}  // namespace

void Context::start_pass(bool final) {
  pass.start(final);
  symbols.start_pass();
  sections.start_pass();
  usings = {};
  literals.start_pass();
  listing.printing = {};
  ended = false;
}

void Context::define(const Statement& statement, const Attributes& attributes, bool weak) {
  if (statement.name().empty()) return;
  const auto report = [&](const std::string& cause) {
    pass.report(statement, {statement.label.data(), cause});
  };
  if (!is_name(statement.label)) {
    return report(fmt::format(
        "'{}' is not a name: up to 63 letters, digits and @#$_, not starting with a digit",
        statement.label));
  }
  const std::string name = upper_case(statement.label);
  if (const Symbol* first = symbols.define(name, {attributes, 0, weak, &statement})) {
    const Line& line = first->statement->lines[0];
    return report(fmt::format("{} is already defined, on line {}", name, line.number));
  }
  equates.release(name);
}

void Context::define_here(Attributes attributes) {
  Value value = sections.here();
  value.length = attributes.value.length;
  value.length_known = attributes.value.length_known;
  listing.show_location(value);
  attributes.value = value;
  define(pass.statement(), attributes);
}

void Context::align(std::uint32_t boundary, bool fill) {
  Section& section = sections.current();
  if (boundary == 16) section.quadword = true;
  const std::uint32_t gap = -section.counter % boundary;
  if (gap == 0) return;
  if (fill && !gaps_unset && pass.final()) code.add_text(std::vector<std::uint8_t>(gap));
  sections.advance(gap);
}

void Context::emit(const std::vector<std::uint8_t>& bytes) {
  listing.show_bytes(bytes);
  code.add_text(bytes);
}

std::uint16_t Context::base_and_displacement(const Value& address, const char* at) {
  if (!address.absolute()) listing.show_value(address);
  return usings.resolve(address, at);
}

Value ProgramScope::symbol(const std::string& name, const char* at) {
  SymbolTable& symbols = context_.symbols;
  const bool layout = use_ == Use::layout;
  if (const Symbol* now = symbols.current(name); now != nullptr && !(now->weak && layout))
    return now->value;
  if (layout) symbols.note_look_ahead();
  if (const Symbol* earlier = symbols.find(name)) {
    Value value = earlier->value;
    value.known = value.length_known = true;  // as a guess, which later passes confirm
    return value;
  }
  if (!context_.pass.final()) return unknown_name;
  throw Problem{at, "undefined symbol " + name + hint_for(name, context_)};
}

std::optional<Attributes> ProgramScope::attributes(const std::string& name) {
  const Symbol* found = context_.symbols.find(name);
  return found != nullptr ? std::optional<Attributes>{*found} : std::nullopt;
}

Value ProgramScope::location(const char* /*at*/) { return star ? *star : context_.sections.here(); }

}  // namespace s370::tools::assembler
