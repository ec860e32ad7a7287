// A pipe, a device or standard input, which is read only as far as it is needed.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace s370::tools {

/// Each read gives nothing if a signal comes while it waits, and throws Failure if it fails.
class InputStream {
 public:
  /// It reads ahead, so all who read standard input share one. Throws Failure.
  static std::shared_ptr<InputStream> open(const std::filesystem::path& path);

  InputStream(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}
  InputStream(const InputStream&) = delete;
  InputStream& operator=(const InputStream&) = delete;
  ~InputStream();

  /// UTF-8, without its line end. Nothing at the end.
  std::optional<std::string> line();
  /// Fewer than `count` only at the end.
  std::optional<std::string> bytes(std::size_t count);
  bool at_end() const { return at_end_; }

 private:
  bool needs_whole() const;
  bool find_line_end();
  bool read_more();

  int descriptor_;
  std::string name_;
  std::string pending_;
  std::size_t start_ = 0;  ///< in `pending_`, of what is yet to be given
  std::size_t end_ = 0;    ///< how far a line end has been looked for
  bool started_ = false;   ///< whether anything has been given
  bool after_return_ = false;
  bool at_end_ = false;
};

std::optional<std::string> read_standard_input_line();

}  // namespace s370::tools
