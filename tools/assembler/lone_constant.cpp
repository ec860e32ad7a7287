// Constants outside an assembly, such as the arguments of s370 call.
#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "tools/assembler/assembler.hpp"
#include "tools/assembler/operand/constant.hpp"
#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/sources.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::assembler {
namespace {

constexpr const char* too_long = "the constant would be longer";

class NumbersOnly : public Scope {
  Value symbol(const std::string& name, const char* at) override {
    throw Problem{at, "undefined symbol " + name};
  }
  Value location(const char* at) override { throw Problem{at, "* has no value here"}; }
  Value literal(Cursor& cursor) override { cursor.fail("a constant cannot hold a literal"); }
};

void append_constant(const Constant& constant, Scope& scope, BitString& out) {
  if (!constant.bit_length) out.pad(constant.boundary);
  check_storage((out.size() + constant.bits_of_all() * constant.duplication) / 8, constant.at,
                too_long);
  BitString one;
  for (const std::string_view value : constant.values) {
    Cursor cursor{value};
    if (constant.type == 'V' || constant.type == 'S')
      cursor.fail("this type needs a program around it");
    if (constant.is_address()) {
      constant.encode_address(parse_expression(cursor, scope).offset, value.data(), one);
      cursor.expect_end();
    } else {
      constant.encode(value, one);
    }
  }
  out.append_copies(one, constant.duplication);
}

}  // namespace

Encoded encode_constant(std::string_view operands) {
  const std::string text = plain_line(trimmed(operands).substr(0, max_line));
  Cursor cursor{text};
  cursor.take('=');
  try {
    if (std::max(text.size(), trimmed(operands).size()) > max_operands)
      cursor.fail(overlong_operands());
    BitString out;
    NumbersOnly scope;
    char type = 0;
    std::uint64_t extra_work = 0;
    do {
      const Constant constant = Constant::parse(cursor, scope, true);
      if (type == 0) type = constant.type;
      extra_work += constant.extra_work();
      check_storage(extra_work, constant.at, too_long, max_text);
      append_constant(constant, scope, out);
    } while (cursor.take(','));
    cursor.expect_end();
    return {out.bytes(), type};
  } catch (const Problem& problem) {
    throw Failure(displayed(text.substr(0, 60)) + (text.size() > 60 ? "...: " : ": ") +
                  displayed(problem.cause.substr(0, 200)));
  }
}

}  // namespace s370::tools::assembler
