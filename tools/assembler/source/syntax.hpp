// Scanning the fields of a statement. Text is Latin-1, one byte to a column.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/assembler/source/limits.hpp"
#include "tools/support/source_text.hpp"

namespace s370::tools::assembler {

/// Thrown to abandon a statement. `at` points into one of its fields, if it can.
struct Problem {
  const char* at;
  std::string cause;
};

/// Whether the apostrophe at `at`, outside a string, follows an attribute's letter as in L'NAME.
bool is_attribute_quote(std::string_view text, std::size_t at);

/// Splits at the commas that are outside strings and parentheses. Empty text has no operands.
std::vector<std::string_view> split_operands(std::string_view text);

/// The index of the parenthesis that closes the one at the start. 0 if there is no such pair.
std::size_t closing_parenthesis(std::string_view text);

/// What is between the parentheses, if one pair encloses all of the text.
std::optional<std::string_view> inside_parentheses(std::string_view text);

/// The characters of a string's inside, in EBCDIC. Doubled apostrophes and ampersands count once.
std::vector<std::uint8_t> ebcdic_string(std::string_view inside);

/// Reads a field from left to right. Its faults are thrown as a Problem.
class Cursor {
 public:
  explicit Cursor(std::string_view text) : text_(text) {}

  bool at_end() const { return position_ >= text_.size(); }
  /// In upper case; zero past the end.
  char peek(std::size_t ahead = 0) const {
    return position_ + ahead < text_.size() ? upper(text_[position_ + ahead]) : '\0';
  }
  const char* here() const { return text_.data() + position_; }
  std::string_view rest() const { return text_.substr(position_); }
  std::string_view since(const char* start) const { return {start, here()}; }
  bool at_attribute() const { return peek(1) == '\'' && is_attribute_quote(text_, position_ + 1); }

  void skip(std::size_t count = 1) { position_ += count; }
  bool take(char c);
  void expect(char c);
  void expect_end() const;
  /// In upper case; empty if no name starts here.
  std::string name();
  /// `what` is what was expected, if no name starts here.
  std::string expect_name(std::string_view what);
  /// At an apostrophe: takes a string, and returns its inside as written.
  std::string_view quoted();
  /// A decimal, X, B or C self-defining term, if one starts here.
  std::optional<std::int32_t> self_defining_term();

  [[noreturn]] void fail(const std::string& cause) const { throw Problem{here(), cause}; }
  /// Says what was found instead.
  [[noreturn]] void expected(std::string_view what) const;

 private:
  std::string_view text_;
  std::size_t position_ = 0;
};

/// Counts the depth of a recursive parser.
class DepthGuard {
 public:
  DepthGuard(int& depth, const Cursor& cursor);
  DepthGuard(const DepthGuard&) = delete;
  DepthGuard& operator=(const DepthGuard&) = delete;
  ~DepthGuard() { --depth_; }

 private:
  int& depth_;
};

/// Throws unless the result of an operation fits 32 bits.
std::int32_t checked(std::int64_t value, const char* at);

/// Throws if `bytes` is more than `max`. `excess` starts the message, as in "the section would be
/// longer".
void check_storage(std::uint64_t bytes, const char* at, const char* excess,
                   std::uint64_t max = max_address);

}  // namespace s370::tools::assembler
