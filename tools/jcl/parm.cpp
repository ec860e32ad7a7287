#include "tools/jcl/parm.hpp"

#include <fmt/format.h>

#include "loader/records/bytes.hpp"
#include "loader/text/ebcdic.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {

std::vector<std::uint8_t> parm_field(std::string_view text) {
  std::vector<std::uint8_t> field(2);
  while (!text.empty()) {
    const auto byte = loader::to_ebcdic(take_utf8(text));
    if (!byte) {
      throw Failure(fmt::format("--parm: character {} is not in code page 037", field.size() - 1));
    }
    field.push_back(*byte);
  }
  const std::size_t length = field.size() - 2;
  if (length > 32767) throw Failure("--parm: the text has more than 32767 characters");
  loader::put_number(field, 0, 2, length);
  return field;
}

}  // namespace s370::tools
