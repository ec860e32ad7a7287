#include "tools/support/words.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>

#include <fmt/format.h>

#include "s370/fpu/convert.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

constexpr std::size_t max_word = 64;

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into
/// `word`. Only the last three rows of the table are kept.
std::size_t edit_distance(std::string_view a, std::string_view word) {
  std::size_t rows[3][max_word + 1];
  for (std::size_t i = 0; i <= a.size(); ++i) {
    std::size_t* row = rows[i % 3];
    const std::size_t* above = rows[(i + 2) % 3];
    for (std::size_t j = 0; j <= word.size(); ++j) {
      if (i == 0 || j == 0) {
        row[j] = i + j;
        continue;
      }
      row[j] = std::min(
          {above[j] + 1, row[j - 1] + 1, above[j - 1] + std::size_t{a[i - 1] != word[j - 1]}});
      if (i > 1 && j > 1 && a[i - 1] == word[j - 2] && a[i - 2] == word[j - 1])
        row[j] = std::min(row[j], rows[(i + 1) % 3][j - 2] + 1);
    }
  }
  return rows[a.size() % 3][word.size()];
}

}  // namespace

std::string_view hex_digits(std::string_view text) {
  if (text.starts_with("0x") || text.starts_with("0X")) return text.substr(2);
  const bool quoted =
      text.size() > 2 && (text.starts_with("X'") || text.starts_with("x'")) && text.ends_with('\'');
  return quoted ? text.substr(2, text.size() - 3) : text;
}

std::optional<std::string> decimal_number(std::string_view text) {
  std::string number = upper_case(trimmed(text));
  const auto replace = [&](std::string_view from, std::string_view to) {
    if (const std::size_t at = number.find(from); at != std::string::npos)
      number.replace(at, from.size(), to);
  };
  if (number.find("0X") <= 1 && number.find('P') != std::string::npos) {
    char* end = nullptr;
    const long double value = std::strtold(number.c_str(), &end);
    if (*end != 0) return {};
    number = fmt::format("{:.400E}", value);  // every digit, within the range of the machine
  }
  // Only a number with a point can be told from hex.
  if (number.find('.') != std::string::npos) {
    std::erase(number, '_');
    for (const std::string_view suffix : {",", ";", "F32", "F64", "F", "L"}) {
      if (number.ends_with(suffix)) number.resize(number.size() - suffix.size());
    }
    for (const char* times : {" \327 10^", "\32710^", " X 10^", "X10^", " * 10^", "*10^"})
      replace(times, "E");
    for (const char* blank : {"E ", "D ", "Q "}) replace(blank, "E+");
  }
  std::ranges::replace_if(
      number, [](char c) { return c == 'D' || c == 'Q'; }, 'E');
  if (fpu::from_decimal<fpu::Short>(number).status == fpu::Conversion::malformed) return {};
  return number;
}

std::optional<fpu::Uint128> parse_hex(std::string_view text) {
  text = hex_digits(text);
  if (text.empty() || text.size() > 32) return {};
  fpu::Uint128 value = 0;
  for (const char c : text) {
    if (hex_digit(c) < 0) return {};
    value = value << 4 | static_cast<unsigned>(hex_digit(c));
  }
  return value;
}

std::optional<std::uint64_t> parse_count(std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc{} || end != text.end()) return {};
  return value;
}

std::string_view nearest_word(std::string_view word, std::span<const std::string> candidates) {
  if (word.size() > max_word) return {};
  std::string_view nearest;
  std::size_t best_score = 2 * (word.size() / 3 + 2);
  for (const std::string& candidate : candidates) {
    if (2 * (std::max(word.size(), candidate.size()) - std::min(word.size(), candidate.size())) >=
        best_score)
      continue;
    // A tie goes to the candidate with the same first letter.
    const std::size_t score = 2 * edit_distance(candidate, word) +
                              std::size_t{word.substr(0, 1) != candidate.substr(0, 1)};
    if (score >= best_score) continue;
    best_score = score;
    nearest = candidate;
  }
  return nearest;
}

std::string suggestion(std::string_view word, std::span<const std::string> candidates) {
  const std::string nearest{nearest_word(word, candidates)};
  return nearest.empty() ? "" : "; did you mean " + nearest + "?";
}

bool is_one_of(std::string_view word, std::string_view list) {
  while (!list.empty()) {
    const std::string_view each = list.substr(0, list.find(' '));
    if (each.ends_with('*') ? word.starts_with(each.substr(0, each.size() - 1)) : word == each)
      return true;
    list.remove_prefix(std::min(list.size(), each.size() + 1));
  }
  return false;
}

}  // namespace s370::tools
