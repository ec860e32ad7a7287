#include "tools/assembler/assembly/usings.hpp"

#include <optional>
#include <utility>

#include <fmt/format.h>

#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

void Usings::add(const Value& base, unsigned r) {
  drop(r);
  usings_.now.push_back({base, r, 0});
}

void Usings::add_dependent(const Value& base, std::uint16_t field, const char* at) {
  std::erase_if(usings_.now,
                [&](const Using& each) { return each.displacement != 0 && each.base == base; });
  if (usings_.now.size() >= max_stack)
    throw Problem{at, fmt::format("more than {} USINGs are in effect", max_stack)};
  usings_.now.push_back({base, static_cast<unsigned>(field >> 12), field & 0xFFF});
}

bool Usings::drop(unsigned r) {
  return std::erase_if(usings_.now, [=](const Using& each) { return each.r == r; }) != 0;
}

std::uint16_t Usings::resolve(const Value& address, const char* at) const {
  std::optional<std::pair<std::int64_t, int>> best;
  if (address.absolute() && address.offset >= 0) best = {address.offset, 0};
  for (const Using& each : usings_.now) {
    const std::pair candidate{std::int64_t{address.offset} - each.base.offset + each.displacement,
                              -static_cast<int>(each.r)};
    if (each.base.terms == address.terms && address.offset >= each.base.offset &&
        (!best || candidate < *best))
      best = candidate;
  }
  if (best && best->first < 4096)
    return static_cast<std::uint16_t>(-best->second << 12 | best->first);
  if (address.absolute())
    throw Problem{
        at, fmt::format("the displacement is {}, and must be from 0 to 4095", address.offset)};
  throw Problem{at, best ? fmt::format("no USING is in reach: the address is {} bytes past "
                                       "register {}'s base, and the limit is 4095",
                                       best->first, -best->second)
                         : "no USING is in reach of this address"};
}

}  // namespace s370::tools::assembler
