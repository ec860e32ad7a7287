#include "tools/assembler/operand/lone_constant.hpp"

#include <cstdint>
#include <string>
#include <string_view>

#include "tools/assembler/operand/constant.hpp"
#include "tools/assembler/operand/expression.hpp"
#include "tools/assembler/operand/storage_limit.hpp"
#include "tools/assembler/source/limits.hpp"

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

char encode_lone_constant(Cursor& cursor, BitString& out) {
  NumbersOnly scope;
  char type = 0;
  std::uint64_t extra_work = 0;
  do {
    const Constant constant = Constant::parse(cursor, scope, true);
    if (type == 0) type = constant.type;
    extra_work += constant.extra_work();
    if (extra_work > max_text) fail_for_storage(constant.at, too_long);
    append_constant(constant, scope, out);
  } while (cursor.take(','));
  cursor.expect_end();
  return type;
}

}  // namespace s370::tools::assembler
