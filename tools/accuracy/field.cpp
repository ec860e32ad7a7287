#include <algorithm>
#include <cstdint>
#include <string>

#include <fmt/format.h>

#include "tools/accuracy/follower.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::accuracy {

ShownStorage parse_field(const Session& session, const std::string& text) {
  constexpr std::uint64_t max_numbers = 10'000;
  const std::size_t comma = std::min(text.find(','), text.size());
  ShownStorage field{upper_case(text.substr(0, comma)),
                     session.parse_address(text.substr(0, comma))};
  if (comma == text.size()) return field;
  std::string type = upper_case(text.substr(comma + 1));
  field.size = type.ends_with('E') ? 4 : type.ends_with('D') ? 8 : type.ends_with('L') ? 16 : 0;
  if (field.size != 0) type.pop_back();
  const std::uint64_t count = type.empty() ? 1 : parse_count(type).value_or(0);
  if (field.size == 0 || count == 0 || count > max_numbers) {
    throw Failure(
        fmt::format("--show {}: after the comma, give E, D or L, or up to {} of one, such as 10E",
                    text, max_numbers));
  }
  field.count = static_cast<std::uint32_t>(count);
  return field;
}

}  // namespace s370::tools::accuracy
