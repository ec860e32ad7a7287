// FORTRAN source, and after a form feed the listing that a compiler might make of it.
#include <algorithm>
#include <string>

#include "tests/fuzz/fuzz.hpp"
#include "tools/fortran/listing.hpp"

namespace s370::fuzz {

void try_input(Input input) {
  namespace fortran = tools::fortran;
  const auto feed = std::ranges::find(input, '\f');
  const loader::File file{"input", {input.begin(), feed}};
  fortran::is_fortran(file);
  const fortran::Source source = fortran::read_source(file);
  for (const fortran::SourceCard& card : source.cards) {
    require(card.text.size() == 80, "a card has 80 columns");
    require_plain(card.cited());
  }
  if (source.cards.empty()) return;

  std::string listing;
  for (std::size_t i = 0; i < source.cards.size(); ++i)
    listing.append("    0001        ").append(fortran::numbered(source.cards[i].text, i)) += '\n';
  listing.append(feed, input.end());
  tools::Compilation result;
  fortran::add_messages(fortran::read_listing(listing, source.cards.size()), source, result);
  for (const auto& message : result.errors) require_plain(to_string(message));
  for (const auto& message : result.warnings) require_plain(to_string(message));
}

}  // namespace s370::fuzz
