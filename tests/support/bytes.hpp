// Bytes written as hex, and seeded random numbers.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "loader/text/ebcdic.hpp"
#include "loader/text/encoding.hpp"
#include "tools/hfp/operands.hpp"

namespace s370::test {

using Bytes = std::vector<std::uint8_t>;

/// Blanks between bytes are ignored.
inline Bytes from_hex(std::string_view text) {
  Bytes bytes;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == ' ') continue;
    bytes.push_back(
        static_cast<std::uint8_t>(std::stoi(std::string{text.substr(i++, 2)}, nullptr, 16)));
  }
  return bytes;
}

inline std::string to_hex(std::span<const std::uint8_t> bytes) {
  std::string text;
  for (const std::uint8_t byte : bytes)
    text += {"0123456789ABCDEF"[byte >> 4], "0123456789ABCDEF"[byte & 15]};
  return text;
}

inline Bytes ebcdic(std::string_view text) {
  Bytes bytes;
  while (!text.empty()) bytes.push_back(loader::to_ebcdic(loader::take_utf8(text)).value());
  return bytes;
}

inline std::vector<std::string_view> split_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) lines.push_back(loader::take_line(text));
  return lines;
}

inline std::string repeated(std::size_t count, std::string_view text) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

inline void put(Bytes& into, std::size_t at, std::span<const std::uint8_t> bytes) {
  if (into.size() < at + bytes.size()) into.resize(at + bytes.size());
  for (const std::uint8_t byte : bytes) into[at++] = byte;
}

inline void put(Bytes& into, std::size_t at, std::uint64_t value, std::size_t size) {
  if (into.size() < at + size) into.resize(at + size);
  for (std::size_t i = size; i-- > 0; value >>= 8) into[at + i] = static_cast<std::uint8_t>(value);
}

inline std::uint64_t get(const Bytes& from, std::size_t at, std::size_t size) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < size; ++i) value = value << 8 | from.at(at + i);
  return value;
}

inline std::uint64_t from_environment(const char* name, std::uint64_t otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::stoull(text) : otherwise;
}

/// The environment variable S370_SEED tries other cases.
inline std::uint64_t seed() { return from_environment("S370_SEED", 370); }

class Random : public tools::Random {
 public:
  explicit Random(std::uint64_t stream = 0) : tools::Random(seed() * 1000 + stream) {}
};

}  // namespace s370::test
