// A file that is written whole or not at all.
#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace s370::tools {

/// How a run ended, as far as its files are concerned.
enum class RunEnd {
  normal,    ///< a return, or a disabled wait
  abnormal,  ///< an abend, or the instruction limit
  stopped,   ///< the end of a window, or leaving the debugger
  signal,
};

/// Writes beside the file and renames at commit(). "-" or a stream is written directly. Throws
/// Failure.
class OutputFile {
 public:
  /// Refuses a file that is among `in_use`, or a deck in a folder that is, and then joins that
  /// list.
  OutputFile(const std::filesystem::path& path, std::vector<std::filesystem::path>& in_use);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Null for an empty path.
  static std::unique_ptr<OutputFile> if_named(const std::filesystem::path& path,
                                              std::vector<std::filesystem::path>& in_use);

  void write(std::string_view text);
  void write(std::span<const std::uint8_t> bytes);
  void commit();
  void write_whole(const auto& content) {
    write(content);
    commit();
  }

  enum class Content { no_records, records, report };
  /// In place of commit(), for what a run has written: the one rule for when that may take the
  /// file's place. Returns what the user must be told, or nothing.
  std::string finish(RunEnd end, Content content);
  /// In place of commit(): leaves the file alone, writes FILE.partial, and returns the words for
  /// that.
  std::string keep_as_partial();

 private:
  [[noreturn]] void fail() const;
  void claim(const std::filesystem::path& file);
  void open_stream(const std::filesystem::path& path);
  void rename_to(const std::filesystem::path& target);

  std::string name_;
  std::vector<std::filesystem::path>& in_use_;
  bool existed_ = false;
  std::filesystem::path target_;
  std::string temporary_;
  std::FILE* stream_ = nullptr;
};

/// Throws Failure if standard output or standard error is redirected to this file.
void refuse_if_redirected(const std::filesystem::path& path);

/// From now on, a signal that ends the process leaves no temporary file behind.
void discard_output_on_signals();

/// Throws WriteFailure. After a signal, text that the stream does not take is dropped instead.
void write_to_stream(std::FILE* stream, std::string_view name, std::string_view text);

/// The same, for standard output.
void print(std::string_view text);
void flush_standard_output();

}  // namespace s370::tools
