#include "tools/fortran/runtime.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

/// A message may give the old PSW, and a row of a traceback gives R14 first. Either is just past
/// the instruction that is sought.
std::optional<std::uint32_t> address_in(std::string_view line, bool is_message) {
  const std::size_t digits = is_message ? 16 : 8;
  if (is_message) line.remove_prefix(std::min(line.find("PSW IS"), line.size()));
  for (line = trimmed(line); !line.empty();) {
    const std::string_view word = line.substr(0, line.find(' '));
    if (const auto value = parse_hex(word); value && word.size() == digits)
      return static_cast<std::uint32_t>(*value - 2) & core::address_mask;
    line = trimmed(line.substr(word.size()));
  }
  return {};
}

}  // namespace

void Traceback::show(std::string_view text, bool urgent) {
  constexpr int max_traceback = 30;
  constexpr std::size_t max_told = 100;
  frontend_.show(text, urgent);
  if (map_.lines().empty()) return;
  text = text.substr(0, text.find_last_not_of('\n') + 1);
  text.remove_prefix(std::min(text.find_first_not_of("\n\f 0"), text.size()));
  const bool is_message = text.starts_with("IHC2") && text.size() > 7 && text[6] == 'I';
  if (is_message) {
    message_ = text.substr(0, 7);
    lines_since_ = 0;
  }
  if (text.starts_with("ENTRY POINT") || ++lines_since_ > max_traceback) message_.clear();
  if (message_.empty()) return;
  const auto address = address_in(text, is_message);
  const SourceLine* line = address ? map_.line_at(*address) : nullptr;
  if (line == nullptr) return;
  const std::string note =
      fmt::format("{}:{}: {} arose at: {}", line->file, line->number, message_, line->text);
  message_.clear();
  if (told_.size() < max_told && told_.insert(note).second) frontend_.warn(note);
}

}  // namespace s370::tools
