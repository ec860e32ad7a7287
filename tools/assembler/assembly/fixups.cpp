#include "tools/assembler/assembly/fixups.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include <fmt/format.h>

#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

void Fixups::add(const Constant& constant, const Value& value, std::size_t offset, const char* at) {
  const Section& home = sections_.current();
  for (const Value::Term term : value.terms) {
    if (constant.bit_length || constant.bits < 16)
      throw Problem{at, "an address needs a constant of 2, 3 or 4 bytes"};
    if (!home.holds_text()) break;
    const Section& target = sections_[term.section];
    if (!target.type) {
      // The CALL macro makes a constant @@FAR for each name among its arguments, but reaches a name
      // in a DSECT through a USING, and leaves its constant unused.
      if (pass_.statement().label.starts_with("@@FAR")) continue;
      throw Problem{at,
                    "a name in a DSECT has no address; subtract the DSECT's name for its offset"};
    }
    if (target.type == loader::EsdType::external) {
      // A literal gets here only when its pool is placed, perhaps after later uses.
      const Line& line = pass_.statement().lines[0];
      SourceLocation& first = external_uses_[target.name];
      if (first.line == 0 || (first.file == *line.file && line.number < first.line))
        first = line.location();
    }
    relocations_.insert(
        relocations_.end(), std::abs(term.times),
        {static_cast<std::uint16_t>(term.section),
         static_cast<std::uint16_t>(sections_.current_number()),
         static_cast<std::uint32_t>(home.origin + home.counter + offset),
         static_cast<std::uint8_t>(constant.bits / 8),
         constant.type == 'V' ? loader::Relocation::Type::v : loader::Relocation::Type::a,
         term.times < 0});
    if (relocations_.size() > max_relocations)
      pass_.abandon(fmt::format("more than {} address constants", max_relocations));
  }
}

bool Fixups::refer_to(int section) const {
  return std::ranges::count(relocations_, section, &loader::Relocation::target) != 0;
}

}  // namespace s370::tools::assembler
